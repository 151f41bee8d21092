package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
)

func namespaceList() list.ListResource {
	const doc = "Lists the namespaces that are assigned to domains"
	return domainContentsList("domain_namespace", doc, inventory.Request{Namespaces: true}, func(d inventory.Domain) (all []listed) {
		for _, ns := range d.Namespaces {
			id := lifecycle.JoinID(d.ID, ns.DataPlane, ns.Name)
			all = append(all, listed{id: id, name: id, fill: edited(namespaceResource{}, func(m *namespaceModel) { m.take(ns) })})
		}
		return all
	})
}

func catalogList() list.ListResource {
	const doc = "Lists the catalogs that are granted to domains"
	return domainContentsList("domain_catalog", doc, inventory.Request{Catalogs: true}, func(d inventory.Domain) (all []listed) {
		for _, name := range d.Catalogs {
			id := lifecycle.JoinID(d.ID, name)
			all = append(all, listed{id: id, name: id, fill: fromID(catalogResource{})})
		}
		return all
	})
}

func groupList() list.ListResource {
	return &listResource{
		typeName: "iomete_group", doc: "Lists the groups, without those that come from LDAP or an identity provider,",
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, _ string) (all []listed, err error) {
			groups, gaps, err := inventory.ReadLocalGroups(ctx, c)
			warnOfGaps(diags, gaps)
			for _, g := range groups {
				all = append(all, listed{id: g.Name, name: g.Name, fill: edited(groupResource{}, func(m *groupModel) { m.take(g) })})
			}
			return all, err
		},
	}
}

func groupMemberList() list.ListResource {
	return &listResource{
		typeName: "iomete_group_member", doc: "Lists the members of one group",
		scope:    "group",
		argument: schema.StringAttribute{Required: true, Validators: validActorName.validators(), MarkdownDescription: groupNameDoc},
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, group string) (all []listed, err error) {
			usernames, gaps, err := inventory.ReadGroupMembers(ctx, c, group)
			warnOfGaps(diags, gaps)
			for _, name := range usernames {
				all = append(all, listed{id: lifecycle.JoinID(group, name), name: name, fill: fromID(groupMemberResource{})})
			}
			return all, err
		},
	}
}

func dataPolicyList() list.ListResource {
	return &listResource{
		typeName: "iomete_data_access_policy", doc: "Lists every data access policy",
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, _ string) (all []listed, err error) {
			policies, gaps, err := inventory.ReadDataPolicies(ctx, c, datapolicy.AccessPolicy)
			warnOfGaps(diags, gaps)
			for _, p := range policies {
				all = append(all, listed{id: p.ID, name: p.Name, fill: edited(dataPolicyResource{}, func(m *dataPolicyModel) { m.take(p) })})
			}
			return all, err
		},
	}
}
