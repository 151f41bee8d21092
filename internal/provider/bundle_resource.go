package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

type bundleResource struct{ identified }

var (
	_ resource.ResourceWithImportState = (*bundleResource)(nil)
	_ resource.ResourceWithIdentity    = (*bundleResource)(nil)
	_ resource.ResourceWithModifyPlan  = (*bundleResource)(nil)
)

type bundleModel struct {
	ID          types.String `tfsdk:"id"`
	DomainID    types.String `tfsdk:"domain_id"`
	Name        types.String `tfsdk:"name"`
	Description types.String `tfsdk:"description"`
	Owner       types.Object `tfsdk:"owner"`
}

func (m *bundleModel) bundle() iomete.Bundle {
	return iomete.Bundle{
		ID: m.ID.ValueString(), Domain: m.DomainID.ValueString(), Name: m.Name.ValueString(),
		Description: m.Description.ValueString(), Owner: ownerOf(m.Owner),
	}
}

// take copies what the server holds, and keeps m's spelling where it means the same.
func (m *bundleModel) take(b iomete.Bundle) {
	m.ID, m.DomainID, m.Name = types.StringValue(b.ID), types.StringValue(b.Domain), types.StringValue(b.Name)
	m.Description, m.Owner = textValue(b.Description, m.Description), ownerValue(b.Owner, m.Owner)
}

func bundleName(nameOrID types.String) string {
	return fmt.Sprintf("the bundle %q", nameOrID.ValueString())
}

func (r *bundleResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "A resource bundle: a set of assets, such as computes and jobs, that are granted together. " +
			"Assets are put into it in the console.\n\nDestroying it archives it, which IOMETE refuses while it still holds assets.",
		Attributes: map[string]schema.Attribute{
			"id":          computedID("The bundle's id, for `bundle_id` elsewhere."),
			"domain_id":   fixed(validDomainID, "The domain that it belongs to."),
			"name":        fixed(validName, "Its name, which is unique in the domain."),
			"description": schema.StringAttribute{Optional: true, MarkdownDescription: "What the bundle is for."},
			"owner":       ownerAttribute,
		},
	}
}

func (r *bundleResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	r.beginPlan(ctx, req, resp)
	if r.worthChecking(req) {
		before, after := planned[bundleModel](ctx, req, &resp.Diagnostics)
		r.checkOwner(ctx, &resp.Diagnostics, ownerOf(before.Owner), ownerOf(after.Owner), false)
	}
}

func (r *bundleResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var m bundleModel
	diags := &resp.Diagnostics
	if !ok(diags, req.Plan.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	claim := r.claim(m.DomainID.ValueString() + " " + m.Name.ValueString())
	defer claim.Unlock()
	if claim.taken(diags, bundleName(m.Name)) {
		return
	}
	got, warning, err := r.client.CreateBundle(ctx, m.bundle())
	warn(diags, warning)
	switch action := "create " + bundleName(m.Name); {
	case failure.Is(err, failure.Exists):
		fail(diags, action, err, r.importAdvice(got.ID))
		return
	case got.ID == "":
		fail(diags, action, err)
		return
	case err != nil:
		fail(diags, action, err, taintAdvice)
	}
	claim.created = true
	m.take(got)
	ok(diags, resp.State.Set(ctx, m), r.identity.set(ctx, resp.Identity, got.ID))
}

func (r *bundleResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var m bundleModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &m)) || !ok(diags, r.identity.set(ctx, resp.Identity, m.ID.ValueString())) || !r.canRefresh(diags) {
		return
	}
	b, err := r.client.Bundle(ctx, m.ID.ValueString(), m.DomainID.ValueString())
	if !found(ctx, resp, bundleName(m.ID), err) {
		return
	}
	if b.Type == iomete.DomainBundle {
		diags.AddError(summaryImportID, fmt.Sprintf("This is the own bundle of %s, which comes and goes with the domain. "+
			"Import the domain as iomete_domain, and use its bundle_id.", domainName(b.Domain)))
		return
	}
	m.take(b)
	diags.Append(resp.State.Set(ctx, m)...)
}

func (r *bundleResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var m bundleModel
	diags := &resp.Diagnostics
	if !ok(diags, req.Plan.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	got, warning, err := r.client.UpdateBundle(ctx, m.bundle())
	warn(diags, warning)
	if err != nil {
		fail(diags, "update "+bundleName(m.Name), err)
	}
	if got.ID != "" {
		m.take(got)
		ok(diags, resp.State.Set(ctx, m), r.identity.set(ctx, resp.Identity, got.ID))
	}
}

func (r *bundleResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var m bundleModel
	if !ok(&resp.Diagnostics, req.State.Get(ctx, &m)) || !r.ready(&resp.Diagnostics) {
		return
	}
	if err := r.client.ArchiveBundle(ctx, m.bundle()); err != nil {
		fail(&resp.Diagnostics, "archive "+bundleName(m.Name), err)
	}
}
