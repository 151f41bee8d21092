package provider

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/lifecycle"
)

const usernameDoc = "The username of a person or service account, in any case."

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
		TypeName: "iomete_group_member",
		Identity: lifecycle.Identity{
			Parts: []lifecycle.Part{
				{Name: "group", Doc: groupNameDoc, Check: access.CheckName},
				{Name: "username", Doc: usernameDoc, Check: checkNameWithoutSlash},
			},
			Example: "marketing-analysts/ana",
			Split:   splitAtLastSlash,
		},
		DeleteVerb: "end",
		Schema: schema.Schema{
			MarkdownDescription: "One user's membership of a group. It leaves the other members alone. " +
				"Managing it needs the admin role `IAM_MANAGER`.\n\n" +
				"If the group comes from LDAP or an identity provider, the plan warns, because the next sync may undo the change.",
			Attributes: map[string]schema.Attribute{
				"id":       computedID("The import id: `<group>/<username>`."),
				"group":    replacingAttribute(validActorName, groupNameDoc),
				"username": replacingAttribute(validUsername, usernameDoc, sameUser{}),
			},
		},
	}
}

func splitAtLastSlash(id string) []string {
	if i := strings.LastIndex(id, "/"); i >= 0 {
		return []string{id[:i], id[i+1:]}
	}
	return []string{id}
}

// sameUser keeps the state's spelling where only the case of a username changed.
type sameUser struct{}

func (sameUser) Description(context.Context) string { return "A username's case does not count." }

func (s sameUser) MarkdownDescription(ctx context.Context) string { return s.Description(ctx) }

func (sameUser) PlanModifyString(_ context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
	if known(req.StateValue, req.PlanValue) && userNamed(req.StateValue) == userNamed(req.PlanValue) {
		resp.PlanValue = req.StateValue
	}
}

func (groupMemberResource) Describe(m groupMemberModel) lifecycle.Object {
	user, group := userNamed(m.Username), access.NewActor(access.Group, m.Group.ValueString())
	id := lifecycle.JoinID(group.ID, user.ID)
	return lifecycle.Object{
		Name:   fmt.Sprintf("the membership of %s in the group %q", user, group.ID),
		ID:     id,
		Key:    id,
		In:     lifecycle.Group.Named(m.Group),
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
