package effective

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/kind"
)

// Direction is which way a change goes.
type Direction string

// The directions. Changed is for what is neither a gain nor a loss, such as another row filter.
const (
	Gain    Direction = "gain"
	Changed Direction = "changed"
	Loss    Direction = "loss"
)

var directions = []Direction{Gain, Changed, Loss}

// Effect is what happens to a person's access.
type Effect struct {
	Direction Direction `json:"change"`
	Certain   bool      `json:"certain"`
	Kind      Kind      `json:"kind"`
	What      string    `json:"what"` // one permission, access, role, catalog, mask or filter
	On        string    `json:"on"`
	Why       string    `json:"why"`
}

// IsLossOnABundle reports whether a permission or an ownership goes. Neither matters to someone who manages every domain.
func (e Effect) IsLossOnABundle() bool {
	return e.Direction == Loss && (e.Kind == Permission || e.Kind == Ownership)
}

// Doubt makes the effect uncertain for a reason, unless it is so already.
func (e *Effect) Doubt(reason string) {
	if e.Certain {
		e.Certain, e.Why = false, e.Why+"; uncertain, because "+reason
	}
}

// Change is one effect on one person.
type Change struct {
	User string `json:"user"`
	Effect
	Addresses []string `json:"addresses"` // the blocks of a plan that cause it
}

// Object is something on an installation that access depends on.
type Object struct {
	Type   *kind.Type   // kind.Bundle stands for any bundle and its owner, and kind.BundlePermission for any grant
	Parent string       // the id of the bundle or the domain, or the name of the group
	Actor  access.Actor // whose grant or membership it is
	Name   string       // of a catalog or a data policy
}

// Changes is what differs between two inventories, person by person. The zero value is empty.
type Changes struct {
	byUser map[string][]*shared
	all    map[sharedKey]*shared
}

// shared is a change without its user. There is one for all who have it, since a group can have thousands of people.
type shared struct {
	Effect
	addresses []string
}

type sharedKey struct {
	Effect
	addresses string
}

// Add adds a change.
func (c *Changes) Add(change Change) {
	if c.all == nil {
		c.byUser, c.all = map[string][]*shared{}, map[sharedKey]*shared{}
	}
	key := sharedKey{change.Effect, strings.Join(change.Addresses, "\n")}
	if c.all[key] == nil {
		c.all[key] = &shared{change.Effect, append([]string{}, change.Addresses...)}
	}
	c.byUser[change.User] = append(c.byUser[change.User], c.all[key])
}

// Empty reports whether nobody's access changes.
func (c Changes) Empty() bool { return len(c.all) == 0 }

// Any reports whether anyone has a change that matches.
func (c Changes) Any(matches func(Effect) bool) bool {
	for key := range c.all {
		if matches(key.Effect) {
			return true
		}
	}
	return false
}

// All yields the changes by user, with each user's most important first.
func (c Changes) All() iter.Seq[Change] {
	return func(yield func(Change) bool) {
		position := map[*shared]int{}
		for i, s := range slices.SortedFunc(maps.Values(c.all), compareShared) {
			position[s] = i
		}
		for _, user := range slices.Sorted(maps.Keys(c.byUser)) {
			own := slices.SortedFunc(slices.Values(c.byUser[user]), func(a, b *shared) int { return position[a] - position[b] })
			for _, s := range own {
				if !yield(Change{User: user, Effect: s.Effect, Addresses: s.addresses}) {
					return
				}
			}
		}
	}
}

func compareShared(a, b *shared) int {
	return cmp.Or(compareEffects(a.Effect, b.Effect), slices.Compare(a.addresses, b.addresses))
}

func compareEffects(a, b Effect) int {
	return cmp.Or(a.rank()-b.rank(), compareDirections(a, b), cmp.Compare(a.On, b.On), cmp.Compare(a.Why, b.Why), cmp.Compare(a.What, b.What))
}

// compareDirections puts gains first, and what is certain before what is not.
func compareDirections(a, b Effect) int {
	position := func(e Effect) int {
		if e.Certain {
			return 2 * slices.Index(directions, e.Direction)
		}
		return 2*slices.Index(directions, e.Direction) + 1
	}
	return position(a) - position(b)
}

// secrets stands in kindsByImportance for the permissions that reach secrets or access tokens.
const secrets Kind = "secrets"

var kindsByImportance = []Kind{AdminRole, Ownership, secrets, Data, Mask, RowFilter, Permission, Membership, Catalog}

func (e Effect) rank() int {
	if e.Kind == Permission && (strings.Contains(e.What, "SECRET") || strings.Contains(e.What, "TOKEN")) {
		return slices.Index(kindsByImportance, secrets)
	}
	return slices.Index(kindsByImportance, e.Kind)
}

// isImportant reports whether the effect is on admin roles, ownership, secrets or data.
func (e Effect) isImportant() bool { return e.rank() < slices.Index(kindsByImportance, Permission) }
