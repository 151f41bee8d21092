package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

type memberResource struct{ identified }

var (
	_ resource.ResourceWithImportState = (*memberResource)(nil)
	_ resource.ResourceWithIdentity    = (*memberResource)(nil)
	_ resource.ResourceWithModifyPlan  = (*memberResource)(nil)
)

type memberModel struct {
	ID        types.String `tfsdk:"id"`
	DomainID  types.String `tfsdk:"domain_id"`
	ActorType types.String `tfsdk:"actor_type"`
	ActorID   types.String `tfsdk:"actor_id"`
}

func (m memberModel) actor() access.Actor { return actorOf(m.ActorType, m.ActorID) }
func (m memberModel) id() string          { return access.ScopedID(m.DomainID.ValueString(), m.actor()) }

func (m memberModel) String() string {
	return fmt.Sprintf("the membership of %s in %s", m.actor(), domainName(m.DomainID.ValueString()))
}

func (r *memberResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "One user's or group's membership of a domain. It grants no permission and leaves other members alone. " +
			"Managing it needs the admin role `DOMAIN_MANAGER`.\n\n" +
			"**Make everyone who gets a grant a member too.** The vendor's guide says that grants replace membership, but the vendor's " +
			"own tests add the member first, and note that a grant does nothing without it. They show this for users; " +
			"that a group can be a member is inferred.",
		Attributes: map[string]schema.Attribute{
			"id":         computedID("The import id: `<domain_id>/<actor_type>/<actor_id>`."),
			"domain_id":  fixed(validDomainID, "The domain's id."),
			"actor_type": fixed(validActorType, actorTypeDoc),
			"actor_id":   fixed(validActorName, actorNameDoc, sameActor("actor_type")),
		},
	}
}

func (r *memberResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	r.beginPlan(ctx, req, resp)
	if r.worthChecking(req) && req.State.Raw.IsNull() {
		_, m := planned[memberModel](ctx, req, &resp.Diagnostics)
		r.checkActor(ctx, &resp.Diagnostics, path.Root("actor_id"), m.actor())
	}
}

func (r *memberResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var m memberModel
	diags := &resp.Diagnostics
	if !ok(diags, req.Plan.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	claim := r.claim(m.id())
	defer claim.Unlock()
	if claim.taken(diags, m.String()) {
		return
	}
	switch err := r.client.AddMember(ctx, m.DomainID.ValueString(), m.actor()); {
	case failure.Is(err, failure.Exists):
		fail(diags, "create "+m.String(), err, r.importAdvice(m.id()))
		return
	case failure.Is(err, failure.Unconfirmed, failure.MembersLost):
		fail(diags, "create "+m.String(), err, taintAdvice)
	case err != nil:
		fail(diags, "create "+m.String(), err)
		return
	}
	claim.created, m.ID = true, types.StringValue(m.id())
	ok(diags, resp.State.Set(ctx, m), r.identity.set(ctx, resp.Identity, m.id()))
}

func (r *memberResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var m memberModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &m)) || !ok(diags, r.identity.set(ctx, resp.Identity, m.id())) || !r.canRefresh(diags) {
		return
	}
	isMember, err := r.client.IsMember(ctx, m.DomainID.ValueString(), m.actor())
	if found(ctx, resp, m.String(), err) && !isMember {
		resp.State.RemoveResource(ctx)
	}
}

// Update is never planned: every argument replaces the resource.
func (r *memberResource) Update(context.Context, resource.UpdateRequest, *resource.UpdateResponse) {}

func (r *memberResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var m memberModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	claim := r.claim(m.id())
	defer claim.Unlock()
	if claim.created { // it is another block's now
		return
	}
	if err := r.client.RemoveMember(ctx, m.DomainID.ValueString(), m.actor()); err != nil {
		fail(diags, "end "+m.String(), err)
	}
}
