package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/lifecycle"
)

type memberResource struct{}

type memberModel struct {
	ID        types.String `tfsdk:"id"`
	DomainID  types.String `tfsdk:"domain_id"`
	ActorType types.String `tfsdk:"actor_type"`
	ActorID   types.String `tfsdk:"actor_id"`
}

func (m memberModel) actor() access.Actor { return actorOf(m.ActorType, m.ActorID) }

func (memberResource) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		TypeName: "iomete_domain_member",
		Identity: lifecycle.Identity{
			Parts:   []lifecycle.Part{domainIDPart, actorTypePart, actorIDPart},
			Example: "marketing-dept/USER/ana",
		},
		DeleteVerb: "end",
		Schema: schema.Schema{
			MarkdownDescription: "One user's or group's membership of a domain. It grants no permission and leaves other members alone. " +
				"Managing it needs the admin role `DOMAIN_MANAGER`.\n\n" +
				"**Make everyone who gets a grant a member too**, because a grant may do nothing without membership. " +
				"The [API assumptions](../guides/api-assumptions.md#evidence) say what is known.",
			Attributes: map[string]schema.Attribute{
				"id":         computedID("The import id: `<domain_id>/<actor_type>/<actor_id>`."),
				"domain_id":  replacingAttribute(validDomainID, "The domain's id."),
				"actor_type": replacingAttribute(validActorType, actorTypeDoc),
				"actor_id":   replacingAttribute(validActorName, actorNameDoc, sameActor("actor_type")),
			},
		},
	}
}

func (memberResource) Describe(m memberModel) lifecycle.Object {
	a := m.actor()
	id := lifecycle.JoinID(m.DomainID.ValueString(), string(a.Type), a.ID)
	return lifecycle.Object{
		Name:   fmt.Sprintf("the membership of %s in %s", a, domainName(m.DomainID.ValueString())),
		ID:     id,
		Key:    id,
		In:     lifecycle.Domain.Named(m.DomainID),
		Actors: map[access.Actor]path.Path{a: path.Root("actor_id")},
	}
}

func (memberResource) Create(ctx context.Context, call lifecycle.Call, m memberModel) (memberModel, error) {
	return m, partialIfUnconfirmed(call.Client.AddMember(ctx, m.DomainID.ValueString(), m.actor()))
}

func (memberResource) Read(ctx context.Context, call lifecycle.Call, m memberModel) (memberModel, error) {
	isMember, err := call.Client.IsMember(ctx, m.DomainID.ValueString(), m.actor())
	if err == nil && !isMember {
		return m, lifecycle.ErrGone
	}
	return m, err
}

func (memberResource) Delete(ctx context.Context, call lifecycle.Call, m memberModel) (memberModel, error) {
	return m, call.Client.RemoveMember(ctx, m.DomainID.ValueString(), m.actor())
}
