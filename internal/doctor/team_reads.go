package doctor

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

// teamArea is a part of the provider that many do without, so that nothing about it fails an installation.
type teamArea struct {
	what  string // that is managed in it
	role  string // the admin role that this takes
	paths []string
}

var (
	namespaceArea = teamArea{what: "namespaces", role: iomete.AdminRole, paths: []string{
		"/api/v2/admin/namespaces", "/api/v3/domains/{}/namespaces", "/api/v2/domains/{}/namespaces/{}",
	}}
	groupArea   = teamArea{what: "groups", role: iomete.IdentityRole, paths: []string{"/api/v1/admin/identity", "/api/v1/groups"}}
	catalogArea = teamArea{what: "catalog grants", role: iomete.DataSecurityRole, paths: []string{"/api/v1/admin/spark/settings/catalogs"}}
	policyArea  = teamArea{what: "data access policies", role: iomete.DataSecurityRole, paths: []string{"/api/v1/admin/data-security"}}

	teamAreas = []teamArea{namespaceArea, groupArea, catalogArea, policyArea}
)

func isTeamRoute(path string) bool {
	return slices.ContainsFunc(teamAreas, func(area teamArea) bool {
		return slices.ContainsFunc(area.paths, func(prefix string) bool { return strings.HasPrefix(routeKey(path), prefix) })
	})
}

// noteMissingRoles says in one check what the user's admin roles do not allow. Reading cannot tell, since any admin may read groups.
func (d *doctor) noteMissingRoles() {
	var needs []string
	for _, role := range []string{iomete.IdentityRole, iomete.DataSecurityRole} {
		var areas []string
		for _, area := range teamAreas {
			if area.role == role && !slices.Contains(d.roles, role) {
				areas = append(areas, area.what)
			}
		}
		if len(areas) > 0 {
			needs = append(needs, strings.Join(areas, " or ")+" without "+role)
		}
	}
	if len(needs) > 0 {
		d.say(Note, "other admin roles", "the token cannot manage %s", strings.Join(needs, ", nor "))
	}
}

func readInArea[T any](d *doctor, area teamArea, name string, candidates []T, try func(T) error) {
	replies, err := trySamples(d, candidates, try)
	c := checkOfRead("read "+name, err, replies)
	switch {
	case c.Status == Unchecked && !slices.Contains(d.roles, area.role):
		c.explained = d.rolesKnown // by the check of the roles
	case failure.Is(err, failure.Forbidden):
		c.Status, c.Detail = Note, fmt.Sprintf("access is denied though the user has %s, so %s cannot be managed", area.role, area.what)
	case c.Status == Failed && slices.ContainsFunc(replies, isRouteMissing):
		c = Check{Status: Note, Name: c.Name, Detail: "the installation lacks the route, so managing " + area.what + " may not work", observed: replies}
	case c.Status == Failed:
		c.Status = Warning
		c = c.withRemedy(c.Remedy+" Managing "+area.what+" may not work.", "Managing "+area.what+" may not work.")
	}
	d.add(c.in(readGroup))
}

func (d *doctor) checkTeamReads(ctx context.Context) {
	d.checkNamespaceReads(ctx)
	d.checkGroupReads(ctx)
	d.checkCatalogReads(ctx)
	d.checkPolicyReads(ctx)
}

func (d *doctor) checkNamespaceReads(ctx context.Context) {
	readInArea(d, namespaceArea, "all namespaces", once, func(struct{}) error { return nonEmpty(d.client.AllNamespaces(ctx)) })
	readInArea(d, namespaceArea, "assigned namespaces", d.domains, func(id string) error { return nonEmpty(d.client.DomainNamespaces(ctx, id)) })
	for _, o := range d.traffic.on("GET /api/v3/domains/{}/namespaces") {
		switch {
		case worked(o):
			d.settle(namespacesV3, "exist")
			d.answerFromAssignments(parse(o.Body).entries())
		case isWebPage(o) && o.Succeeded():
			d.settle(namespacesV3, "a web page")
		case isRouteMissing(o):
			d.settle(namespacesV3, fmt.Sprint(o.Status))
		}
	}
	if answer := d.answers[namespacesV3]; answer != "" && answer != "exist" {
		d.say(Note, "data planes", "there are none before IOMETE 4.0, so namespaces work only on %q", iomete.DefaultDataPlane)
	}
}

func (d *doctor) answerFromAssignments(rows []value) {
	if slices.ContainsFunc(rows, func(row value) bool { return !row.has("dataPlane") }) {
		d.settle(dataPlaneField, "can be absent")
	} else if len(rows) > 0 {
		d.settle(dataPlaneField, "present")
	}
}

func (d *doctor) checkGroupReads(ctx context.Context) {
	var groups []iomete.Group
	readInArea(d, groupArea, "group list", once, func(struct{}) (err error) {
		groups, err = d.client.AllGroups(ctx)
		return nonEmpty(groups, err)
	})
	readInArea(d, groupArea, "one group", groups, func(g iomete.Group) error {
		_, err := d.client.Group(ctx, g.Name)
		return emptyIfGone(err)
	})
	readInArea(d, groupArea, "group members", groups, func(g iomete.Group) error {
		return emptyIfGone(nonEmpty(d.client.GroupMembers(ctx, g.Name)))
	})
	// Few groups have a role, and the entries are those of the user's roles, so an empty list will do.
	readInArea(d, groupArea, "group's roles", groups, func(g iomete.Group) error {
		_, err := d.client.GroupAdminRoles(ctx, g.Name)
		return emptyIfGone(err)
	})
}

func (d *doctor) checkCatalogReads(ctx context.Context) {
	readInArea(d, catalogArea, "catalogs", once, func(struct{}) error { return nonEmpty(d.client.Catalogs(ctx)) })
	var granted []catalogGrant
	readInArea(d, catalogArea, "domain's catalogs", d.domains, func(id string) error {
		names, err := d.client.DomainCatalogs(ctx, id)
		for _, name := range names {
			granted = append(granted, catalogGrant{domain: id, catalog: name})
		}
		return nonEmpty(names, err)
	})
	readInArea(d, catalogArea, "catalog's domains", granted, func(g catalogGrant) error {
		has, err := d.client.HasCatalog(ctx, g.domain, g.catalog)
		if err == nil && !has {
			return errEmpty // every domain may read the default catalog, with no grant
		}
		return emptyIfGone(err)
	})
}

type catalogGrant struct{ domain, catalog string }

func (d *doctor) checkPolicyReads(ctx context.Context) {
	var ids []string
	readInArea(d, policyArea, "data access policies", once, func(struct{}) error {
		policies, err := d.client.DataPolicies(ctx, datapolicy.AccessPolicy)
		for _, p := range policies {
			ids = append(ids, p.ID)
		}
		return nonEmpty(policies, err)
	})
	readInArea(d, policyArea, "one data access policy", ids, func(id string) error {
		replies, err := d.traffic.during(func() error {
			_, err := d.client.DataPolicy(ctx, datapolicy.AccessPolicy, id)
			return err
		})
		if err == nil && len(replies) > 0 {
			d.settle(policyByID, worksOrStatus(replies[0]))
		}
		return emptyIfGone(err)
	})
}

func worksOrStatus(o rest.Observation) string {
	if worked(o) {
		return "works"
	} else if o.Succeeded() {
		return "a web page"
	}
	return fmt.Sprint(o.Status)
}
