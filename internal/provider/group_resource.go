package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

type groupResource struct{}

var _ interface {
	lifecycle.ServerChecker[groupModel]
	lifecycle.DestroyChecker[groupModel]
} = groupResource{}

type groupModel struct {
	ID          types.String `tfsdk:"id"`
	Name        types.String `tfsdk:"name"`
	Description types.String `tfsdk:"description"`
}

// fromAPI copies what the server holds. A description that it does not show stays as it is.
func (m *groupModel) fromAPI(g iomete.Group) {
	if g.Description != nil {
		m.Description = textValue(*g.Description, m.Description)
	}
}

func (groupResource) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		Type:     kind.Group,
		FreeText: []string{"description"},
		Schema: schema.Schema{
			MarkdownDescription: "A group of users that is kept in IOMETE. Add its members with `iomete_group_member`. " +
				"Managing it needs the admin role `IAM_MANAGER`. A group that comes from LDAP or an identity provider needs no resource: " +
				"just use its name.\n\nDestroying or renaming a group ends all its memberships and takes away its admin roles.",
			Attributes: map[string]schema.Attribute{
				"id":   computedID("The import id, which is the name."),
				"name": replacingAttribute(validActorName, kind.GroupNameDoc),
				"description": schema.StringAttribute{
					Optional: true, MarkdownDescription: "What the group is for. IOMETE cannot change it later, so the plan refuses a change.",
				},
			},
		},
	}
}

func (groupResource) Describe(m groupModel) plancheck.Object {
	name := m.Name.ValueString()
	return plancheck.Object{Name: fmt.Sprintf("the group %q", name), ID: name, Key: name, Provides: []plancheck.Parent{plancheck.Group.Named(m.Name.ValueString())}}
}

// CheckOnServer refuses a new description, since only a replacement could store it.
func (groupResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[groupModel]) {
	name, want := change.After.Name.ValueString(), change.After.Description
	if change.Action != lifecycle.Update || want.IsUnknown() || want.ValueString() == change.Before.Description.ValueString() {
		return
	}
	at := path.Root("description")
	switch g, err := call.Client.Group(ctx, name); {
	case err != nil:
		report.Failure(call.Diagnostics, fmt.Sprintf("read the group %q", name), err)
	case g.Description == nil:
		call.Diagnostics.AddAttributeWarning(at, string(failure.GroupFixed), fmt.Sprintf("IOMETE cannot update a group, and does not show "+
			"the description of %q. The new description goes into the state only.", name))
	case !access.SameText(*g.Description, want.ValueString()):
		call.Diagnostics.AddAttributeError(at, string(failure.GroupFixed), fmt.Sprintf("IOMETE cannot update the group %q, and replacing it "+
			"would drop its members and admin roles.\n\n%s\n\n"+
			`To replace it all the same, run "terraform taint" on it and on each of its members, because -replace is refused like an update. `+
			`To destroy everything, run "terraform destroy -refresh=false".`, name, keepDescription(*g.Description)))
	}
}

func keepDescription(description string) string {
	return "Keep the description that it has:\n\n  description = " + plancheck.QuoteHCL(description)
}

func (groupResource) CheckDestroy(ctx context.Context, call lifecycle.Call, m groupModel) {
	name := m.Name.ValueString()
	warnIfSynced(ctx, call, name)
	usernames, _ := call.Client.GroupMembers(ctx, name) // failing to find out blocks nothing
	var members []access.Actor
	for _, username := range usernames {
		members = append(members, access.NewActor(access.User, username))
	}
	if len(members) > 0 {
		call.Warn(failure.Errorf(failure.GroupNotEmpty, "destroying the group %q ends the membership of %s, "+
			"and takes away all that they hold through it", name, access.Name(members)).
			WithRemedy("If that is meant, there is nothing to do. Otherwise keep the resource with its present name."))
	}
}

func warnIfSynced(ctx context.Context, call lifecycle.Call, group string) {
	if call.Client.IsSyncedGroup(ctx, group) {
		call.Warn(failure.Errorf(failure.GroupSynced, "the group %q is synced from LDAP or an identity provider, so the next sync may undo this change", group).
			WithRemedy("Make the change in the directory instead."))
	}
}

func (groupResource) Create(ctx context.Context, call lifecycle.Call, m groupModel) (groupModel, error) {
	name := m.Name.ValueString()
	err := call.Client.CreateGroup(ctx, name, m.Description.ValueString())
	if !failure.Is(err, failure.Conflict) {
		return m, partialIfUnconfirmed(err)
	}
	// The group is ours, but with another description: IOMETE can revive a deleted group of the same name.
	if g, readErr := call.Client.Group(ctx, name); readErr == nil && g.Description != nil {
		m.fromAPI(g)
		err = failure.Errorf(failure.GroupFixed, "IOMETE created the group with another description, and cannot update it").
			WithRemedy(keepDescription(*g.Description))
	}
	return m, lifecycle.Partial(err)
}

func (groupResource) Read(ctx context.Context, call lifecycle.Call, m groupModel) (groupModel, error) {
	g, err := call.Client.Group(ctx, m.Name.ValueString())
	m.fromAPI(g)
	return m, err
}

func (groupResource) Delete(ctx context.Context, call lifecycle.Call, m groupModel) (groupModel, error) {
	return m, call.Client.DeleteGroup(ctx, m.Name.ValueString())
}

func groupList() list.ListResource {
	return &listResource{
		of: kind.Group, doc: "Lists the groups, without those that come from LDAP or an identity provider,",
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, _ string) (all []listed, err error) {
			groups, leftOut, err := inventory.ReadLocalGroups(ctx, c)
			report.Warnings(diags, leftOutWarning(leftOut))
			for _, g := range groups {
				all = append(all, listed{id: g.Name, name: g.Name, fill: edited(groupResource{}, func(m *groupModel) { m.fromAPI(g) })})
			}
			return all, err
		},
	}
}
