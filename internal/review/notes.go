package review

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

// StandingNote says what no token can show on any installation. It is part of every review.
const StandingNote = "People may be able to do more than this review shows. No token can show the owners of service accounts, who can act as them, " +
	"parent groups that the server does not list, or an admin whom it does not list with a role."

// rowsNote goes with the rows, which the page does not have.
var rowsNote = "Admin roles and data policies add no rows. A " + iomete.AdminRole + " can do all that an owner can. " +
	"For one database or table, run " + whoCan(datapolicy.Select) + "."

// mostNamed keeps a note short. The JSON has every group and policy.
const mostNamed = 20

// limits says what the review cannot show on this installation.
func (r *Report) limits(resourceGroupRolesOn bool, flagErr error) (notes []string) {
	note := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	user := access.NewActor(access.User, r.opts.User)
	note(r.inst.Missing[user], "The %s does not exist, and so has no access. The findings list whatever still has that name.", user)
	notes = append(notes, StandingNote)
	note(resourceGroupRolesOn, "Roles on resource groups are on. They give access beside the grants, and no token can show them.")
	note(flagErr != nil, "IOMETE did not say whether roles on resource groups are on. If they are, they give access that no token can show.")

	synced, unlisted := r.groupsWithSubGroups(), r.unlistedUsers()
	note(len(synced) > 0, "These groups are synced from a directory, and may have more people in sub-groups, whom IOMETE does not list: %s.", someOf(synced))
	note(len(unlisted) > 0, "IOMETE's list of users lacks %s, so it may lack other users too, and admins among them.", someOf(unlisted))

	var withRoles, tagged []string
	for _, p := range r.shownPolicies() {
		if names := unknowable(p); len(names) > 0 {
			withRoles = append(withRoles, fmt.Sprintf("%q names %s", p.Name, english.List(names)))
		}
		if p.Kind == datapolicy.TagAccessPolicy || p.Kind == datapolicy.TagMaskPolicy {
			tagged = append(tagged, strconv.Quote(p.Name))
		}
	}
	note(len(withRoles) > 0, "No token can show who is in a role or owns a table, so these policies may apply to anyone: %s.", someOf(withRoles))
	note(len(tagged) > 0, "No token can show which data has a tag, so these tag policies may allow, deny or mask any of it: %s.", someOf(tagged))
	if r.HiddenNamespaces != nil {
		notes = append(notes, failure.Sentence(r.HiddenNamespaces))
	}
	return notes
}

// accessGroups returns the groups that give any access, in order.
func (r *Report) accessGroups() []string {
	named := r.actorsInDomains()
	for _, p := range r.inst.DataPolicies {
		named = append(named, inventory.NamedBy(p)...)
	}
	givesAccess := map[access.Actor]bool{}
	for _, a := range named {
		givesAccess[a] = true
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(r.inst.Groups)), func(name string) bool {
		return !givesAccess[access.NewActor(access.Group, name)] && len(r.inst.Groups[name].AdminRoles) == 0
	})
}

// savedGroups adds the other groups of the one user, so that a later review can tell which the user has joined.
func (r *Report) savedGroups() []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.accessGroups(), r.groups))))
}

// groupsWithSubGroups puts first those that seem empty.
func (r *Report) groupsWithSubGroups() []string {
	names := slices.DeleteFunc(r.accessGroups(), func(name string) bool { return !r.inst.Groups[name].MayHaveSubGroups() })
	slices.SortStableFunc(names, func(a, b string) int {
		return min(len(r.inst.Groups[a].Members), 1) - min(len(r.inst.Groups[b].Members), 1)
	})
	return convert(names, strconv.Quote)
}

func (r *Report) unlistedUsers() []string {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(r.inst.Users)), func(name string) bool { return !r.inst.Users[name].Unlisted })
	return convert(names, strconv.Quote)
}

func someOf(names []string) string { return english.SomeOf(names, mostNamed) }
