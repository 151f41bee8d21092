package review

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
)

// The kinds of finding.
const (
	MissingActor = "missing_actor"
	MissingOwner = "missing_owner"
	NotAMember   = "not_a_member"
	EmptyGroup   = "empty_group"
	Unmanaged    = "unmanaged"
)

// Finding is something that an auditor should look at.
type Finding struct {
	Kind      string           `json:"kind"`
	Domain    string           `json:"domain"`
	ActorType access.ActorType `json:"actor_type"`
	ActorID   string           `json:"actor_id"`
	Message   string           `json:"message"`
}

type findings []Finding

func (f *findings) add(kind, domainID string, a access.Actor, format string, args ...any) {
	*f = append(*f, Finding{Kind: kind, Domain: domainID, ActorType: a.Type, ActorID: a.ID, Message: fmt.Sprintf(format, args...)})
}

func describe(b inventory.Bundle) string {
	if b.Type == iomete.DomainBundle {
		return "the domain"
	}
	return fmt.Sprintf("the bundle %.255q", b.Name)
}

func (r *reviewer) findings(inst inventory.Installation, people inventory.People) []Finding {
	var all findings
	for _, d := range inst.Domains {
		for _, b := range d.Bundles {
			if people.Missing[b.Owner] {
				all.add(MissingOwner, d.ID, b.Owner, "The %s owns %s, but does not exist. Whoever gets that name next will own it.", b.Owner, describe(b))
			}
		}
		// A membership holds no permission, so the permission filter lets none through.
		for _, a := range d.Members {
			if r.State != nil && r.Permission == "" && r.concerns(a) && !r.State.Manages(kind.DomainMember, kind.DomainMember.ActorID(d.ID, a)) {
				all.add(Unmanaged, d.ID, a, "The %s is a member of the domain, and no state manages that.", a)
			}
		}
		r.addGrantFindings(&all, d, people)
	}
	slices.SortStableFunc(all, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Domain, b.Domain), cmp.Compare(a.ActorType, b.ActorType), cmp.Compare(a.ActorID, b.ActorID))
	})
	return all
}

func (r *reviewer) addGrantFindings(all *findings, d inventory.Domain, people inventory.People) {
	members := r.membersOf(d, people)
	judged := map[access.Actor]bool{}
	for g := range grantsOf(inventory.Installation{Domains: []inventory.Domain{d}}) {
		if !g.Hidden && r.matching(g.Permissions).Empty() {
			continue
		}
		a, on := g.actor, describe(*g.bundle)
		usernames, known := people.UsersOf(a)
		switch {
		case people.Missing[a]:
			all.add(MissingActor, d.ID, a, "The %s does not exist, but still has a grant on %s: %s. Whoever gets that name next will hold it.", a, on, g.ActorGrants)
		case known && len(usernames) == 0:
			all.add(EmptyGroup, d.ID, a, "The %s has a grant on %s, but nobody is in it.", a, on)
		case members != nil && !judged[a]:
			judged[a] = true
			all.addOutsiders(d.ID, a, usernames, members)
		}
		if r.State != nil && !r.isManaged(g) {
			all.add(Unmanaged, d.ID, a, "The %s has a grant on %s that no state manages: %s.", a, on, g.ActorGrants)
		}
	}
}

// membersOf returns a domain's members and the people in its member groups, or nil if they are not all known.
func (r *reviewer) membersOf(d inventory.Domain, people inventory.People) map[access.Actor]bool {
	if !d.MembersRead {
		return nil
	}
	members := map[access.Actor]bool{}
	for _, a := range d.Members {
		usernames, known := people.UsersOf(a)
		if !known && r.User == "" {
			return nil
		}
		members[a] = true
		for _, name := range usernames {
			members[access.Actor{Type: access.User, ID: name}] = true
		}
	}
	return members
}

func (f *findings) addOutsiders(domainID string, a access.Actor, usernames []string, members map[access.Actor]bool) {
	if members[a] {
		return
	}
	var outsiders []access.Actor
	for _, name := range usernames {
		if user := (access.Actor{Type: access.User, ID: name}); !members[user] {
			outsiders = append(outsiders, user)
		}
	}
	switch {
	case len(outsiders) == 0:
	case a.Type == access.User:
		f.add(NotAMember, domainID, a, "The %s has a grant in the domain, but is not a member of it, directly or through a group.", a)
	default:
		f.add(NotAMember, domainID, a, "The %s has a grant in the domain, but is not a member of it. Nor are these of its people: %s.", a, access.Name(outsiders))
	}
}
