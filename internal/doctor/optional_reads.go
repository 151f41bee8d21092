package doctor

import (
	"context"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/iomete"
)

func managing(what, role string) area {
	return area{role: role, loss: "Managing " + what + " may not work."}
}

// Many users do without these parts of the provider.
var (
	namespaceArea  = managing("namespaces", iomete.AdminRole)
	groupArea      = managing("groups", iomete.IdentityRole)
	catalogArea    = managing("catalog grants", iomete.DataSecurityRole)
	dataPolicyArea = managing("data policies", iomete.DataSecurityRole)
)

// noteMissingRoles says in one check what the user's admin roles do not allow. Reading cannot tell, since any admin may read groups.
func (d *doctor) noteMissingRoles() {
	var needs []string
	if !slices.Contains(d.roles, iomete.IdentityRole) {
		needs = append(needs, "groups without "+iomete.IdentityRole)
	}
	if !slices.Contains(d.roles, iomete.DataSecurityRole) {
		needs = append(needs, "catalog grants or data policies without "+iomete.DataSecurityRole)
	}
	if len(needs) > 0 {
		d.say(Note, "other admin roles", "the token cannot manage %s", strings.Join(needs, ", nor "))
	}
}

func (d *doctor) checkNamespaceReads(ctx context.Context) {
	read(d, namespaceArea, "all namespaces", once, func(struct{}) error { return nonEmpty(d.client.AllNamespaces(ctx)) })
	read(d, namespaceArea, "assigned namespaces", d.domains, func(id string) error { return nonEmpty(d.client.DomainNamespaces(ctx, id)) })
	for _, o := range d.traffic.on("GET /api/v3/domains/{domain}/namespaces") {
		if worked(o) {
			d.settle(namespacesV3, "exist")
			d.answerFromAssignments(parse(o.Body).entries())
		}
		d.settle(namespacesV3, absence(o))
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
	read(d, groupArea, "group list", once, func(struct{}) (err error) {
		groups, err = d.client.AllGroups(ctx)
		return nonEmpty(groups, err)
	})
	read(d, groupArea, "one group", groups, func(g iomete.Group) error {
		_, err := d.client.Group(ctx, g.Name)
		return emptyIfGone(err)
	})
	read(d, groupArea, "group members", groups, func(g iomete.Group) error {
		return emptyIfGone(nonEmpty(d.client.GroupMembers(ctx, g.Name)))
	})
	// Few groups have a role, and the entries are those of the user's roles, so an empty list will do.
	read(d, groupArea, "group's roles", groups, func(g iomete.Group) error {
		_, err := d.client.GroupAdminRoles(ctx, g.Name)
		return emptyIfGone(err)
	})
}

func (d *doctor) checkCatalogReads(ctx context.Context) {
	read(d, catalogArea, "catalogs", once, func(struct{}) error { return nonEmpty(d.client.Catalogs(ctx)) })
	var granted []catalogGrant
	read(d, catalogArea, "domain's catalogs", d.domains, func(id string) error {
		names, err := d.client.DomainCatalogs(ctx, id)
		for _, name := range names {
			granted = append(granted, catalogGrant{domain: id, catalog: name})
		}
		return nonEmpty(names, err)
	})
	read(d, catalogArea, "catalog's domains", granted, func(g catalogGrant) error {
		has, err := d.client.HasCatalog(ctx, g.domain, g.catalog)
		if err == nil && !has {
			return errEmpty // every domain may read the default catalog, with no grant
		}
		return emptyIfGone(err)
	})
}

type catalogGrant struct{ domain, catalog string }
