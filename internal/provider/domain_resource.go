package provider

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
)

const domainTimeout = 10 * time.Minute

type domainResource struct{ identified }

var (
	_ resource.ResourceWithImportState = (*domainResource)(nil)
	_ resource.ResourceWithIdentity    = (*domainResource)(nil)
	_ resource.ResourceWithModifyPlan  = (*domainResource)(nil)
)

func (r *domainResource) Schema(ctx context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "A domain: one tenant of IOMETE. It starts with no grants. Managing it needs the admin role `DOMAIN_MANAGER`.\n\n" +
			"~> **The id of a deleted domain can never be used again.** So `deletion_protection` is on by default. " +
			"To stop managing a domain without deleting it, use a `removed` block with `destroy = false`.",
		Attributes: map[string]schema.Attribute{
			"id": fixed(validDomainID, "Up to 36 lower-case letters, digits, `-` and `_`."),
			"name": schema.StringAttribute{
				Optional: true, Computed: true, Validators: validName.alone(),
				MarkdownDescription: "The name that the console shows. Defaults to `id`.",
			},
			"description": schema.StringAttribute{Optional: true, MarkdownDescription: "What the domain is for."},
			"color_hex":   schema.StringAttribute{Optional: true, MarkdownDescription: "The domain's colour in the console, such as `#2F6FEB`."},
			"owner":       ownerAttribute,
			"private": schema.BoolAttribute{
				Optional: true, Computed: true, Default: booldefault.StaticBool(false),
				MarkdownDescription: "Create the domain as private, which needs IOMETE 4.0.3 and its feature flag. " +
					"A later change is refused at plan. Defaults to `false`.",
			},
			"deletion_protection": schema.BoolAttribute{
				Optional: true, Computed: true, Default: booldefault.StaticBool(true),
				MarkdownDescription: "Fail any plan that destroys or replaces the domain. To lift it, apply `false` first. Defaults to `true`.",
			},
			"bundle_id": schema.StringAttribute{
				Computed: true, MarkdownDescription: "The domain's own bundle, on which `DOMAIN` permissions are granted.",
				PlanModifiers: []planmodifier.String{stringplanmodifier.UseNonNullStateForUnknown()},
			},
			"timeouts": timeouts.Attributes(ctx, timeouts.Opts{
				Create: true, CreateDescription: "How long the creation may take. Defaults to `10m`.",
				Read: true, ReadDescription: "How long a refresh may take. Defaults to `10m`.",
				Update: true, UpdateDescription: "How long an update may take. Defaults to `10m`.",
				Delete: true, DeleteDescription: "How long to wait for the domain's workloads to stop. Defaults to `10m`.",
			}),
		},
	}
}

func (r *domainResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var m domainModel
	diags := &resp.Diagnostics
	if !ok(diags, req.Plan.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	ctx, cancel := within(ctx, diags, m.Timeouts.Create)
	defer cancel()
	id := m.ID.ValueString()
	bundleID, warning, err := r.client.CreateDomain(ctx, m.domain())
	if failure.Is(err, failure.Exists, failure.Unconfirmed) {
		fail(diags, "create "+domainName(id), err, r.importAdvice(id))
		return
	} else if err != nil {
		fail(diags, "create "+domainName(id), err)
		return
	}
	// An error here would taint the domain, and its replacement would burn the id.
	if warning != nil {
		diags.AddWarning(explain(fmt.Errorf("%s was created, but a later step failed: %w", domainName(id), warning),
			"It is in the state as planned. The next plan shows what is left to do."))
	}
	m.BundleID = textValue(bundleID, types.StringNull())
	ok(diags, resp.State.Set(ctx, m), r.identity.set(ctx, resp.Identity, id))
}

func (r *domainResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	var m domainModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &m)) || !ok(diags, r.identity.set(ctx, resp.Identity, m.ID.ValueString())) || !r.canRefresh(diags) {
		return
	}
	ctx, cancel := within(ctx, diags, m.Timeouts.Read)
	defer cancel()
	d, err := r.client.Domain(ctx, m.ID.ValueString())
	if !found(ctx, resp, domainName(m.ID.ValueString()), err) {
		return
	}
	if d.Private == nil && m.Private.ValueBool() {
		warn(diags, failure.Errorf(failure.Unconfirmed, "IOMETE does not say whether %s is private. Check it in the console", domainName(d.ID)))
	}
	m.take(d)
	diags.Append(resp.State.Set(ctx, m)...)
}

func (r *domainResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var m domainModel
	diags := &resp.Diagnostics
	if !ok(diags, req.Plan.Get(ctx, &m)) || !r.ready(diags) {
		return
	}
	ctx, cancel := within(ctx, diags, m.Timeouts.Update)
	defer cancel()
	got, warning, err := r.client.UpdateDomain(ctx, m.domain())
	warn(diags, warning)
	if err != nil {
		fail(diags, "update "+domainName(m.ID.ValueString()), err)
	}
	if got.ID != "" {
		m.take(got)
		ok(diags, resp.State.Set(ctx, m), r.identity.set(ctx, resp.Identity, got.ID))
	}
}

func (r *domainResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	var m domainModel
	diags := &resp.Diagnostics
	if !ok(diags, req.State.Get(ctx, &m)) || m.protected(diags) || !r.ready(diags) {
		return
	}
	ctx, cancel := within(ctx, diags, m.Timeouts.Delete)
	defer cancel()
	action := "delete " + domainName(m.ID.ValueString())
	if err := r.client.DeleteDomain(ctx, m.ID.ValueString()); failure.Is(err, failure.NotDeleted) {
		fail(diags, action, err, removedAdvice)
	} else if err != nil {
		fail(diags, action, err)
	}
}

func domainName(id string) string { return fmt.Sprintf("the domain %q", id) }

func within(ctx context.Context, diags *diag.Diagnostics, timeout func(context.Context, time.Duration) (time.Duration, diag.Diagnostics)) (context.Context, context.CancelFunc) {
	limit, problems := timeout(ctx, domainTimeout)
	diags.Append(problems...)
	return context.WithTimeout(ctx, limit)
}
