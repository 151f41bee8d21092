package effective

import (
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/inventory"
)

// KindOfPolicy gives the kind of access that a data policy with a resource decides.
var KindOfPolicy = map[datapolicy.Kind]Kind{datapolicy.AccessPolicy: Data, datapolicy.MaskPolicy: Mask, datapolicy.RowFilterPolicy: RowFilter}

// DataPolicy returns the object that is a data policy.
func DataPolicy(p datapolicy.Policy) Object {
	return Object{Type: p.Kind.Type(), Parent: p.ID, Name: p.Name}
}

// Compare compares the data policies of two snapshots.
func Compare(before, after Snapshot) *datapolicy.Comparison {
	return datapolicy.Compare(before.PolicySet(), after.PolicySet(), before.At, after.At)
}

// dataSide is what the data policies need to know about the people of one inventory.
type dataSide struct {
	*Access
	unread map[string]string // the groups that the policies name and whose members are not all known, with the doubt in words
}

func newDataSide(a *Access) dataSide {
	side := dataSide{Access: a, unread: map[string]string{}}
	for _, p := range a.inst.DataPolicies {
		for _, named := range inventory.NamedBy(p) {
			if _, isComplete := a.inst.UsersOf(named); !isComplete {
				side.unread[named.ID] = "the members of " + ActorWords(named) + " could not be read"
			}
		}
	}
	return side
}

func (s dataSide) person(username string) datapolicy.Person {
	user, isKnown := s.inst.Users[username]
	if s.inst.Missing[access.Actor{Type: access.User, ID: username}] || s.inst.AllUsers && !isKnown {
		return datapolicy.Person{}
	}
	p := datapolicy.Person{Name: username, Groups: s.groupsOf[username], PossibleGroups: map[string]string{}}
	for group, doubt := range s.unread {
		if !user.GroupsRead && !slices.Contains(p.Groups, group) {
			p.PossibleGroups[group] = doubt
		}
	}
	return p
}

type dataDiff struct {
	comparison    *datapolicy.Comparison
	before, after dataSide
}

func (d dataDiff) visit(user string, visit func(Change, []Object)) {
	for _, c := range d.comparison.Changes(d.before.person(user), d.after.person(user)) {
		var causes []Object
		for _, p := range c.Policies {
			causes = append(causes, DataPolicy(*p))
		}
		for _, group := range c.Groups {
			causes = append(causes, GroupMember(group, user))
		}
		effect := Effect{Direction: Direction(c.Direction), Certain: c.Certain, Kind: KindOfPolicy[c.Kind], What: c.What, On: c.On, Why: c.Why}
		visit(Change{User: user, Effect: effect}, causes)
	}
}
