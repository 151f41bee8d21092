// Package teams reads the YAML file of the teams guide. Terraform's own yamldecode cannot
// serve, because it drops a repeated key and reads the name 007 as 7. It does no I/O.
package teams

import (
	"strings"
)

// Team is one entry of the file, with its defaults. No map or list in it is nil.
type Team struct {
	Name               *string             `tfsdk:"name"`
	Owner              string              `tfsdk:"owner"`
	DeletionProtection bool                `tfsdk:"deletion_protection"`
	ManagedGroups      map[string][]string `tfsdk:"managed_groups"`
	Groups             map[string][]string `tfsdk:"groups"`
	Users              map[string][]string `tfsdk:"users"`
	Namespaces         []string            `tfsdk:"namespaces"`
	Catalogs           map[string]Catalog  `tfsdk:"catalogs"`
}

// Catalog says who has which accesses to a catalog, and what is hidden from them.
type Catalog struct {
	Groups     map[string][]string     `tfsdk:"groups"`
	Users      map[string][]string     `tfsdk:"users"`
	Masks      map[string][]MaskRule   `tfsdk:"masks"`       // by database.table.column
	RowFilters map[string][]FilterRule `tfsdk:"row_filters"` // by database.table
}

// Subjects are whom a rule is for. An empty list is nil, as the data policy resources have it.
type Subjects struct {
	Groups []string `tfsdk:"groups"`
	Users  []string `tfsdk:"users"`
}

// MaskRule is a rule of an iomete_data_mask_policy.
type MaskRule struct {
	Subjects
	Mask       string  `tfsdk:"mask"`
	Expression *string `tfsdk:"expression"`
}

// FilterRule is a rule of an iomete_row_filter_policy.
type FilterRule struct {
	Subjects
	Filter *string `tfsdk:"filter"`
}

// Decode returns the teams by their domain's id. The error lists the file's mistakes, each with its line and keys.
func Decode(text string) (map[string]Team, error) {
	root, err := parse(text)
	if err != nil {
		return nil, err
	}
	all, managedAt := map[string]Team{}, map[string]value{}
	for _, entry := range root.entries(exact) {
		all[entry.key] = teamOf(entry, managedAt)
	}
	if err := root.file.err(); err != nil {
		return nil, err
	}
	return all, nil
}

// teamOf reads one team. managedAt holds the managed groups of the teams before it.
func teamOf(v value, managedAt map[string]value) Team {
	fields := v.fields("name", "owner", "deletion_protection", "managed_groups", "groups", "users", "namespaces", "catalogs")
	team := Team{
		Name:               fields["name"].optionalText(),
		Owner:              fields["owner"].requiredText("Name the group that owns the domain."),
		DeletionProtection: fields["deletion_protection"].boolean(true),
		ManagedGroups:      map[string][]string{},
		Groups:             namesByKey(fields["groups"].entries(exact)),
		Users:              namesByKey(fields["users"].entries(anyCase)),
		Namespaces:         fields["namespaces"].names(exact),
		Catalogs:           map[string]Catalog{},
	}
	for _, group := range fields["managed_groups"].entries(exact) {
		if first, twice := managedAt[exact(group.key)]; twice {
			group.fail("This group is also managed at %s. Keep one of the two. Any team can name it under groups.", first.path)
		}
		managedAt[exact(group.key)], team.ManagedGroups[group.key] = group, group.names(anyCase)
	}
	for _, catalog := range fields["catalogs"].entries(exact) {
		team.Catalogs[catalog.key] = catalogOf(catalog)
	}
	return team
}

func namesByKey(entries []value) map[string][]string {
	all := map[string][]string{}
	for _, entry := range entries {
		all[entry.key] = entry.names(exact)
	}
	return all
}

func catalogOf(v value) Catalog {
	fields := v.fields("groups", "users", "masks", "row_filters")
	return Catalog{
		Groups:     accessesByKey(fields["groups"].entries(exact)),
		Users:      accessesByKey(fields["users"].entries(anyCase)),
		Masks:      rulesByKey(fields["masks"], "database.table.column", maskRuleOf),
		RowFilters: rulesByKey(fields["row_filters"], "database.table", filterRuleOf),
	}
}

func accessesByKey(entries []value) map[string][]string {
	all := namesByKey(entries)
	for _, entry := range entries {
		if len(all[entry.key]) == 0 {
			entry.fail("No access is given. Write one, as in %s: [SELECT].", entry.key)
		}
	}
	return all
}

// rulesByKey reads masks or row filters, whose keys have the given form.
func rulesByKey[Rule any](v value, form string, ruleOf func(value) Rule) map[string][]Rule {
	all := map[string][]Rule{}
	for _, entry := range v.entries(anyCase) {
		if len(strings.FieldsFunc(entry.key, func(r rune) bool { return r == '.' })) != strings.Count(form, ".")+1 {
			entry.fail("This key must have the form %s, without the catalog.", form)
		}
		for _, rule := range entry.items() {
			all[entry.key] = append(all[entry.key], ruleOf(rule))
		}
		if len(all[entry.key]) == 0 {
			entry.fail("No rule is given. Write one, or remove this key.")
		}
	}
	return all
}

func maskRuleOf(v value) MaskRule {
	fields := v.fields("groups", "users", "mask", "expression")
	return MaskRule{
		Subjects:   subjectsOf(v, fields),
		Mask:       fields["mask"].requiredText("Name a mask, such as MASK_HASH."),
		Expression: fields["expression"].optionalText(),
	}
}

func filterRuleOf(v value) FilterRule {
	fields := v.fields("groups", "users", "filter")
	rule := FilterRule{Subjects: subjectsOf(v, fields)}
	if filter := fields["filter"]; filter.node != nil { // a forgotten value must not show every row
		rule.Filter = new(filter.requiredText("Write a condition, or leave the key out to show all rows."))
	}
	return rule
}

func subjectsOf(rule value, fields map[string]value) Subjects {
	s := Subjects{
		Groups: append([]string(nil), fields["groups"].names(exact)...),
		Users:  append([]string(nil), fields["users"].names(anyCase)...),
	}
	if s.Groups == nil && s.Users == nil {
		rule.fail("This rule is for nobody. Give groups or users. The group public means everyone.")
	}
	return s
}
