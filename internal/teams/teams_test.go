package teams_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"terraform-provider-iomete/internal/teams"
)

// sales is the start of a team, to which a case adds keys from line 3 on.
const sales = "sales:\n  owner: leads\n"

func decode(t *testing.T, text string) map[string]teams.Team {
	t.Helper()
	all, err := teams.Decode(text)
	if err != nil {
		t.Fatalf("%v, in:\n%s", err, text)
	}
	return all
}

func TestEveryKey(t *testing.T) {
	got := decode(t, `
007:
  name: 1.10
  owner: no
  deletion_protection: false
  managed_groups: {crew: [007, no, "null", 0x1F, 2027-01-01]}
  groups: {crew: [CREATE_COMPUTE]}
  users: {off: [LIST_SECRETS]}
  namespaces: [1e3]
  catalogs:
    finance:
      groups: {crew: [SELECT]}
      users: {null: [ALL]}
      masks:
        billing.invoices.card:
          - {users: [007], mask: MASK_NONE}
          - {groups: [public], mask: CUSTOM, expression: "left({col}, 2)"}
      row_filters:
        billing.invoices:
          - groups: [crew]
          - {groups: [public], filter: false}
plain: {owner: leads}
`)
	type names = map[string][]string
	public := teams.Subjects{Groups: []string{"public"}}
	want := map[string]teams.Team{
		"007": {
			Name: new("1.10"), Owner: "no",
			ManagedGroups: names{"crew": {"007", "no", "null", "0x1F", "2027-01-01"}},
			Groups:        names{"crew": {"CREATE_COMPUTE"}}, Users: names{"off": {"LIST_SECRETS"}}, Namespaces: []string{"1e3"},
			Catalogs: map[string]teams.Catalog{"finance": {
				Groups: names{"crew": {"SELECT"}}, Users: names{"null": {"ALL"}},
				Masks: map[string][]teams.MaskRule{"billing.invoices.card": {
					{Subjects: teams.Subjects{Users: []string{"007"}}, Mask: "MASK_NONE"},
					{Subjects: public, Mask: "CUSTOM", Expression: new("left({col}, 2)")},
				}},
				RowFilters: map[string][]teams.FilterRule{"billing.invoices": {
					{Subjects: teams.Subjects{Groups: []string{"crew"}}}, {Subjects: public, Filter: new("false")},
				}},
			}},
		},
		"plain": {
			Owner: "leads", DeletionProtection: true,
			ManagedGroups: names{}, Groups: names{}, Users: names{}, Namespaces: []string{}, Catalogs: map[string]teams.Catalog{},
		},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFormsWhoseMeaningIsPlain(t *testing.T) {
	for name, c := range map[string]struct{ loose, strict string }{
		"a name for a list":       {sales + "  namespaces: spark\n  users: {ana: A}", sales + "  namespaces: [spark]\n  users: {ana: [A]}"},
		"a list for a name":       {"sales: {owner: [leads]}", sales},
		"a list for a map":        {sales + "  groups: [a, b]\n  catalogs: c", sales + "  groups: {a: [], b: []}\n  catalogs: {c: {}}"},
		"dashes before keys":      {sales + "  users:\n  - ana: [A]\n  - bo: [B]", sales + "  users: {ana: [A], bo: [B]}"},
		"dashes before teams":     {"- sales: {owner: leads}\n- hr: {owner: hr}", sales + "hr: {owner: hr}"},
		"a dash and nothing":      {sales + "  namespaces:\n  - spark\n  -\n", sales + "  namespaces: [spark]"},
		"a member twice":          {sales + "  managed_groups: {crew: [Ana, bo, ana, bo]}", sales + "  managed_groups: {crew: [Ana, bo]}"},
		"keys with no value":      {sales + "  name:\n  users: ~\n  groups: null\n  deletion_protection:", sales},
		"no for false":            {sales + "  deletion_protection: No", sales + "  deletion_protection: 'false'"},
		"several documents":       {"---\n" + sales + "---\nhr: {owner: hr}\n---\n", sales + "hr: {owner: hr}"},
		"Windows":                 {"\ufeffsales:\r\n  owner: leads\r\n", sales},
		"an alias":                {sales + "  users: {ana: &p [A], bo: *p}", sales + "  users: {ana: [A], bo: [A]}"},
		"a key replaces a merged": {"hr: &t {owner: hr, name: N}\nsales: {<<: *t, owner: leads}", "hr: {owner: hr, name: N}\nsales: {owner: leads, name: N}"},
		"the last merged wins":    {"sales: {<<: [{owner: first}, {owner: leads}]}", sales},
		"one rule for a list": {
			sales + "  catalogs: {c: {masks: {d.t.c: {groups: public, mask: MASK}}}}",
			sales + "  catalogs: {c: {masks: {d.t.c: [{groups: [public], mask: MASK}]}}}",
		},
	} {
		if diff := cmp.Diff(decode(t, c.strict), decode(t, c.loose)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
	if all := decode(t, "{}"); all == nil || len(all) > 0 {
		t.Errorf("{} gives %v", all)
	}
}

func TestMistakes(t *testing.T) {
	const catalog = sales + "  catalogs:\n    c:\n      "
	for _, c := range [][2]string{
		{sales + sales, "line 3, at sales: This key is also on line 1. Merge the two."},
		{sales + "---\n" + sales, "line 4, at sales: This key is also on line 1."},
		{sales + "  owner: hr", "line 3, at sales.owner: This key is also on line 2."},
		{sales + "  groups:\n    7: [A]\n    '7': [B]", "line 5, at sales.groups.7: This key is also on line 4."},
		{sales + "  groups:\n    \u00e9: [A]\n    e\u0301: [B]", "This key is also on line 4."},
		{sales + "  users:\n  - ana: [A]\n  - Ana: [B]", "line 5, at sales.users.Ana: This key is also on line 4."},
		{catalog + "groups: {a: ALL, a: SELECT}", "line 5, at sales.catalogs.c.groups.a: This key is also on line 5."},
		{sales + "  <<: {owner: hr}", `line 2, at sales.owner: The "<<" after this key would replace it.`},
		{sales + "  <<: hr", `line 3, at sales: "<<" takes a map`},
		{sales + "  managed_groups: [crew]\nhr: {owner: hr, managed_groups: [crew]}", "line 4, at hr.managed_groups.crew: This group is also managed at sales.managed_groups.crew."},

		{"sales:\n  name: Sales", "line 1, at sales.owner: This is missing. Name the group that owns the domain."},
		{sales + "hr:\n", "line 3, at hr.owner: This is missing."},
		{"sales: {owner: [a, b]}", "line 1, at sales.owner: This must be one text."},
		{sales + "  namespace:", "line 3, at sales.namespace: There is no such key. The nearest is namespaces."},
		{catalog + "readers: [a]", "line 5, at sales.catalogs.c.readers: There is no such key. The keys here are groups, users, masks, row_filters."},
		{sales + "  namespaces: {spark: x}", "line 3, at sales.namespaces: This must be a list of names"},
		{sales + "  namespaces: a, b", "line 3, at sales.namespaces: Put a list in brackets: [a, b]."},
		{sales + "  users: [[ana]]", "line 3, at sales.users: This is a list inside a list."},
		{sales + "  users:\n    ana:[A]", `line 3, at sales.users: A key needs a space after its colon, in "ana:[A]".`},
		{sales + "  users: {[ana]: A}", "line 3, at sales.users: A key must be a name."},
		{sales + "  managed_groups: {crew: [null]}", "line 3, at sales.managed_groups.crew: YAML takes null for nothing."},
		{sales + "  deletion_protection: flase", `line 3, at sales.deletion_protection: This must be true or false, not "flase".`},
		{catalog + "users: [ana]", "line 5, at sales.catalogs.c.users.ana: No access is given."},
		{catalog + "masks: {c.d.t.x: {users: a, mask: MASK}}", "must have the form database.table.column, without the catalog."},
		{catalog + "masks: {d.t.x: {users: a}}", "at sales.catalogs.c.masks.d.t.x.mask: This is missing."},
		{catalog + "masks: {d.t.x: {mask: MASK}}", "at sales.catalogs.c.masks.d.t.x: This rule is for nobody."},
		{catalog + "row_filters: {d.t: []}", "at sales.catalogs.c.row_filters.d.t: No rule is given."},
		{catalog + "row_filters: {d.t: {users: a, filter: }}", "d.t.filter: This is missing. Write a condition"},
		{catalog + "row_filters: {d.t: {users: a, filter: !deleted }}", "d.t.filter: YAML takes !deleted for a tag."},

		{sales + "  users:\n    ana: [A]\n    - bo: [B]\n    cy: [C]\n", `line 5, after sales.users.ana: "- bo: [B]" is not valid YAML here`},
		{sales + "  -\n  users: [ana]\n", `line 3, after sales.owner: "-" is not valid YAML here`},
		{sales + "  namespaces: [a\n  users: [ana]\n", `line 3, after sales.owner: "namespaces: [a" is not valid YAML here`},
		{sales + "\tname: Sales\n", "Use spaces in place of tabs"},
		{"sales:\n  name:\u00a0Sales\n  owner: leads\n", "has a non-breaking space"},
		{"```yaml\n" + sales + "```\n", "Remove the Markdown fence"},
		{"", "the file is empty. If there is no team, write {}"},
		{"---\n# nothing\n", "the file is empty"},
		{"sales: &t {<<: *t}", "an alias refers to itself"},
		{manyAliases(), "the file has over 1000000 values"},
		{strings.Repeat(sales, 23), "Merge the two.\nand 2 more"},
	} {
		if all, err := teams.Decode(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) || all != nil {
			t.Errorf("want %q, got %v, for:\n%s", c[1], err, c[0])
		}
	}
}

// manyAliases returns a short text that doubles forty times.
func manyAliases() string {
	text := "t0: &t0 {owner: leads}\n"
	for i := range 40 {
		text += fmt.Sprintf("t%d: &t%[1]d {<<: [*t%d, *t%[2]d]}\n", i+1, i)
	}
	return text
}

func FuzzDecode(f *testing.F) {
	f.Add(sales + "  users: {ana: &p [A], bo: *p}\n  catalogs: {c: {masks: {d.t.c: {groups: public, mask: MASK}}}}\n---\n- hr: {<<: {owner: hr}}")
	f.Fuzz(func(t *testing.T, text string) {
		all, _ := teams.Decode(text)
		for id, team := range all {
			if team.Owner == "" {
				t.Errorf("%q has no owner", id)
			}
		}
	})
}
