package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/reconcile"
)

type policyResource struct{ identified }

var (
	_ resource.ResourceWithImportState    = (*policyResource)(nil)
	_ resource.ResourceWithIdentity       = (*policyResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*policyResource)(nil)
	_ resource.ResourceWithValidateConfig = (*policyResource)(nil)
)

func (r *policyResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	const entry = " to its permissions: a map from an asset type to a set of names."
	resp.Schema = schema.Schema{
		MarkdownDescription: "Every grant on one bundle. A grant made by hand shows in the next plan, and the apply revokes it. " +
			"The bundle's owner is left alone unless it is listed.\n\n" +
			"Nothing is revoked that a plan did not show: on a bundle that already has grants, creation fails and prints the `import` block, " +
			"and an apply stops if it finds a grant that is newer than its plan. Destroying the policy revokes what it lists.\n\n" +
			"A policy holds at most 10,000 permission names. Beyond that, grant to groups or use `iomete_bundle_permission`.",
		Attributes: map[string]schema.Attribute{
			"id":        computedID("The import id, which is `bundle_id`."),
			"bundle_id": fixed(validBundleID, "A domain's `bundle_id`, or a bundle's `id`."),
			"users":     schema.MapAttribute{Optional: true, ElementType: permissionsType, MarkdownDescription: "A map from a username, in any case," + entry},
			"groups":    schema.MapAttribute{Optional: true, ElementType: permissionsType, MarkdownDescription: "A map from an exact group name" + entry},
		},
	}
}

func (r *policyResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var m policyModel
	diags := &resp.Diagnostics
	if !ok(diags, req.Plan.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	id, want := m.BundleID.ValueString(), m.grants()
	claim := r.claim(id)
	defer claim.Unlock()
	if claim.taken(diags, m.String()) {
		return
	}
	var outcome reconcile.Outcome
	have, err := r.governed(ctx, id, want)
	if holders := have.Holders(); err == nil && len(holders) > 0 {
		err = failure.Errorf(failure.Exists, "the bundle already has grants to %s. Nothing was written, "+
			"because a plan must show whatever the policy revokes", access.Name(holders))
	} else if err == nil {
		outcome, err = r.enforce(ctx, diags, id, have, want)
	}
	switch {
	case failure.Is(err, failure.Exists) && !outcome.Wrote:
		fail(diags, "create "+m.String(), err, r.importAdvice(id))
		return
	case err != nil && !outcome.Wrote:
		fail(diags, "create "+m.String(), err)
		return
	case err != nil:
		fail(diags, "create "+m.String(), err, taintAdvice)
	}
	claim.created = true
	ok(diags, resp.State.Set(ctx, m.holding(outcome.Held)), r.identity.set(ctx, resp.Identity, id))
}

func (r *policyResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var m policyModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &m)) || !ok(diags, r.identity.set(ctx, resp.Identity, m.ID.ValueString())) || !r.canRefresh(diags) {
		return
	}
	id, believed := m.BundleID.ValueString(), m.grants()
	have, err := r.governed(ctx, id, believed)
	if !found(ctx, resp, m.String(), r.unlessFlagOff(ctx, err, believed)) {
		return
	}
	warn(diags, have.Believing(believed).HiddenWarning(id))
	now := m.holding(have)
	if imported := len(believed) == 0; imported && !fitsPolicy(diags, now.grants()) {
		return
	}
	if !now.Users.Equal(m.Users) || !now.Groups.Equal(m.Groups) {
		diags.Append(resp.State.Set(ctx, now)...)
	}
}

func (r *policyResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var before, m policyModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &before), req.Plan.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	id, believed := m.BundleID.ValueString(), before.grants()
	want := withoutAnything(believed)
	maps.Copy(want, m.grants())
	have, err := r.governed(ctx, id, want)
	if err != nil {
		fail(diags, "update "+m.String(), err)
		return
	}
	outcome := reconcile.Outcome{Held: have.Believing(believed)}
	if err = allSeen(have, believed, want); err == nil {
		outcome, err = r.enforce(ctx, diags, id, have, want)
	}
	if err != nil {
		fail(diags, "update "+m.String(), err)
	}
	ok(diags, resp.State.Set(ctx, m.holding(outcome.Held)), r.identity.set(ctx, resp.Identity, id))
}

func (r *policyResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var m policyModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	id, believed := m.BundleID.ValueString(), m.grants()
	claim := r.claim(id)
	defer claim.Unlock()
	if claim.created { // it is another block's now
		return
	}
	have, err := r.client.HoldingsOf(ctx, id, access.Actors(believed))
	if err == nil {
		outcome, want := reconcile.Outcome{Held: have.Believing(believed)}, withoutAnything(believed)
		if err = allSeen(have, believed, want); err == nil {
			outcome, err = reconcile.Grants(ctx, r.client, id, have, want)
		}
		m = m.holding(outcome.Held)
	}
	if err = r.unlessFlagOff(ctx, err, believed); err != nil && !failure.Is(err, failure.NotFound) {
		fail(diags, "revoke "+m.String(), err)
		diags.Append(resp.State.Set(ctx, m)...)
	}
}
