package plancheck

import (
	"slices"
	"sync"

	"terraform-provider-iomete/internal/datapolicy"
)

// DataPolicies is the changes to data policies that have been planned so far. The zero value is ready.
type DataPolicies struct {
	mu            sync.Mutex
	planned       []datapolicy.Policy
	gains, losses []datapolicy.Policy // masks and row filters, cut down to what they start or stop covering
	touched       map[policyID]bool
	successions   []Succession // those that nobody has asked for yet
}

type policyID struct {
	kind datapolicy.Kind
	id   string
}

// Succession is a column or a table that passes from one mask or row filter to another. Terraform does not order the two blocks.
type Succession struct {
	From, To datapolicy.Policy
	Target   string
}

// Plan files a block's change, in place of an earlier one under that name. before is the zero
// value for a creation, and after for a destruction. A change that has been applied has the same for both.
func (d *DataPolicies) Plan(before, after datapolicy.Policy) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.touched == nil {
		d.touched = map[policyID]bool{}
	}
	d.touched[policyID{kind: before.Kind, id: before.ID}] = true
	isEarlier := func(p datapolicy.Policy) bool { return p.Kind == after.Kind && p.Name == after.Name }
	d.planned, d.gains = slices.DeleteFunc(d.planned, isEarlier), slices.DeleteFunc(d.gains, isEarlier)
	if after.Name != "" {
		d.planned = append(d.planned, after)
	}
	if gain := after.TargetsBeyond(before); len(gain.Resources) > 0 {
		for _, loss := range d.losses {
			d.noteSuccession(loss, gain)
		}
		d.gains = append(d.gains, gain)
	}
	if loss := before.TargetsBeyond(after); len(loss.Resources) > 0 {
		for _, gain := range d.gains {
			d.noteSuccession(loss, gain)
		}
		d.losses = append(d.losses, loss)
	}
}

func (d *DataPolicies) noteSuccession(loss, gain datapolicy.Policy) {
	// Under one name it is a replacement, or a conflict, and either has a message of its own.
	if target := datapolicy.SharedTarget(loss, gain); target != "" && loss.Name != gain.Name {
		d.successions = append(d.successions, Succession{From: loss, To: gain, Target: target})
	}
}

// NewSuccessions returns those that have been found since the last call.
func (d *DataPolicies) NewSuccessions() []Succession {
	d.mu.Lock()
	defer d.mu.Unlock()
	found := d.successions
	d.successions = nil
	return found
}

// IsUntouched reports whether p is a policy of the installation for which no change has been planned so far.
func (d *DataPolicies) IsUntouched(p datapolicy.Policy) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return p.ID != "" && !d.touched[policyID{kind: p.Kind, id: p.ID}]
}

// Others returns the other policies of p's kind: those that are stored, as this run changes them.
func (d *DataPolicies) Others(p datapolicy.Policy, stored []datapolicy.Policy) (others []datapolicy.Policy) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for i, other := range slices.Concat(stored, d.planned) {
		isOutdated := i < len(stored) && d.touched[policyID{kind: other.Kind, id: other.ID}]
		if other.Kind == p.Kind && other.Name != p.Name && other.Doubt == "" && !isOutdated {
			others = append(others, other)
		}
	}
	return others
}
