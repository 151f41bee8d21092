package plancheck

import (
	"slices"
	"sync"

	"terraform-provider-iomete/internal/datapolicy"
)

// DataPolicies is the data policies of an installation, with the changes that have been planned so far laid over them. The zero value is ready.
type DataPolicies struct {
	// Each is read once. A run's own writes would outdate the client's copy, and many of them would read it many times.
	stored   [datapolicy.RowFilterPolicy + 1]readOnce[datapolicy.Policy]
	catalogs readOnce[string]

	mu          sync.Mutex
	planned     []datapolicy.Policy
	removed     []datapolicy.Policy
	touched     map[policyID]bool
	successions []Succession // those that nobody has asked for yet
}

type policyID struct {
	kind datapolicy.Kind
	id   string
}

type readOnce[T any] struct {
	once   sync.Once
	values []T
}

func (r *readOnce[T]) get(read func() []T) []T {
	r.once.Do(func() { r.values = read() })
	return r.values
}

// Succession is a mask or a row filter that a plan destroys, and a new one on the same data. Terraform does not order the two.
type Succession struct {
	Gone, Next datapolicy.Policy
	Target     string
}

// Plan files a policy that a block creates or updates, in place of what was filed under its name before.
func (d *DataPolicies) Plan(p datapolicy.Policy) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.touch(p)
	d.planned = append(slices.DeleteFunc(d.planned, func(earlier datapolicy.Policy) bool { return earlier.Kind == p.Kind && earlier.Name == p.Name }), p)
	for _, gone := range d.removed {
		d.noteSuccession(gone, p)
	}
}

// Remove files a policy that a block destroys.
func (d *DataPolicies) Remove(gone datapolicy.Policy) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.touch(gone)
	d.removed = append(d.removed, gone)
	for _, p := range d.planned {
		d.noteSuccession(gone, p)
	}
}

func (d *DataPolicies) touch(p datapolicy.Policy) {
	if d.touched == nil {
		d.touched = map[policyID]bool{}
	}
	d.touched[policyID{kind: p.Kind, id: p.ID}] = true
}

func (d *DataPolicies) noteSuccession(gone, next datapolicy.Policy) {
	if target := datapolicy.SharedTarget(gone, next); target != "" && next.ID == "" && gone.Enabled && next.Enabled {
		d.successions = append(d.successions, Succession{Gone: gone, Next: next, Target: target})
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

// Catalogs returns the names of the catalogs. Only the first caller reads them.
func (d *DataPolicies) Catalogs(read func() []string) []string { return d.catalogs.get(read) }

// Others returns the other policies of p's kind. Only the first caller reads those that are stored.
func (d *DataPolicies) Others(p datapolicy.Policy, read func() []datapolicy.Policy) (others []datapolicy.Policy) {
	stored := d.stored[p.Kind].get(read)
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
