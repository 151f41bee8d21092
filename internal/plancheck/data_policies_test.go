package plancheck_test

import (
	"slices"
	"testing"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/plancheck"
)

func maskOn(id, name, column string) datapolicy.Policy {
	return datapolicy.Policy{
		Kind: datapolicy.MaskPolicy, ID: id, Name: name, Enabled: true,
		Resources: []datapolicy.Resource{datapolicy.Target(datapolicy.MaskPolicy, "a.b", "t", column)},
	}
}

func TestSuccessionsAreFoundInBothOrders(t *testing.T) {
	t.Parallel()
	disabled := maskOn("1", "old", "card")
	disabled.Enabled = false
	type change [2]datapolicy.Policy
	var none datapolicy.Policy
	old := maskOn("1", "old", "card")
	for name, c := range map[string]struct {
		one, other change
		want       int
	}{
		"the same column":     {change{old, none}, change{none, maskOn("", "new", "CARD")}, 1},
		"shifted by count":    {change{old, maskOn("1", "old", "a")}, change{maskOn("2", "new", "b"), maskOn("2", "new", "card")}, 1},
		"switched off":        {change{old, disabled}, change{none, maskOn("", "new", "card")}, 1},
		"another column":      {change{old, none}, change{none, maskOn("", "new", "name")}, 0},
		"it is there already": {change{old, none}, change{maskOn("2", "new", "card"), maskOn("2", "newer", "card")}, 0},
		"the old one stays":   {change{old, old}, change{none, maskOn("", "new", "card")}, 0},
		"it hid nothing":      {change{disabled, none}, change{none, maskOn("", "new", "card")}, 0},
	} {
		var first, second plancheck.DataPolicies
		first.Plan(c.one[0], c.one[1])
		first.Plan(c.other[0], c.other[1])
		second.Plan(c.other[0], c.other[1])
		second.Plan(c.one[0], c.one[1])
		if a, b := len(first.NewSuccessions()), len(second.NewSuccessions()); a != c.want || b != c.want || first.NewSuccessions() != nil {
			t.Errorf("%s: %d and %d successions, want %d once", name, a, b, c.want)
		}
	}
}

func TestOthersAreAsPlanned(t *testing.T) {
	t.Parallel()
	var d plancheck.DataPolicies
	stored := []datapolicy.Policy{maskOn("1", "kept", "a"), maskOn("2", "renamed", "b"), maskOn("3", "gone", "c")}
	own := maskOn("", "own", "e")
	d.Plan(stored[1], maskOn("2", "new-name", "b"))
	d.Plan(stored[2], datapolicy.Policy{})
	d.Plan(datapolicy.Policy{}, own)
	access := datapolicy.Policy{Kind: datapolicy.AccessPolicy, ID: "1", Name: "another-kind"}
	d.Plan(access, access)
	var names []string
	for _, p := range d.Others(own, stored) {
		names = append(names, p.Name)
	}
	if !slices.Equal(names, []string{"kept", "new-name"}) || !d.IsUntouched(stored[0]) || d.IsUntouched(stored[1]) {
		t.Errorf("the others are %q", names)
	}
}
