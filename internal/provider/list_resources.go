package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/report"
)

func domainList() list.ListResource {
	return &listResource{
		typeName: "iomete_domain", doc: "Lists every domain",
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, _ string) (all []listed, err error) {
			if err := c.RequireFlag(ctx); err != nil {
				return nil, err
			}
			inst, err := readManageable(ctx, c, diags, inventory.Request{Settings: true})
			for _, d := range inst.Domains {
				if d.Settings != nil {
					fill := edited(domainResource{}, func(m *domainModel) { m.take(*d.Settings) })
					all = append(all, listed{id: d.ID, name: d.Settings.Name, fill: fill})
				}
			}
			return all, err
		},
	}
}

func memberList() list.ListResource {
	return domainContentsList("domain_member", "Lists the members of domains", inventory.Request{Members: true}, func(d inventory.Domain) (all []listed) {
		for _, a := range d.Members {
			all = append(all, listed{id: access.ScopedID(d.ID, a), name: d.ID + "/" + a.String(), fill: fromID(memberResource{})})
		}
		return all
	})
}

func bundleList() list.ListResource {
	const doc = "Lists resource bundles, without those of namespaces,"
	return domainContentsList("bundle", doc, inventory.Request{Bundles: true}, func(d inventory.Domain) (all []listed) {
		for _, b := range d.Bundles {
			if b.IsResource {
				fill := edited(bundleResource{}, func(m *bundleModel) { m.take(b.Bundle) })
				all = append(all, listed{id: b.ID, name: d.ID + "/" + b.Name, fill: fill})
			}
		}
		return all
	})
}

func permissionList() list.ListResource {
	return &listResource{
		typeName: "iomete_bundle_permission", doc: "Lists the grants on one bundle",
		scope:    "bundle_id",
		argument: schema.StringAttribute{Required: true, Validators: validBundleID.validators(), MarkdownDescription: "The bundle's id."},
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, bundleID string) (all []listed, err error) {
			held, gaps, err := inventory.ReadBundle(ctx, c, bundleID)
			warnOfGaps(diags, gaps)
			report.Warnings(diags, held.HiddenWarning(c.BundleName(bundleID)))
			for _, a := range held.Holders() {
				fill := edited(bundlePermissionResource{}, func(m *bundlePermissionModel) { *m = m.holding(held[a].Permissions) })
				all = append(all, listed{id: access.ScopedID(bundleID, a), name: a.String(), fill: fill})
			}
			return all, err
		},
	}
}
