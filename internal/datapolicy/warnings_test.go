package datapolicy

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/failure"
)

func TestWarnings(t *testing.T) {
	t.Parallel()
	shipped := policy("default", "spark.*", "allow {USER} @public ALL")
	hr := policy("p", "spark.hr", "allow @hr SELECT")
	zoned := func(zone string) Policy {
		p := policy("p", "fin.*", "until 2030-01-01")
		p.Validity.TimeZone = zone
		return p
	}
	twoEntries := policy("p", "fin.pay * card", "allow ana INSERT")
	twoEntries.Resources = append(twoEntries.Resources, entry("fin.hr"))
	mask := func(name string, lines ...string) Policy { return policy(name, "fin.pay cards number", lines...) }
	filter := func(name string, lines ...string) Policy {
		p := policy(name, "fin.pay", lines...)
		p.Resources = []Resource{Target(RowFilterPolicy, "fin.pay", "cards", "")}
		return p
	}
	hashed := mask("q", "mask @eng MASK_HASH")
	for name, c := range map[string]struct {
		policy, before Policy
		others         []Policy
		kind           failure.Kind // none if the policy is sound
		want           string
	}{
		"under the shipped policy": {policy: hr, others: []Policy{shipped}, kind: failure.RestrictsNobody, want: `"default" already gives everyone SELECT on spark.hr`},
		"one of two databases":     {policy: policy("p", "fin.pay,SPARK.hr", "allow ana SELECT"), others: []Policy{shipped}, kind: failure.RestrictsNobody},
		"another catalog":          {policy: policy("p", "fin.hr", "allow @hr SELECT"), others: []Policy{shipped}},
		"narrowed":                 {policy: hr, others: []Policy{policy("default", "spark.default", "allow @public ALL")}},
		"open for less":            {policy: policy("p", "spark.hr", "allow @hr INSERT"), others: []Policy{policy("default", "spark.*", "allow @public SELECT")}},
		"open but disabled":        {policy: hr, others: []Policy{policy("default", "spark.*", "allow @public ALL", "disabled")}},
		"open with exceptions":     {policy: hr, others: []Policy{policy("default", "spark.*", "allow @public ALL", "allow-except @hr ALL")}},
		"closed by a denial":       {policy: policy("p", "spark.hr", "allow @hr SELECT", "deny @public ALL", "deny-except @hr ALL"), others: []Policy{shipped}},
		"overrides a denial":       {policy: policy("p", "spark.hr", "allow ana SELECT", "override"), others: []Policy{shipped, policy("d", "spark.*", "deny @eng ALL")}},
		"another access is closed": {policy: hr, others: []Policy{shipped, policy("d", "*.*", "deny @public DROP")}, kind: failure.RestrictsNobody},
		"a denial that has ended":  {policy: hr, others: []Policy{shipped, policy("d", "*.*", "deny @public ALL", "until 2020-01-01")}, kind: failure.RestrictsNobody},
		"only denies":              {policy: policy("p", "spark.hr", "deny @eng SELECT"), others: []Policy{shipped}},

		"opened":          {policy: shipped, kind: failure.OpenToEveryone, want: "gives ALL to every user"},
		"opened less":     {policy: policy("default", "spark.a,spark.b", "allow @public SELECT"), before: shipped},
		"opened further":  {policy: policy("default", "spark.*,fin.*", "allow @public ALL"), before: shipped, kind: failure.OpenToEveryone},
		"opened again":    {policy: shipped, before: policy("default", "spark.*", "allow @public ALL", "disabled"), kind: failure.OpenToEveryone},
		"allow, all but":  {policy: policy("p", "!fin.hr", "allow ana SELECT"), kind: failure.OpensOtherCatalogs, want: `databases = ["fin.*"], and deny the same people on "fin.hr"`},
		"all but catalog": {policy: policy("p", "!fin.*", "allow ana SELECT"), kind: failure.OpensOtherCatalogs, want: "List the catalogs"},
		"deny, all but":   {policy: policy("p", "!fin.hr", "deny ana SELECT")},

		"INSERT on columns":      {policy: policy("p", "fin.pay * !card", "allow ana SELECT INSERT"), kind: failure.AccessNotCovered, want: "INSERT in allow has no effect"},
		"a database on tables":   {policy: policy("p", "fin.pay orders", "deny ana DROP DROP_DATABASE"), kind: failure.AccessNotCovered, want: "DROP_DATABASE in deny has no effect"},
		"one entry reaches it":   {policy: twoEntries},
		"ALL allowed on columns": {policy: policy("p", "fin.pay * !card", "allow ana ALL"), kind: failure.AccessNotCovered, want: "gives only SELECT"},
		"ALL allowed on tables":  {policy: policy("p", "fin.pay orders", "allow ana ALL")},
		"ALL denied on columns":  {policy: policy("p", "fin.pay * card", "deny ana ALL")},
		"the rest is not known":  {policy: policy("p", "fin.pay * card", "allow ana INSERT", "deny-except ana ALL", "doubt unknown")},
		"{user}":                 {policy: policy("p", "fin.*", "deny {user} ALL"), kind: failure.MatchesNothing, want: `Did you mean "{USER}"?`},
		"{USERS}":                {policy: mask("p", "mask {USERS} MASK"), kind: failure.MatchesNothing, want: `Did you mean "{USER}"?`},
		"{OWNER}":                {policy: policy("p", "fin.*", "allow {OWNER} ALL")},
		"a misspelt catalog":     {policy: policy("p", "sparc.hr", "deny ana ALL"), kind: failure.MatchesNothing, want: `Did you mean "spark"?`},
		"catalogs by pattern":    {policy: policy("p", "f*.*,FIN.x", "deny ana ALL")},
		"exceptions alone":       {policy: policy("p", "fin.*", "allow ana ALL", "deny-except bo ALL"), kind: failure.MatchesNothing, want: "deny_exceptions has no effect without deny"},
		"everything excluded":    {policy: policy("p", "!*.*", "allow ana ALL"), others: []Policy{shipped}, kind: failure.MatchesNothing, want: "excludes every database"},
		"two faults, one kind":   {policy: policy("p", "sparc.*", "allow-except bo ALL"), kind: failure.MatchesNothing, want: "?\n\nallow_exceptions has no effect"},
		"a rule after everyone":  {policy: mask("p", "mask @public MASK", "mask @eng MASK_NONE"), kind: failure.MatchesNothing, want: "the group eng never applies"},
		"a rule before everyone": {policy: mask("p", "mask @eng MASK_NONE", "mask @public MASK")},

		"localtime":  {policy: zoned("localtime"), kind: failure.ZoneTakenForGMT},
		"posix":      {policy: zoned("posix/Asia/Tokyo"), kind: failure.ZoneTakenForGMT, want: `such as "Asia/Tokyo"`},
		"a zone":     {policy: zoned("Asia/Tokyo")},
		"one group":  {policy: mask("p", "mask @eng MASK"), others: []Policy{hashed}, kind: failure.PoliciesTie, want: "fin.pay.cards.number, have the same priority, and differ for the group eng"},
		"everyone":   {policy: mask("p", "mask @public MASK"), others: []Policy{hashed}, kind: failure.PoliciesTie},
		"a member":   {policy: mask("p", "mask ana MASK"), others: []Policy{hashed}, kind: failure.PoliciesTie, want: "the user ana"},
		"two groups": {policy: mask("p", "mask @ops MASK"), others: []Policy{hashed}, kind: failure.PoliciesTie, want: "the user ana"},
		"filters":    {policy: filter("p", "filter @eng a=1"), others: []Policy{filter("q", "filter @eng")}, kind: failure.PoliciesTie, want: "both on fin.pay.cards,"},

		"other people":     {policy: mask("p", "mask bo @hr MASK"), others: []Policy{hashed}},
		"the same result":  {policy: mask("p", "mask @eng MASK_HASH"), others: []Policy{hashed}},
		"another priority": {policy: mask("p", "mask @eng MASK", "override"), others: []Policy{hashed}},
		"another column":   {policy: policy("p", "fin.pay cards name", "mask @eng MASK"), others: []Policy{hashed}},
		"at another time":  {policy: mask("p", "mask @eng MASK", "from 2028-01-02"), others: []Policy{mask("q", "mask @eng MASK_HASH", "until 2028-01-01")}},
		"from next year":   {policy: mask("p", "mask @eng MASK", "from 2028-01-02"), others: []Policy{hashed}, kind: failure.PoliciesTie},
	} {
		got := c.policy.Warnings(Surroundings{
			Before: c.before, Others: c.others, Catalogs: []string{"spark", "fin"}, Now: today,
			Members: func(group string) []string {
				return map[string][]string{"eng": {"ana"}, "ops": {"ana"}, "hr": {"cy"}}[group]
			},
		})
		if c.kind == "" && len(got) > 0 || c.kind != "" && (len(got) != 1 || got[0].Kind != c.kind || !strings.Contains(got[0].Message, c.want)) {
			t.Errorf("%s: want %q with %q, got %+v", name, c.kind, c.want, got)
		}
	}
}

func TestProblems(t *testing.T) {
	t.Parallel()
	edited := func(p Policy, edit func(*Policy)) Policy {
		edit(&p)
		return p
	}
	zoned := func(zone string) Policy {
		return edited(policy("p", "a.b", "until 2030-01-01"), func(p *Policy) { p.Validity.TimeZone = zone })
	}
	masked := func(mask, expression string) Policy {
		return edited(policy("p", "a.b t c", "mask ana"), func(p *Policy) { p.Rules[0].Mask, p.Rules[0].Expression = mask, expression })
	}
	for i, c := range []struct {
		policy Policy
		want   string
	}{
		{policy("a_b", "a.b"), ""}, {policy("a b", "a.b"), "not a policy's name"},
		{zoned("localtime"), ""}, {zoned("posix/Europe/Berlin"), ""}, {zoned("posix/Europe/Berln"), "not a time zone"}, {zoned("Local"), "not a time zone"},
		{masked("CUSTOM", "f({col})"), ""}, {masked("CUSTOM", " "), "needs an expression"}, {masked("MASK", "f"), "Only the mask CUSTOM"},
		{masked("mask_hsh", ""), `Did you mean "MASK_HASH"?`},
		{policy("p", "a.b t *", "mask ana MASK"), "takes no wildcards"}, {policy("p", "b t c", "mask ana MASK"), "catalog.database"},
		{edited(policy("p", "a.b", "filter ana"), func(p *Policy) { p.Resources[0] = Target(p.Kind, "a.b", "t", "") }), ""},
	} {
		got := c.policy.Problems()
		if (len(got) == 0) != (c.want == "") || !strings.Contains(fmt.Sprint(got), c.want) {
			t.Errorf("case %d: want %q, got %v", i, c.want, got)
		}
	}
}
