package datapolicy

import (
	"maps"
	"slices"
	"time"
)

// Direction is whether a change gives or takes. A mask or a filter that goes is a Gain, one that comes
// is a Loss, and one that takes the place of another is Changed.
type Direction string

// The directions.
const (
	Gain    Direction = "gain"
	Loss    Direction = "loss"
	Changed Direction = "changed"
)

// Change is one thing that a person gains or loses.
type Change struct {
	Direction Direction
	Certain   bool
	Kind      Kind // one of ManagedKinds, even if a tag policy causes it
	// What is one access, never ALL. Or it is the mask or filter that goes in a gain, and otherwise the one that comes.
	What string
	// On names the data by pattern, and Why the policies, the groups and any doubt.
	On, Why string

	// The causes: the policies that differ, and the groups that the person joins or leaves.
	Policies []*Policy
	Groups   []string
}

// difference is the work on one person.
type difference struct {
	*Comparison
	people      [2]Person
	moved       []string // the groups that the person joins or leaves
	comesOrGoes bool

	policies [2][]*prepared     // those that may name the person and bear on the change
	pairOf   map[*prepared]pair // of each of them
	masks    [2][]placed
	filters  [2][]placed
}

func (d *difference) all(bears func(int) bool) (changes []Change) {
	if !d.gather(bears) {
		return nil
	}
	s := d.solver
	s.startPerson()
	for side, person := range d.people {
		d.masks[side], d.filters[side] = s.limitsOn(true, d.policies[side], person), s.limitsOn(false, d.policies[side], person)
	}
	alike := map[string][]Change{}
	signature := d.signatures()
	for _, access := range Accesses {
		if access == AllAccesses {
			continue
		}
		same, known := alike[signature(access)]
		if !known {
			same = d.accessChanges(access)
			alike[signature(access)] = same
		}
		for _, change := range same {
			change.What = access
			changes = append(changes, change)
		}
	}
	changes = slices.Concat(changes, d.limitChanges(MaskPolicy, d.masks), d.limitChanges(RowFilterPolicy, d.filters))
	if s.exhausted() {
		return d.roughChanges()
	}
	return changes
}

// gather finds the person's policies, and reports whether any of them can cause a change.
func (d *difference) gather(bears func(int) bool) bool {
	found := slices.Clone(d.forAnyone)
	for _, person := range d.people {
		found = append(found, d.byUser[person.Name]...)
		for _, group := range slices.AppendSeq(slices.Clone(person.Groups), maps.Keys(person.PossibleGroups)) {
			found = append(found, d.byGroup[group]...)
		}
	}
	found = slices.DeleteFunc(found, func(i int) bool { return !bears(i) })
	if !d.comesOrGoes && len(d.moved) == 0 && !slices.ContainsFunc(found, func(i int) bool { return d.pairs[i].changed }) {
		return false
	}
	slices.Sort(found)
	d.pairOf = map[*prepared]pair{}
	for _, i := range slices.Compact(found) {
		for side, p := range d.pairs[i].sides {
			if d.people[side].Name != "" && d.matters(side, p) {
				d.policies[side], d.pairOf[p] = append(d.policies[side], p), d.pairs[i]
			}
		}
	}
	return true
}

// signatures returns a function that gives the same text for accesses that the person's policies do not tell apart.
func (d *difference) signatures() func(access string) string {
	var rules []Rule // one for each list of accesses
	for p := range d.pairOf {
		for _, list := range [][]Rule{p.Allow, p.Deny, p.AllowExceptions, p.DenyExceptions} {
			for _, r := range list {
				if !slices.ContainsFunc(rules, func(seen Rule) bool { return slices.Equal(seen.Accesses, r.Accesses) }) {
					rules = append(rules, r)
				}
			}
		}
	}
	return func(access string) string {
		signature := []int{levelOf(access)}
		for i, r := range rules {
			if r.names(access) {
				signature = append(signature, i)
			}
		}
		return keyOf(signature)
	}
}

// A cause is a claim that only one side has.
type cause struct {
	side int
	*claim
}

// differing returns the claims of each side that the other side lacks, whichever policy makes them.
func (d *difference) differing(claims [2][]placed) (only [2][]placed) {
	type meaning struct {
		piece, limit string
		rank         int
		when         condition
		start        int64 // if it is yet to come
	}
	meaningOf := func(side int, c placed) meaning {
		m := meaning{piece: c.key, limit: c.limit, rank: c.rank(), when: c.when}
		if c.policy.period.startsAfter(d.at[side]) {
			m.start = c.policy.period.start.Unix()
		}
		return m
	}
	sides := make(map[meaning]int, len(claims[later]))
	for side, list := range claims {
		d.solver.spend(4 * len(list))
		for _, c := range list {
			sides[meaningOf(side, c)] |= 1 << side
		}
	}
	for side, list := range claims {
		for _, c := range list {
			if c.when != never && sides[meaningOf(side, c)] == 1<<side {
				only[side] = append(only[side], c)
			}
		}
	}
	return only
}

// A moment is when the two sides are judged: now, or else when a policy that differs starts.
type moment struct {
	at    [2]time.Time
	start string // in words, unless it is now
}

func (d *difference) moments(differing [2][]placed) []moment {
	var starts []time.Time
	for _, c := range slices.Concat(differing[:]...) {
		if c.policy.period.startsAfter(d.at[later]) {
			starts = append(starts, c.policy.period.start)
		}
	}
	slices.SortFunc(starts, time.Time.Compare)
	moments := []moment{{at: d.at}}
	for _, start := range slices.CompactFunc(starts, time.Time.Equal) {
		moments = append(moments, moment{[2]time.Time{start, start}, momentInWords(start)})
	}
	return moments
}

// inForce returns those of a side's claims that hold at the moment.
func (d *difference) inForce(m moment, side int, claims []placed) []*claim {
	d.solver.spend(len(claims))
	return claimsOf(claims, func(c placed) bool { return c.policy.period.includes(m.at[side]) })
}
