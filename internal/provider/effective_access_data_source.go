package provider

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

type effectiveAccessModel struct {
	BundleID    types.String  `tfsdk:"bundle_id"`
	Username    types.String  `tfsdk:"username"`
	Permissions types.Map     `tfsdk:"permissions"`
	Sources     []sourceModel `tfsdk:"sources"`
	IsOwner     types.Bool    `tfsdk:"is_owner"`
	AdminRoles  []string      `tfsdk:"admin_roles"`
}

type sourceModel struct {
	ActorType   access.ActorType   `tfsdk:"actor_type"`
	ActorID     string             `tfsdk:"actor_id"`
	Permissions access.Permissions `tfsdk:"permissions"`
}

func effectiveAccessDataSource() datasource.DataSource {
	return &dataSource[effectiveAccessModel]{
		typeName: "iomete_effective_access",
		doc: "What one user can do on one bundle, and through which group.\n\n" +
			"~> **This is the least that the user can do, not the most.** `permissions` does not include what comes from owning the " +
			"bundle or from an admin role, so check `is_owner` and `admin_roles` too. It cannot see roles on resource groups " +
			"(IOMETE 4.0.2), data access policies, or parent groups that the server does not list among the user's. Nor does it " +
			"check domain membership, without which a grant may do nothing.",
		attributes: map[string]schema.Attribute{
			"bundle_id":   argument(validBundleID, "The bundle's id."),
			"username":    argument(validActorName, "The username, in any case."),
			"permissions": mapResult(namesType, "What is granted to the user and to the user's groups, together. "+permissionsDoc),
			"sources": listResult("Each actor that gives the user something: the user first, then the groups by name.", map[string]schema.Attribute{
				"actor_type":  textResult("`USER` or `GROUP`."),
				"actor_id":    textResult("The username or group name."),
				"permissions": mapResult(namesType, "What is granted to this actor."),
			}),
			"is_owner":    boolResult("Whether the bundle's owner is the user or one of the user's groups."),
			"admin_roles": namesResult("The user's admin roles, such as `DOMAIN_MANAGER`, with those that come through a group."),
		},
		read: func(ctx context.Context, c *iomete.Client, m *effectiveAccessModel) (_, err error) {
			return nil, m.read(ctx, c)
		},
	}
}

func (m *effectiveAccessModel) read(ctx context.Context, c *iomete.Client) error {
	bundleID, user := m.BundleID.ValueString(), access.NewActor(access.User, m.Username.ValueString())
	groups, err := c.GroupsOfUser(ctx, user.ID)
	if err != nil {
		return err
	}
	if m.AdminRoles, err = c.UserAdminRoles(ctx, user.ID); err != nil {
		return err
	}
	bundle, err := c.Bundle(ctx, bundleID, "")
	if err != nil {
		return err
	}
	actors := []access.Actor{user}
	for _, name := range groups {
		actors = append(actors, access.NewActor(access.Group, name))
	}
	held, err := c.GrantsOfActors(ctx, bundleID, actors)
	// A partial answer would let a check pass that should fail.
	if err = cmp.Or(err, held.HiddenWarning(bundle.String())); err != nil {
		return err
	}

	inst := inventory.Installation{Domains: []inventory.Domain{{ID: bundle.Domain, Bundles: []inventory.Bundle{{Bundle: bundle, Held: held}}}}}
	for _, name := range groups {
		inst.AddGroupMember(name, user.ID)
	}
	var all access.Permissions
	m.Sources, m.IsOwner = []sourceModel{}, types.BoolValue(false)
	for _, s := range effective.Of(inst).SourcesOf(user.ID) {
		if s.Kind == effective.Ownership {
			m.IsOwner = types.BoolValue(true)
		} else {
			all, m.Sources = all.Union(s.Permissions), append(m.Sources, sourceModel{s.Actor.Type, s.Actor.ID, s.Permissions})
		}
	}
	m.Permissions = permissionsValue(all, types.Map{})
	return nil
}
