package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
)

type domainMemberResource struct{}

type domainMemberModel struct {
	ID        types.String `tfsdk:"id"`
	DomainID  types.String `tfsdk:"domain_id"`
	ActorType types.String `tfsdk:"actor_type"`
	ActorID   types.String `tfsdk:"actor_id"`
}

func (m domainMemberModel) actor() access.Actor { return actorOf(m.ActorType, m.ActorID) }

func (domainMemberResource) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		Type:       kind.DomainMember,
		DeleteVerb: "end",
		Schema: schema.Schema{
			MarkdownDescription: "One user's or group's membership of a domain. It grants no permission and leaves other members alone. " +
				"Managing it needs the admin role `DOMAIN_MANAGER`.\n\n" +
				"**Make everyone who gets a grant a member too**, because a grant may do nothing without membership. " +
				"The [API assumptions](../guides/api-assumptions.md#evidence) say what is known.",
			Attributes: map[string]schema.Attribute{
				"id":         computedID("The import id: `<domain_id>/<actor_type>/<actor_id>`."),
				"domain_id":  replacingAttribute(validDomainID, "The domain's id."),
				"actor_type": replacingAttribute(validActorType, kind.ActorTypeDoc),
				"actor_id":   replacingAttribute(validActorName, kind.ActorNameDoc, sameActor("actor_type")),
			},
		},
	}
}

func (domainMemberResource) Describe(m domainMemberModel) plancheck.Object {
	a := m.actor()
	id := kind.DomainMember.ActorID(m.DomainID.ValueString(), a)
	return plancheck.Object{
		Name:   fmt.Sprintf("the membership of %s in %s", a, domainName(m.DomainID.ValueString())),
		ID:     id,
		Key:    id,
		Parent: plancheck.Domain.Named(m.DomainID.ValueString()),
		Actors: map[access.Actor]path.Path{a: path.Root("actor_id")},
	}
}

func (domainMemberResource) Create(ctx context.Context, call lifecycle.Call, m domainMemberModel) (domainMemberModel, error) {
	return m, partialIfUnconfirmed(call.Client.AddMember(ctx, m.DomainID.ValueString(), m.actor()))
}

func (domainMemberResource) Read(ctx context.Context, call lifecycle.Call, m domainMemberModel) (domainMemberModel, error) {
	isMember, err := call.Client.IsMember(ctx, m.DomainID.ValueString(), m.actor())
	if err == nil && !isMember {
		return m, lifecycle.ErrGone
	}
	return m, err
}

func (domainMemberResource) Delete(ctx context.Context, call lifecycle.Call, m domainMemberModel) (domainMemberModel, error) {
	return m, call.Client.RemoveMember(ctx, m.DomainID.ValueString(), m.actor())
}

func domainMemberList() list.ListResource {
	return domainContentsList(kind.DomainMember, "Lists the members of domains", inventory.Request{Members: true}, func(d inventory.Domain) (all []listed) {
		for _, a := range d.Members {
			all = append(all, listed{id: kind.DomainMember.ActorID(d.ID, a), name: d.ID + "/" + a.String(), fill: fromID(domainMemberResource{})})
		}
		return all
	})
}
