package review

import (
	"cmp"
	"fmt"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
)

// fewPeople is how many of a group's people are named wherever the group is. Its own entry names them all.
const fewPeople = 6

type pageDomain struct {
	inventory.Domain
	Owner   *pageActor
	People  int
	Others  pageActors // the members who hold and own nothing
	Bundles []pageBundle
}

type pageBundle struct {
	Title  string
	Owner  *pageActor // nil if it is the domain's
	Grants []pageGrant
}

// pageGrant is all who hold the same on one bundle.
type pageGrant struct {
	Holders     pageActors
	Permissions []pagePermissions
}

type pagePermissions struct {
	AssetType string // empty where the bundle's title says it
	Names     []string
}

// pageActors has the groups and the users apart, because each group takes a line.
type pageActors struct{ Groups, Users []pageActor }

type pageActor struct {
	Name    string
	Missing bool
	Group   *pageGroup
}

type pageGroup struct {
	inventory.Group
	Name, Anchor string
	Few          []string // all its people, unless they are many
}

// actorIndex links each group to its entry.
type actorIndex struct {
	*Report
	groups map[string]*pageGroup
}

func (r *Report) pageDomains() (domains []pageDomain, groups []pageGroup) {
	index := actorIndex{Report: r, groups: map[string]*pageGroup{}}
	for i, name := range r.accessGroups() {
		g := pageGroup{Group: r.inst.Groups[name], Name: name, Anchor: fmt.Sprint("group-", i+1)}
		g.MembersRead = g.MembersRead || r.opts.User != ""
		if len(g.Members) <= fewPeople {
			g.Few = g.Members
		}
		groups, index.groups[name] = append(groups, g), &g
	}
	for _, d := range r.inst.Domains {
		if shown := index.domain(d); r.opts.User == "" || shown.People > 0 || len(shown.Bundles) > 0 {
			domains = append(domains, shown)
		}
	}
	return domains, groups
}

func (x actorIndex) actor(a access.Actor) *pageActor {
	shown := &pageActor{Name: a.ID, Missing: x.inst.Missing[a]}
	if a.Type == access.Group {
		shown.Group = cmp.Or(x.groups[a.ID], &pageGroup{Name: a.ID})
	}
	return shown
}

func (all *pageActors) add(a *pageActor) {
	if a.Group != nil {
		all.Groups = append(all.Groups, *a)
	} else {
		all.Users = append(all.Users, *a)
	}
}

func (x actorIndex) domain(d inventory.Domain) pageDomain {
	shown, owner := pageDomain{Domain: d}, d.Own().Owner
	if owner.ID != "" {
		shown.Owner = x.actor(owner)
	}
	hasAccess := map[access.Actor]bool{}
	for _, b := range d.Bundles {
		bundle := pageBundle{Title: bundleTitle(d, b), Grants: x.grants(b, hasAccess)}
		if b.Owner != owner {
			bundle.Owner = x.actor(b.Owner)
		}
		if hasAccess[b.Owner] = x.concerns(b.Owner); len(bundle.Grants) > 0 || bundle.Owner != nil && hasAccess[b.Owner] {
			shown.Bundles = append(shown.Bundles, bundle)
		}
	}
	for _, a := range x.shownMembers(d) {
		if !hasAccess[a] {
			hasAccess[a] = true
			shown.Others.add(x.actor(a))
		}
	}
	people := map[string]bool{}
	for a, counts := range hasAccess {
		if usernames, _ := x.inst.UsersOf(a); counts {
			for _, name := range usernames {
				people[name] = true
			}
		}
	}
	shown.People = len(people)
	return shown
}

func bundleTitle(d inventory.Domain, b inventory.Bundle) string {
	switch {
	case b.ID == d.Own().ID:
		return "The domain itself"
	case b.Namespace.Name != "":
		return "Namespace " + b.Namespace.Name
	case d.HasTwin(b):
		return "Bundle " + b.Name + " (" + b.ID + ")"
	}
	return "Bundle " + b.Name
}

func (x actorIndex) grants(b inventory.Bundle, hasAccess map[access.Actor]bool) (grants []pageGrant) {
	position := map[string]int{}
	for _, a := range b.Held.Holders() {
		held := b.Held[a].Permissions
		key := fmt.Sprintf("%q", map[string][]string(held))
		if _, isKnown := position[key]; !isKnown {
			position[key] = len(grants)
			grants = append(grants, pageGrant{Permissions: convert(held.AssetTypes(), func(assetType string) pagePermissions {
				if assetType == access.DomainAsset || len(held) == 1 && b.Namespace.Name != "" {
					return pagePermissions{Names: held[assetType]}
				}
				return pagePermissions{AssetType: assetWords(assetType), Names: held[assetType]}
			})})
		}
		hasAccess[a] = true
		grants[position[key]].Holders.add(x.actor(a))
	}
	return grants
}
