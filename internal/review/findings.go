package review

import (
	"cmp"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

// The kinds of finding.
const (
	MissingActor   = "missing_actor"
	MissingOwner   = "missing_owner"
	NotAMember     = "not_a_member"
	EmptyGroup     = "empty_group"
	Unmanaged      = "unmanaged"
	OpenToEveryone = "open_to_everyone"
)

// Finding is something that an auditor should look at. Its domain or its actor is empty if it has none.
type Finding struct {
	Kind      string           `json:"kind"`
	Domain    string           `json:"domain"`
	ActorType access.ActorType `json:"actor_type"`
	ActorID   string           `json:"actor_id"`
	Message   string           `json:"message"`
}

// findingGroup is the findings of one kind, in words for a reader.
type findingGroup struct {
	kind, Title, Advice string
	Findings            []Finding
}

// findingKinds has the most urgent first.
var findingKinds = []findingGroup{
	{kind: OpenToEveryone, Title: "Data that is open to everyone", Advice: "Narrow the policy, unless every user should reach that data."},
	{kind: MissingOwner, Title: "Owners that do not exist", Advice: "Name a new owner."},
	{kind: MissingActor, Title: "Access left to users and groups that do not exist", Advice: "Remove the name, or correct it."},
	{kind: Unmanaged, Title: "Access that Terraform does not manage", Advice: "Import it, or remove it."},
	{kind: NotAMember, Title: "Grants to people outside the domain", Advice: "Add the member, or revoke the grant."},
	{kind: EmptyGroup, Title: "Grants to empty groups", Advice: "Revoke the grant, unless the group is about to be filled."},
}

func (r *Report) findingGroups() (groups []findingGroup) {
	for _, group := range findingKinds {
		group.Findings = slices.DeleteFunc(slices.Clone(r.Findings), func(f Finding) bool { return f.Kind != group.kind })
		if len(group.Findings) > 0 {
			groups = append(groups, group)
		}
	}
	return groups
}

type findings []Finding

func (f *findings) add(kind, domainID string, a access.Actor, format string, args ...any) {
	*f = append(*f, Finding{Kind: kind, Domain: domainID, ActorType: a.Type, ActorID: a.ID, Message: fmt.Sprintf(format, args...)})
}

func describe(b inventory.Bundle) string {
	switch {
	case b.Type == iomete.DomainBundle:
		return "the domain"
	case b.Namespace.Name != "":
		return fmt.Sprintf("the namespace %.255q", b.Namespace.Name)
	}
	return fmt.Sprintf("the bundle %.255q", b.Name)
}

func (r *Report) findings() []Finding {
	var all findings
	for _, d := range r.inst.Domains {
		r.findMissingInDomain(&all, d)
		if r.opts.State != nil {
			r.findUnmanagedInDomain(&all, d)
		}
		r.findInGrants(&all, d)
	}
	if r.opts.State != nil {
		r.findUnmanagedGroupMembers(&all)
	}
	// A data policy is in no domain and holds no permission, so either filter lets none of its findings through.
	if len(r.opts.Domains) == 0 && r.opts.Permission == "" {
		for _, p := range r.shownPolicies() {
			r.findInPolicy(&all, p)
		}
	}
	slices.SortStableFunc(all, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Domain, b.Domain), cmp.Compare(a.ActorType, b.ActorType), cmp.Compare(a.ActorID, b.ActorID))
	})
	return all
}

func (r *Report) findMissingInDomain(all *findings, d inventory.Domain) {
	for _, b := range d.Bundles {
		if r.inst.Missing[b.Owner] {
			all.add(MissingOwner, d.ID, b.Owner, "The %s owns %s, but does not exist. Whoever gets that name next will own it.", b.Owner, describe(b))
		}
	}
	// Without the list of users, only some of the members have been looked up.
	if r.opts.Permission != "" || r.opts.DomainsOnly && r.opts.User == "" {
		return
	}
	for _, a := range d.Members {
		if r.inst.Missing[a] {
			all.add(MissingActor, d.ID, a, "The %s does not exist, but is still a member of the domain.", a)
		}
	}
}

func (r *Report) findInGrants(all *findings, d inventory.Domain) {
	members := r.membersOf(d)
	judged := map[access.Actor]bool{}
	for g := range grantsOf(d) {
		if !g.Hidden && r.matching(g.Permissions).Empty() {
			continue
		}
		a, on := g.actor, describe(*g.bundle)
		usernames, complete := r.inst.UsersOf(a)
		switch {
		case r.inst.Missing[a]:
			all.add(MissingActor, d.ID, a, "The %s does not exist, but still has a grant on %s: %s. Whoever gets that name next will hold it.", a, on, g.ActorGrants)
		case complete && len(usernames) == 0 && !r.mayHaveSubGroups(a):
			all.add(EmptyGroup, d.ID, a, "The %s has a grant on %s, but nobody is in it.", a, on)
		case members != nil && !judged[a]:
			judged[a] = true
			r.findOutsiders(all, d, a, members)
		}
		if r.opts.State != nil {
			r.findUnmanagedGrant(all, g)
		}
	}
}

// mayHaveSubGroups reports whether an actor is a group that may have people in sub-groups, whom no route lists.
func (r *Report) mayHaveSubGroups(a access.Actor) bool {
	return a.Type == access.Group && r.inst.Groups[a.ID].MayHaveSubGroups()
}

// membersOf returns a domain's members and the people in its member groups, or nil if they are not all known.
func (r *Report) membersOf(d inventory.Domain) map[access.Actor]bool {
	if !d.MembersRead {
		return nil
	}
	members := map[access.Actor]bool{}
	for _, a := range d.Members {
		usernames, complete := r.inst.UsersOf(a)
		if !complete && r.opts.User == "" {
			return nil
		}
		members[a] = true
		for _, name := range usernames {
			members[access.Actor{Type: access.User, ID: name}] = true
		}
	}
	return members
}

func (r *Report) findOutsiders(all *findings, d inventory.Domain, a access.Actor, members map[access.Actor]bool) {
	if members[a] {
		return
	}
	var outsiders []access.Actor
	usernames, _ := r.inst.UsersOf(a)
	for _, name := range usernames {
		if user := (access.Actor{Type: access.User, ID: name}); !members[user] {
			outsiders = append(outsiders, user)
		}
	}
	if len(outsiders) == 0 {
		return
	}
	message := fmt.Sprintf("The %s has a grant in the domain, but is not a member of it, directly or through a group.", a)
	if a.Type == access.Group {
		message = fmt.Sprintf("The %s has a grant in the domain, but is not a member of it. Nor are these of its people: %s.", a, access.Name(outsiders))
	}
	if slices.ContainsFunc(d.Members, r.mayHaveSubGroups) {
		message += " A membership through a sub-group in the directory would not show."
	}
	all.add(NotAMember, d.ID, a, "%s", message)
}
