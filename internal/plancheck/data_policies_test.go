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
	for name, c := range map[string]struct {
		gone, next datapolicy.Policy
		want       int
	}{
		"the same column":     {maskOn("1", "old", "card"), maskOn("", "new", "CARD"), 1},
		"another column":      {maskOn("1", "old", "card"), maskOn("", "new", "name"), 0},
		"it is there already": {maskOn("1", "old", "card"), maskOn("2", "new", "card"), 0},
		"it hid nothing":      {disabled, maskOn("", "new", "card"), 0},
	} {
		var first, second plancheck.DataPolicies
		first.Remove(c.gone)
		first.Plan(c.next)
		second.Plan(c.next)
		second.Remove(c.gone)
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
	d.Plan(maskOn("2", "new-name", "b"))
	d.Remove(stored[2])
	d.Plan(own)
	d.Plan(datapolicy.Policy{Kind: datapolicy.AccessPolicy, ID: "1", Name: "another-kind"})
	var names []string
	for _, p := range d.Others(own, func() []datapolicy.Policy { return stored }) {
		names = append(names, p.Name)
	}
	if !slices.Equal(names, []string{"kept", "new-name"}) || !d.IsUntouched(stored[0]) || d.IsUntouched(stored[1]) {
		t.Errorf("the others are %q", names)
	}
}
