package effective

import (
	"maps"
	"slices"
	"strings"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
)

// Snapshot is an inventory, and the moment at which the validity of its data policies is judged.
type Snapshot struct {
	inventory.Installation
	At time.Time
}

// Diff returns what each person gains and loses. What someone keeps another way is no loss, and what they had another way is no gain.
func Diff(before, after Snapshot) (changes Changes) {
	EachChange(before, after, func(c Change, _ []Object) { changes.Add(c) })
	return changes
}

// EachChange is Diff for a caller that knows why the inventories differ. It passes each change with the objects that may have caused it.
// The notes tell of data policies whose end moves, which changes nobody's access yet.
func EachChange(before, after Snapshot, visit func(c Change, causes []Object)) (notes []string) {
	was, is := Of(before.Installation), Of(after.Installation)
	gains, losses := newOneWay(Gain, is, was), newOneWay(Loss, was, is)
	data := dataDiff{Compare(before, after), newDataSide(was), newDataSide(is)}
	everyone := slices.Concat(was.People(), is.People(), slices.Collect(maps.Keys(before.Users)), slices.Collect(maps.Keys(after.Users)))
	slices.Sort(everyone)
	for _, user := range slices.Compact(everyone) {
		gains.visit(user, visit)
		losses.visit(user, visit)
		data.visit(user, visit)
	}
	return data.comparison.Notes()
}

// oneWay finds the rights that people have in one inventory, and lack in the other.
type oneWay struct {
	direction     Direction
	with, without *Access
	differing     map[access.Actor][]*Source // the sources of with that without lacks, or has with other permissions
}

func newOneWay(direction Direction, with, without *Access) oneWay {
	w := oneWay{direction: direction, with: with, without: without, differing: map[access.Actor][]*Source{}}
	for actor, sources := range with.byActor {
		for _, s := range sources {
			if other := without.byKey[sourceKey{s.target(), actor}]; other == nil || !other.Permissions.Equal(s.Permissions) {
				w.differing[actor] = append(w.differing[actor], s)
			}
		}
	}
	return w
}

func (w oneWay) visit(user string, visit func(Change, []Object)) {
	actors, otherActors := w.with.actorsOf(user), w.without.actorsOf(user)
	seen := map[right]bool{}
	for _, actor := range actors {
		sources := w.differing[actor]
		if !slices.Contains(otherActors, actor) {
			sources = w.with.byActor[actor]
		}
		for _, s := range sources {
			if w.isImplied(s, otherActors) || w.wasNotRead(s) {
				continue
			}
			for _, r := range s.rights() {
				if !seen[r] && len(w.without.giving(r, otherActors...)) == 0 {
					seen[r] = true
					visit(w.change(user, r, w.with.giving(r, actors...), otherActors))
				}
			}
		}
	}
}

// isImplied reports whether a source needs no change of its own: an owner has every permission,
// and the ownership of a domain is one change, however many bundles the domain has.
func (w oneWay) isImplied(s *Source, otherActors []access.Actor) bool {
	if s.Kind == Permission {
		return w.without.owns(s.Bundle.ID, otherActors)
	}
	if s.Kind != Ownership || !s.OwnsDomain {
		return false
	}
	own := s.Domain.Own().ID
	return s.Bundle.ID != own && !w.without.owns(own, otherActors)
}

// wasNotRead reports whether the other inventory has the source's domain without its members, so that there is nothing to compare with.
func (w oneWay) wasNotRead(s *Source) bool {
	if s.Kind != Membership && (s.Kind != Catalog || s.OwnsDomain) {
		return false
	}
	other := w.without.inst.FindDomain(s.Domain.ID)
	return other != nil && !other.MembersRead
}

func (w oneWay) change(user string, r right, sources []*Source, otherActors []access.Actor) (Change, []Object) {
	c := Change{User: user, Effect: Effect{Direction: w.direction, Kind: r.kind}}
	c.What, c.On = sources[0].words(r)
	var causes []Object
	var reasons []string
	for _, s := range sources {
		sourceDiffers := len(w.without.giving(r, s.Actor)) == 0
		if sourceDiffers {
			causes = append(causes, s.objects()...)
		}
		if s.Actor.Type == access.Group && !slices.Contains(otherActors, s.Actor) {
			causes = append(causes, GroupMember(s.Actor.ID, user))
		}
		c.Certain = c.Certain || w.isCertain(s, user, sourceDiffers)
		if reason := w.reason(s, user, sourceDiffers); !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
	}
	if c.Why = strings.Join(reasons, ", and "); !c.Certain {
		c.Why += ", unless that is in a part that could not be read"
	}
	return c, causes
}

// isCertain reports whether the other inventory would have shown that the person has the source.
func (w oneWay) isCertain(s *Source, user string, sourceDiffers bool) bool {
	other := w.without.inst
	if !sourceDiffers {
		_, isComplete := other.UsersOf(s.Actor)
		return isComplete || other.Users[user].GroupsRead
	}
	if s.Domain == nil {
		return true
	}
	d := other.FindDomain(s.Domain.ID)
	if d == nil || s.Bundle == nil {
		return true
	}
	if b := d.FindBundle(s.Bundle.ID); b != nil {
		return s.Kind != Permission || !b.Unreadable && !b.Held[s.Actor].Hidden
	}
	return len(d.LeftOut) == 0
}

// objects returns what the source is made of.
func (s *Source) objects() (objects []Object) {
	switch s.Kind {
	case Permission:
		objects = append(objects, Object{Type: kind.BundlePermission, Parent: s.Bundle.ID, Actor: s.Actor})
	case Ownership:
		objects = append(objects, Object{Type: kind.Bundle, Parent: s.Bundle.ID})
	case Catalog:
		objects = append(objects, Object{Type: kind.DomainCatalog, Parent: s.Domain.ID, Name: s.Name})
	}
	if s.OwnsDomain {
		objects = append(objects, Object{Type: kind.Bundle, Parent: s.Domain.Own().ID})
	} else if s.Kind == Membership || s.Kind == Catalog {
		objects = append(objects, Object{Type: kind.DomainMember, Parent: s.Domain.ID, Actor: s.Actor})
	} else if s.Kind == AdminRole && s.Actor.Type == access.Group {
		objects = append(objects, Object{Type: kind.Group, Name: s.Actor.ID})
	}
	return objects
}

// GroupMember returns the object that is a user's membership of a group.
func GroupMember(group, username string) Object {
	return Object{Type: kind.GroupMember, Parent: group, Actor: access.Actor{Type: access.User, ID: username}}
}
