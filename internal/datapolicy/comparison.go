package datapolicy

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"
)

// Comparison is the difference between two sets of policies, ready to be told for any number of people, one at a time.
type Comparison struct {
	at    [2]time.Time
	pairs []pair

	// The pairs that name each user and each group, and those that may name anyone.
	byUser, byGroup map[string][]int
	forAnyone       []int

	// Which pairs may share a table with a changed one, and with one that names a group.
	nearChanged []bool
	nearGroup   map[string][]bool

	solver  *solver
	changes map[string][]Change
}

// The two sides of a comparison.
const (
	earlier = iota
	later
)

// A pair is one policy on each side, or nil where it does not exist.
type pair struct {
	sides   [2]*prepared
	changed bool
}

// Compare prepares the difference between the policies at one moment and those at another, which for a plan is the same moment.
// Policies are paired by their kind and id, or by their name if they have no id.
func Compare(before, after Set, beforeAt, afterAt time.Time) *Comparison {
	c := &Comparison{
		at: [2]time.Time{beforeAt, afterAt}, byUser: map[string][]int{}, byGroup: map[string][]int{},
		nearGroup: map[string][]bool{}, solver: newSolver(), changes: map[string][]Change{},
	}
	byKey := map[string]int{}
	for side, set := range []Set{before, after} {
		for _, p := range set.prepare() {
			i, known := byKey[p.key]
			if !known || c.pairs[i].sides[side] != nil {
				i, c.pairs = len(c.pairs), append(c.pairs, pair{})
			}
			byKey[p.key], c.pairs[i].sides[side] = i, p
		}
	}
	var changed []int
	for i := range c.pairs {
		if c.pairs[i].changed = c.differ(c.pairs[i]); c.pairs[i].changed {
			changed = append(changed, i)
		}
		c.index(i)
	}
	c.nearChanged = c.near(changed)
	return c
}

// matters reports whether a policy is in force on its side, or will be.
func (c *Comparison) matters(side int, p *prepared) bool {
	return p != nil && p.Enabled && !p.period.endedBefore(c.at[side])
}

func (c *Comparison) differ(p pair) bool {
	before, after := p.sides[earlier], p.sides[later]
	if !c.matters(earlier, before) || !c.matters(later, after) {
		return c.matters(earlier, before) || c.matters(later, after)
	}
	renamed := *before.Policy
	renamed.Name, renamed.Description = after.Name, after.Description
	return !reflect.DeepEqual(&renamed, after.Policy) || before.period.includes(c.at[earlier]) != after.period.includes(c.at[later])
}

func (c *Comparison) index(i int) {
	add := func(list []int) []int {
		if len(list) > 0 && list[len(list)-1] == i {
			return list
		}
		return append(list, i)
	}
	for side, p := range c.pairs[i].sides {
		if !c.matters(side, p) {
			continue
		}
		if len(p.UnknownLists) > 0 {
			c.forAnyone = add(c.forAnyone)
		}
		for _, r := range p.AllRules() {
			for _, user := range r.Users {
				c.byUser[user] = add(c.byUser[user])
			}
			for _, group := range r.Groups {
				c.byGroup[group] = add(c.byGroup[group])
			}
			if r.mayNameAnyone() {
				c.forAnyone = add(c.forAnyone)
			}
		}
	}
}

// near marks the given pairs, and those that may share a table with them. No other can bear on what they change.
func (c *Comparison) near(given []int) []bool {
	near := make([]bool, len(c.pairs))
	var policies []*prepared
	for _, i := range given {
		near[i] = true
		for side, p := range c.pairs[i].sides {
			if c.matters(side, p) {
				policies = append(policies, p)
			}
		}
	}
	for i, other := range c.pairs {
		for side, p := range other.sides {
			if !near[i] && (side == later || other.changed) && c.matters(side, p) {
				near[i] = slices.ContainsFunc(policies, p.mayOverlap)
			}
		}
	}
	return near
}

// bearsOn returns a test of whether a pair can bear on the changes of someone who joins or leaves those groups.
func (c *Comparison) bearsOn(groups []string) func(int) bool {
	all := [][]bool{c.nearChanged}
	for _, group := range groups {
		if c.nearGroup[group] == nil {
			c.nearGroup[group] = c.near(c.byGroup[group])
		}
		all = append(all, c.nearGroup[group])
	}
	return func(i int) bool { return slices.ContainsFunc(all, func(near []bool) bool { return near[i] }) }
}

// Changed returns both versions of each policy that differs in what it does.
func (c *Comparison) Changed() (policies []*Policy) {
	for _, pair := range c.pairs {
		for _, p := range pair.sides {
			if pair.changed && p != nil && !p.isUnread {
				policies = append(policies, p.Policy)
			}
		}
	}
	return policies
}

// Groups returns, in order, the groups whose members must be known to tell the changes, if people join or leave the given ones.
func (c *Comparison) Groups(joinedOrLeft ...string) []string {
	bears := c.bearsOn(joinedOrLeft)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(c.byGroup)), func(group string) bool {
		return group == PublicGroup || !slices.ContainsFunc(c.byGroup[group], bears)
	})
}

// Notes returns a sentence for each policy whose end moves. That changes nobody's access yet, so no Change tells of it.
func (c *Comparison) Notes() (notes []string) {
	end := func(p *prepared) string {
		if p.period.end.IsZero() {
			return "never ends"
		}
		return "ends at " + momentInWords(p.period.end)
	}
	for _, pair := range c.pairs {
		before, after := pair.sides[earlier], pair.sides[later]
		if c.matters(earlier, before) && c.matters(later, after) && !before.period.end.Equal(after.period.end) && after.Doubt == "" {
			notes = append(notes, fmt.Sprintf("The end of the %s policy %s moves. Before, it %s; after, it %s.", after.Kind, after.Name, end(before), end(after)))
		}
	}
	return notes
}

// Changes returns what a person gains and loses, who is before on one side and after on the other. The zero Person
// is someone who does not exist. People whom the same rules name share the work, and the slice that is returned.
func (c *Comparison) Changes(before, after Person) []Change {
	d := &difference{Comparison: c, people: [2]Person{before, after}, moved: movedGroups(before, after)}
	d.comesOrGoes = before.Name != after.Name
	bears := c.bearsOn(d.moved)
	if d.comesOrGoes {
		bears = func(int) bool { return true }
	}
	key := fmt.Sprint(before.Name == "", after.Name == "")
	for _, person := range d.people {
		key += "\x01" + person.key(
			func(user string) bool { return slices.ContainsFunc(c.byUser[user], bears) },
			func(group string) bool { return slices.ContainsFunc(c.byGroup[group], bears) },
		)
	}
	changes, known := c.changes[key]
	if !known {
		changes = d.all(bears)
		c.changes[key] = changes
	}
	return changes
}

// movedGroups returns, in order, the groups that a person is otherwise in after than before.
func movedGroups(before, after Person) (moved []string) {
	for _, person := range []Person{before, after} {
		for _, group := range slices.AppendSeq(slices.Clone(person.Groups), maps.Keys(person.PossibleGroups)) {
			was, is := slices.Contains(before.Groups, group), slices.Contains(after.Groups, group)
			if was != is || !is && before.PossibleGroups[group] != after.PossibleGroups[group] {
				moved = append(moved, group)
			}
		}
	}
	return sortedNames(moved)
}
