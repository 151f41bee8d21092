package export

import (
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/datapolicy"
)

// renderDataPolicy leaves out each argument that has its default.
func (p *part) renderDataPolicy(policy datapolicy.Policy) {
	fields := append(ifSet("name", policy.Name), ifSet("description", policy.Description)...)
	if !policy.Enabled {
		fields = append(fields, field{"enabled", "false"})
	}
	if policy.Priority != datapolicy.Normal {
		fields = append(fields, field{"priority", text(policy.Priority)})
	}
	if v := policy.Validity; v != (datapolicy.Validity{}) {
		fields = append(fields, field{"validity", record(slices.Concat(ifSet("start", v.Start), ifSet("end", v.End), ifSet("time_zone", v.TimeZone))...)})
	}
	var resources []expression
	for _, r := range policy.Resources {
		resources = append(resources, resourceEntry(policy.Kind, r))
	}
	fields = append(fields, field{"resources", tuple(resources)})
	var unknown []string
	for _, list := range policy.RuleLists() {
		var entries []expression
		for _, r := range *list.Rules {
			entries, unknown = append(entries, ruleEntry(policy.Kind, r)), append(unknown, r.UnknownFields...)
		}
		if len(entries) > 0 || list.Ordered { // the one list of a mask or a row filter is required
			fields = append(fields, field{list.Argument, tuple(entries)})
		}
	}
	if label := p.unlessManaged(policy.Kind.Type(), policy.ID, []string{policy.Name}, fields...); label != "" && len(unknown) > 0 {
		p.notes = append(p.notes, fmt.Sprintf("The rules of %s have fields that a configuration cannot show, %.200q. "+
			"An update keeps them, but a copy made from this block would lack them.", policy.Title(), slices.Compact(slices.Sorted(slices.Values(unknown)))))
	}
}

func resourceEntry(of datapolicy.Kind, r datapolicy.Resource) expression {
	if of == datapolicy.AccessPolicy {
		return record(slices.Concat(selection("databases", r.Databases), selection("tables", r.Tables), selection("columns", r.Columns))...)
	}
	database, table, column := r.Target()
	return record(slices.Concat(ifSet("database", database), ifSet("table", table), ifSet("column", column))...)
}

func selection(argument string, s datapolicy.Selection) []field {
	switch {
	case s.Exclude:
		return []field{{argument, texts(s.Names)}, {"exclude_" + argument, "true"}}
	case argument != "databases" && slices.Equal(s.Names, []string{"*"}):
		return nil
	}
	return []field{{argument, texts(s.Names)}}
}

func ruleEntry(of datapolicy.Kind, r datapolicy.Rule) expression {
	var users []string
	for _, name := range r.Users {
		users = append(users, datapolicy.ConfiguredUser(name))
	}
	fields := slices.Concat(ifAny("users", users), ifAny("groups", r.Groups), ifAny("roles", r.Roles))
	switch of {
	case datapolicy.AccessPolicy:
		fields = append(fields, field{"accesses", texts(r.Accesses)})
	case datapolicy.MaskPolicy:
		fields = append(fields, field{"mask", text(r.Mask)})
	}
	return record(slices.Concat(fields, ifSet("expression", r.Expression), ifSet("filter", r.Filter))...)
}

func ifAny(argument string, names []string) []field {
	if len(names) == 0 {
		return nil
	}
	return []field{{argument, texts(names)}}
}
