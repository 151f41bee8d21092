package provider

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/reconcile"
)

type permissionResource struct{ identified }

var (
	_ resource.ResourceWithImportState    = (*permissionResource)(nil)
	_ resource.ResourceWithIdentity       = (*permissionResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*permissionResource)(nil)
	_ resource.ResourceWithValidateConfig = (*permissionResource)(nil)
)

type permissionModel struct {
	ID          types.String `tfsdk:"id"`
	BundleID    types.String `tfsdk:"bundle_id"`
	ActorType   types.String `tfsdk:"actor_type"`
	ActorID     types.String `tfsdk:"actor_id"`
	Permissions types.Map    `tfsdk:"permissions"`
}

func (m permissionModel) actor() access.Actor { return actorOf(m.ActorType, m.ActorID) }
func (m permissionModel) id() string          { return access.ScopedID(m.BundleID.ValueString(), m.actor()) }

func (m permissionModel) grants() access.Grants {
	return access.Grants{m.actor(): permissionsOf(m.Permissions)}
}

func (m permissionModel) String() string {
	return fmt.Sprintf("the grant to %s on %s", m.actor(), bundleName(m.BundleID))
}

// holding returns m as it is when the actor holds p.
func (m permissionModel) holding(p access.Permissions) permissionModel {
	m.ID, m.Permissions = types.StringValue(m.id()), permissionsValue(p, m.Permissions)
	return m
}

const permissionsDoc = "A map from an asset type, such as `DOMAIN`, `COMPUTE` or `SPARK_JOB`, to a set of permission names."

func (r *permissionResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "All that one user or group holds on one bundle. What the actor is given by hand shows in the next plan, " +
			"and the apply revokes it. Other actors are left alone.\n\nIf the actor already has a grant on the bundle, creation fails " +
			"and prints the `import` block. Do not use it beside an `iomete_bundle_policy` on the same bundle, except for the bundle's owner.",
		Attributes: map[string]schema.Attribute{
			"id":         computedID("The import id: `<bundle_id>/<actor_type>/<actor_id>`."),
			"bundle_id":  fixed(validBundleID, "A domain's `bundle_id`, or a bundle's `id`."),
			"actor_type": fixed(validActorType, actorTypeDoc),
			"actor_id":   fixed(validActorName, actorNameDoc, sameActor("actor_type")),
			"permissions": schema.MapAttribute{
				Required: true, ElementType: namesType,
				MarkdownDescription: permissionsDoc + " An empty set or map means that the actor holds nothing.",
			},
		},
	}
}

func (r *permissionResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	var permissions types.Map
	if at := path.Root("permissions"); ok(&resp.Diagnostics, req.Config.GetAttribute(ctx, at, &permissions)) {
		validatePermissions(&resp.Diagnostics, at, permissions)
	}
}

func (r *permissionResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	replacing := r.beginPlan(ctx, req, resp) != ""
	if !r.worthChecking(req) {
		return
	}
	before, after := planned[permissionModel](ctx, req, &resp.Diagnostics)
	added := permissionsOf(after.Permissions).Minus(permissionsOf(before.Permissions))
	r.checkNames(ctx, &resp.Diagnostics, path.Root("permissions"), keptOn(after.BundleID, replacing), after.actor(), added)
	if req.State.Raw.IsNull() {
		r.checkActor(ctx, &resp.Diagnostics, path.Root("actor_id"), after.actor())
	}
}

func (r *permissionResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var m permissionModel
	diags := &resp.Diagnostics
	if !ok(diags, req.Plan.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	claim := r.claim(m.id())
	defer claim.Unlock()
	if claim.taken(diags, m.String()) {
		return
	}
	var outcome reconcile.Outcome
	have, err := r.client.Holding(ctx, m.BundleID.ValueString(), m.actor())
	if have.Holds() {
		err = failure.Errorf(failure.Exists, "the actor already holds %s there. Nothing was written", have)
	} else if err == nil {
		outcome, err = r.reconcile(ctx, diags, m, have)
	}
	switch {
	case failure.Is(err, failure.Exists):
		fail(diags, "create "+m.String(), err, r.importAdvice(m.id()))
		return
	case err != nil && !outcome.Wrote:
		fail(diags, "create "+m.String(), err)
		return
	case err != nil:
		fail(diags, "create "+m.String(), err, taintAdvice)
	}
	claim.created = true
	ok(diags, resp.State.Set(ctx, m.holding(outcome.Held[m.actor()].Permissions)), r.identity.set(ctx, resp.Identity, m.id()))
}

func (r *permissionResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var m permissionModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &m)) || !ok(diags, r.identity.set(ctx, resp.Identity, m.id())) || !r.canRefresh(diags) {
		return
	}
	a, believed := m.actor(), m.grants()
	have, err := r.client.Refresh(ctx, m.BundleID.ValueString(), a)
	if !found(ctx, resp, m.String(), r.unlessFlagOff(ctx, err, believed)) {
		return
	}
	held := iomete.Holdings{a: have}.Believing(believed)
	warn(diags, held.HiddenWarning(m.BundleID.ValueString()))
	// A grant that is meant to hold nothing is not gone when it does.
	if meantEmpty := !m.Permissions.IsNull() && believed[a].Empty(); !have.Holds() && !meantEmpty {
		resp.State.RemoveResource(ctx)
	} else if now := held[a].Permissions; m.Permissions.IsNull() || !now.Equal(believed[a]) {
		diags.Append(resp.State.Set(ctx, m.holding(now))...)
	}
}

func (r *permissionResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var before, m permissionModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &before), req.Plan.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	now, err := r.change(ctx, diags, before, m)
	if err != nil {
		fail(diags, "update "+m.String(), err)
	}
	ok(diags, resp.State.Set(ctx, now), r.identity.set(ctx, resp.Identity, m.id()))
}

func (r *permissionResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var m permissionModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	claim := r.claim(m.id())
	defer claim.Unlock()
	if claim.created { // it is another block's now
		return
	}
	now, err := r.change(ctx, diags, m, m.holding(nil))
	if err = r.unlessFlagOff(ctx, err, m.grants()); err != nil && !failure.Is(err, failure.NotFound) {
		fail(diags, "revoke "+m.String(), err)
		diags.Append(resp.State.Set(ctx, now)...)
	}
}

// change moves the server from whatever it holds now to after, and returns the state that results.
func (r *permissionResource) change(ctx context.Context, diags *diag.Diagnostics, before, after permissionModel) (permissionModel, error) {
	have, err := r.client.Holding(ctx, after.BundleID.ValueString(), after.actor())
	if err != nil {
		return before, err
	}
	if have.Hidden {
		have.Permissions = permissionsOf(before.Permissions)
	}
	outcome, err := r.reconcile(ctx, diags, after, have)
	return after.holding(outcome.Held[after.actor()].Permissions), err
}

func (r *permissionResource) reconcile(ctx context.Context, diags *diag.Diagnostics, m permissionModel, have iomete.Holding) (reconcile.Outcome, error) {
	outcome, err := reconcile.Grants(ctx, r.client, m.BundleID.ValueString(), iomete.Holdings{m.actor(): have}, m.grants())
	warn(diags, outcome.Warnings...)
	return outcome, err
}

// unlessFlagOff keeps a domain's bundle from passing for gone while the feature flag merely hides it.
func (r *run) unlessFlagOff(ctx context.Context, err error, believed access.Grants) error {
	if !failure.Is(err, failure.NotFound) {
		return err
	}
	for _, p := range believed {
		if len(p[access.DomainAsset]) > 0 {
			return cmp.Or(r.client.RequireFlag(ctx), err)
		}
	}
	return err
}
