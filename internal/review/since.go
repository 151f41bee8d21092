package review

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

// compare finds the changes. It first takes out of both inventories whatever only one of them knows.
func (r *Report) compare(e *Earlier) error {
	before, after := e.installation(r.inst), r.inst.Clone()
	if err := cmp.Or(r.checkInstallation(e, before), r.checkUserFilterOfRelease020(e)); err != nil {
		return err
	}
	if e.isOfRelease020() {
		r.noteOnChanges("The earlier review is of release 0.2.0, which saved no data policies, members of domains or catalogs, so those are not compared. " +
			"Nor did it save its filters, which are taken to be the same.")
	}
	r.alignPolicies(e, &before, &after)
	r.alignDomains(e, &before, &after)
	r.alignUsers(e, &before, &after)
	r.alignGroups(&before, &after)
	before.DropInheritedRoles()
	after.DropInheritedRoles()

	doubts := r.newDoubts(e, before)
	was := effective.Snapshot{Installation: before, At: cmp.Or(e.about.Time, r.opts.Now)}
	is := effective.Snapshot{Installation: after, At: r.opts.Now}
	notes := effective.EachChange(was, is, func(c effective.Change, causes []effective.Object) {
		if r.opts.User == "" || c.User == r.opts.User {
			r.Changes.Add(doubts.apply(c, causes))
		}
	})
	r.notesOnChanges = append(r.notesOnChanges, notes...)
	r.noteManagers()
	r.noteUnlistedGroups(e)
	return nil
}

// noteManagers keeps a revocation from passing for the end of an admin's access.
func (r *Report) noteManagers() {
	var managers []string
	for c := range r.Changes.All() {
		if c.IsLossOnABundle() && slices.Contains(r.inst.Users[c.User].AdminRoles, iomete.AdminRole) {
			managers = append(managers, c.User)
		}
	}
	if len(managers) > 0 {
		r.noteOnChanges("Whatever they have lost, these people have the role %s, and can do all that an owner can: %s.", iomete.AdminRole, someOf(slices.Compact(managers)))
	}
}

// noteUnlistedGroups names the groups whose grants give no rows, although their sub-groups may have people.
func (r *Report) noteUnlistedGroups(e *Earlier) {
	var names []string
	for _, g := range slices.Concat(e.groups, convert(r.savedGroups(), r.saveGroup)) {
		if (inventory.Group{Origin: g.Origin}).MayHaveSubGroups() && len(g.Members) == 0 {
			names = append(names, strconv.Quote(g.Name))
		}
	}
	if slices.Sort(names); len(names) > 0 {
		r.noteOnChanges("IOMETE lists nobody in these synced groups, so what has changed for the people in their sub-groups does not show: %s.", someOf(slices.Compact(names)))
	}
}

func (r *Report) noteOnChanges(format string, args ...any) {
	r.notesOnChanges = append(r.notesOnChanges, fmt.Sprintf(format, args...))
}

// totals never says that nothing has changed where it could not look.
func (r *Report) totals() string {
	switch {
	case !r.Changes.Empty():
		return r.Changes.Totals()
	case len(r.notesOnChanges)+len(r.LeftOut)+len(r.opts.Since.leftOut) > 0:
		return "Nobody's access has changed, as far as the two reviews can be compared."
	}
	return "Nobody's access has changed."
}

func (r *Report) alignPolicies(e *Earlier, before, after *inventory.Installation) {
	unread := slices.Compact(slices.Sorted(slices.Values(slices.Concat(before.UnreadKinds, after.UnreadKinds))))
	dropped := unread
	switch {
	case e.isOfRelease020(), r.opts.Permission != "":
		dropped, unread = datapolicy.Kinds, nil
	case slices.Contains(unread, datapolicy.AccessPolicy):
		dropped, unread = datapolicy.Kinds, nil
		r.noteOnChanges("Access to data is not compared, because one of the two reviews could not read the data access policies.")
	case len(unread) > 0:
		r.noteOnChanges("The %s policies are not compared, because one of the two reviews could not read them.", english.List(english.Each(unread)))
	}
	for _, inst := range []*inventory.Installation{before, after} {
		inst.UnreadKinds = unread
		inst.DataPolicies = slices.DeleteFunc(inst.DataPolicies, func(p datapolicy.Policy) bool { return slices.Contains(dropped, p.Kind) })
	}
	hasValidity := func(p datapolicy.Policy) bool { return p.Validity != datapolicy.Validity{} }
	if e.about.Time.IsZero() && slices.ContainsFunc(before.DataPolicies, hasValidity) {
		r.noteOnChanges("The earlier review was printed without its time, so a data policy that has started or ended since then shows no change. --out saves the time.")
	}
}

func (r *Report) alignDomains(e *Earlier, before, after *inventory.Installation) {
	var withoutMembers, withoutCatalogs []string
	for _, pair := range [][2]*inventory.Installation{{before, after}, {after, before}} {
		for i := range pair[0].Domains {
			d := &pair[0].Domains[i]
			other := cmp.Or(pair[1].FindDomain(d.ID), d)
			switch {
			case e.isOfRelease020(), r.opts.Permission != "":
				d.Members, d.Catalogs = nil, nil
			case !d.MembersRead || !other.MembersRead:
				d.Members, d.Catalogs, withoutMembers = nil, nil, append(withoutMembers, d.ID) // a catalog reaches people through membership
			case !d.CatalogsRead || !other.CatalogsRead:
				d.Catalogs, withoutCatalogs = nil, append(withoutCatalogs, d.ID)
			}
		}
	}
	note := func(what string, ids []string) {
		if len(ids) > 0 {
			r.noteOnChanges("One of the two reviews lacks the %s of these domains, so those are not compared: %s.", what, someOf(slices.Compact(slices.Sorted(slices.Values(ids)))))
		}
	}
	note("members and catalogs", withoutMembers)
	note("catalogs", withoutCatalogs)
}
