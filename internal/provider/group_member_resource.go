package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	listschema "github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

type groupMemberResource struct{}

var _ interface {
	lifecycle.ServerChecker[groupMemberModel]
	lifecycle.DestroyChecker[groupMemberModel]
} = groupMemberResource{}

type groupMemberModel struct {
	ID       types.String `tfsdk:"id"`
	Group    types.String `tfsdk:"group"`
	Username types.String `tfsdk:"username"`
}

func userNamed(name types.String) access.Actor {
	return access.NewActor(access.User, name.ValueString())
}

func (groupMemberResource) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		Type:       kind.GroupMember,
		DeleteVerb: "end",
		Schema: schema.Schema{
			MarkdownDescription: "One user's membership of a group. It leaves the other members alone. " +
				"Managing it needs the admin role `IAM_MANAGER`.\n\n" +
				"If the group comes from LDAP or an identity provider, the plan warns, because the next sync may undo the change.",
			Attributes: map[string]schema.Attribute{
				"id":       computedID("The import id: `<group>/<username>`."),
				"group":    replacingAttribute(validActorName, kind.GroupNameDoc),
				"username": replacingAttribute(validUsername, kind.UsernameDoc, planWith(sameUser)),
			},
		},
	}
}

// sameUser keeps the state's spelling where only the case of a username changed.
func sameUser(_ context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
	if known(req.StateValue, req.PlanValue) && userNamed(req.StateValue) == userNamed(req.PlanValue) {
		resp.PlanValue = req.StateValue
	}
}

func (groupMemberResource) Describe(m groupMemberModel) plancheck.Object {
	user, group := userNamed(m.Username), access.NewActor(access.Group, m.Group.ValueString())
	id := kind.GroupMember.ID(group.ID, user.ID)
	return plancheck.Object{
		Name:   fmt.Sprintf("the membership of %s in the group %q", user, group.ID),
		ID:     id,
		Key:    id,
		Parent: plancheck.Group.Named(m.Group.ValueString()),
		Actors: map[access.Actor]path.Path{user: path.Root("username"), group: path.Root("group")},

		NeedsActors: true,
	}
}

func (groupMemberResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[groupMemberModel]) {
	if change.Action == lifecycle.Create && known(change.After.Group) {
		warnIfSynced(ctx, call, change.After.Group.ValueString())
	}
}

func (groupMemberResource) CheckDestroy(ctx context.Context, call lifecycle.Call, m groupMemberModel) {
	warnIfSynced(ctx, call, m.Group.ValueString())
}

func (groupMemberResource) Create(ctx context.Context, call lifecycle.Call, m groupMemberModel) (groupMemberModel, error) {
	return m, partialIfUnconfirmed(call.Client.AddGroupMember(ctx, m.Group.ValueString(), m.Username.ValueString()))
}

func (groupMemberResource) Read(ctx context.Context, call lifecycle.Call, m groupMemberModel) (groupMemberModel, error) {
	isMember, err := call.Client.IsGroupMember(ctx, m.Group.ValueString(), m.Username.ValueString())
	if err == nil && !isMember {
		return m, lifecycle.ErrGone
	}
	return m, err
}

func (groupMemberResource) Delete(ctx context.Context, call lifecycle.Call, m groupMemberModel) (groupMemberModel, error) {
	return m, call.Client.RemoveGroupMember(ctx, m.Group.ValueString(), m.Username.ValueString())
}

func groupMemberList() list.ListResource {
	return &listResource{
		of: kind.GroupMember, doc: "Lists the members of one group",
		scope:    "group",
		argument: listschema.StringAttribute{Required: true, Validators: validActorName.validators(), MarkdownDescription: kind.GroupNameDoc},
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, group string) (all []listed, err error) {
			usernames, leftOut, err := inventory.ReadGroupMembers(ctx, c, group)
			report.Warnings(diags, leftOutWarning(leftOut))
			for _, name := range usernames {
				all = append(all, listed{id: kind.GroupMember.ID(group, name), name: name, fill: fromID(groupMemberResource{})})
			}
			return all, err
		},
	}
}
