package review

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

// requiredKeys lists, by format version, the keys without which a comparison would be wrong.
var requiredKeys = [formatVersion + 1][]string{
	{"access", "admins", "data_policies", "left_out"},
	{
		"access", "admins", "data_policies", "left_out", "format_version", "about",
		"mask_policies", "row_filter_policies", "tag_policies", "domains", "groups", "users", "missing",
	},
}

// check refuses a review that has lost a part, as by a filter in jq, because the loss would pass for gains.
func (e *Earlier) check(keys []string) error {
	if !slices.Contains(keys, "access") {
		return errNotAReview
	}
	version := e.formatVersion
	if slices.Contains(keys, "about") {
		version = max(version, 1)
	}
	for _, key := range requiredKeys[version] {
		if !slices.Contains(keys, key) {
			return fmt.Errorf("it lacks the key %q", key)
		}
	}
	if e.isOfRelease020() {
		e.about.Version, e.policies = "0.2.0", nil
		for i, l := range e.leftOut {
			e.leftOut[i].Part = partInRelease020(l.What)
		}
		return nil
	}
	if c := e.about.Counts; c.Access != e.rows || c.Admins != len(e.admins) || c.DataPolicies != len(e.policies) ||
		c.Domains != len(e.domains) || c.LeftOut != len(e.leftOut) {
		return errors.New("its lists do not have as many entries as it counts, so it has been edited")
	}
	kinds := append(convert(e.policies, func(p DataPolicy) string { return p.Kind }), e.about.UnreadPolicyKinds...)
	if slices.ContainsFunc(kinds, func(kind string) bool { return !slices.Contains(policyKinds, kind) }) {
		return errors.New("it has a data policy of an unknown kind")
	}
	unlisted := maps.Clone(e.bundles)
	for _, d := range e.domains {
		for _, b := range d.Bundles {
			delete(unlisted, b.ID)
		}
	}
	if len(unlisted) > 0 {
		return errors.New("its rows name a bundle that its domains lack")
	}
	return nil
}

func (e *Earlier) isOfRelease020() bool { return e.formatVersion == 0 }

func partInRelease020(what string) inventory.Part {
	switch {
	case what == "the data access policies":
		return inventory.DataPoliciesPart
	case strings.HasPrefix(what, "the admin"):
		return inventory.AdminsPart
	case what == "the members", what == "each domain's members":
		return inventory.MembersPart
	case strings.HasPrefix(what, "other domains"):
		return inventory.DomainsPart
	case strings.HasPrefix(what, "the domains themselves"):
		return inventory.DomainBundlesPart
	}
	return inventory.AnyPart
}

// name follows the word "since".
func (e *Earlier) name() string {
	if e.about.Time.IsZero() {
		return "the earlier review"
	}
	return "the review of " + timeWords(e.about.Time)
}

func timeWords(t time.Time) string { return t.UTC().Format("2 January 2006, 15:04 UTC") }

// mentions reports whether the review knew the user, or was made for that user.
func (e *Earlier) mentions(user string) bool {
	return e.people[user] || orEmpty(e.about.Filters.User) == user || slices.ContainsFunc(e.admins, func(a Admin) bool { return a.User == user })
}

// installation rebuilds the inventory that the review was made from. The present one says what release 0.2.0 did not: which bundle is whose.
func (e *Earlier) installation(now inventory.Installation) (inst inventory.Installation) {
	domains, groups := e.domains, e.groups
	if e.isOfRelease020() {
		domains, groups = e.domainsInRows(now), nil
	}
	inst.Domains = convert(domains, e.domain)
	inst.DataPolicies = convert(e.policies, DataPolicy.policy)
	inst.UnreadKinds = convert(e.about.UnreadPolicyKinds, func(kind string) datapolicy.Kind { return datapolicy.Kind(slices.Index(policyKinds, kind)) })
	for _, name := range slices.AppendSeq(slices.Clone(e.users), maps.Keys(e.people)) {
		inst.UpdateUser(name, func(u *inventory.User) { u.GroupsRead = e.about.Filters.User != nil })
	}
	for _, admin := range e.admins {
		inst.UpdateUser(admin.User, func(u *inventory.User) { u.AdminRoles = admin.Roles })
	}
	for _, saved := range groups {
		inst.UpdateGroup(saved.Name, func(g *inventory.Group) {
			g.Origin, g.MembersRead, g.AdminRoles = saved.Origin, saved.MembersRead, saved.AdminRoles
		})
		for _, name := range saved.Members {
			inst.AddGroupMember(saved.Name, name)
		}
	}
	for pair := range e.memberships {
		inst.AddGroupMember(pair[0], pair[1])
		inst.UpdateGroup(pair[0], func(g *inventory.Group) { g.MembersRead = g.MembersRead || e.isOfRelease020() })
	}
	for _, a := range e.missing {
		inst.MarkMissing(a)
	}
	return inst
}

func (e *Earlier) domain(saved savedDomain) inventory.Domain {
	d := inventory.Domain{
		ID: saved.ID, Catalogs: saved.Catalogs, CatalogsRead: saved.Catalogs != nil, MembersRead: saved.Members != nil,
		Members: saved.Members,
	}
	d.Bundles = convert(saved.Bundles, func(saved savedBundle) inventory.Bundle {
		b := inventory.Bundle{Held: iomete.BundleGrants{}, Namespace: iomete.Namespace{Name: saved.Namespace}}
		b.ID, b.Domain, b.Name, b.Type, b.Owner = saved.ID, d.ID, saved.Name, saved.Type, saved.Owner
		if inRows := e.bundles[b.ID]; inRows != nil {
			for actor, permissions := range inRows.grants {
				b.Held[actor] = iomete.ActorGrants{Permissions: access.NewPermissions(permissions)}
			}
		}
		return b
	})
	return d
}
