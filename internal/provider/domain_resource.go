package provider

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-timeouts/resource/timeouts"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

const domainTimeout = 10 * time.Minute

type domainResource struct{}

func (domainResource) Definition(ctx context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		Type:     kind.Domain,
		FreeText: []string{"description"},
		Schema: schema.Schema{
			MarkdownDescription: "A domain: one tenant of IOMETE. It starts with no grants. Managing it needs the admin role `DOMAIN_MANAGER`.\n\n" +
				"~> **The id of a deleted domain can never be used again.** So `deletion_protection` is on by default. " +
				"To stop managing a domain without deleting it, use a `removed` block with `destroy = false`.",
			Attributes: map[string]schema.Attribute{
				"id": replacingAttribute(validDomainID, "Up to 36 lower-case letters, digits, `-` and `_`."),
				"name": schema.StringAttribute{
					Optional: true, Computed: true, Validators: validName.validators(), PlanModifiers: []planmodifier.String{planWith(defaultToID)},
					MarkdownDescription: "The name that the console shows. Defaults to `id`.",
				},
				"description": schema.StringAttribute{Optional: true, MarkdownDescription: "What the domain is for."},
				"color_hex": schema.StringAttribute{
					Optional: true, Computed: true, PlanModifiers: []planmodifier.String{planWith(unsetColor)},
					MarkdownDescription: "The domain's colour in the console, such as `#2F6FEB`. Where it is not set, any colour is left alone.",
				},
				"owner": ownerAttribute,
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
		},
	}
}

var _ interface {
	lifecycle.Updater[domainModel]
	lifecycle.ChangeChecker[domainModel]
	lifecycle.ServerChecker[domainModel]
} = domainResource{}

func (domainResource) Describe(m domainModel) plancheck.Object {
	id := m.ID.ValueString()
	return plancheck.Object{
		Name:     domainName(id),
		ID:       id,
		Key:      id,
		Provides: []plancheck.Parent{plancheck.Domain.Named(m.ID.ValueString()), plancheck.Bundle.Named(m.BundleID.ValueString())},
		Owner:    ownerOf(m.Owner),
		Actors:   ownerAsActor(m.Owner),
	}
}

func (domainResource) Create(ctx context.Context, call lifecycle.Call, m domainModel) (domainModel, error) {
	ctx, cancel := within(ctx, call.Diagnostics, m.Timeouts.Create)
	defer cancel()
	bundleID, warning, err := call.Client.CreateDomain(ctx, m.domain())
	// An error here would taint the domain, and its replacement would use up the id.
	if warning != nil {
		call.Diagnostics.AddWarning(report.Explain(fmt.Errorf("%s was created, but a later step failed: %w", domainName(m.ID.ValueString()), warning),
			"It is in the state as planned, and the next plan shows whatever an update can mend."))
	}
	m.BundleID = textValue(bundleID, types.StringNull())
	return m, err
}

func (domainResource) Read(ctx context.Context, call lifecycle.Call, m domainModel) (domainModel, error) {
	ctx, cancel := within(ctx, call.Diagnostics, m.Timeouts.Read)
	defer cancel()
	d, err := call.Client.Domain(ctx, m.ID.ValueString())
	if err != nil {
		return m, err
	}
	if d.Private == nil && m.Private.ValueBool() {
		call.Warn(failure.Errorf(failure.Unconfirmed, "IOMETE does not say whether %s is private. Check it in the console", domainName(d.ID)))
	}
	if call.Importing {
		m.imported(d)
	} else {
		m.fromAPI(d)
	}
	return m, nil
}

func (domainResource) Update(ctx context.Context, call lifecycle.Call, state, m domainModel) (domainModel, error) {
	ctx, cancel := within(ctx, call.Diagnostics, m.Timeouts.Update)
	defer cancel()
	want := m.domain()
	want.KeepColor = !state.hasColor() && !m.hasColor()
	got, warning, err := call.Client.UpdateDomain(ctx, want)
	call.Warn(warning)
	if got.ID == "" {
		return m, err
	}
	if err != nil && !m.hasColor() {
		m.ColorHex = state.ColorHex // so that the next plan offers to clear it again
	}
	m.fromAPI(got)
	return m, lifecycle.Partial(err)
}

func (domainResource) Delete(ctx context.Context, call lifecycle.Call, m domainModel) (domainModel, error) {
	if err := m.checkUnprotected(); err != nil {
		return m, err
	}
	ctx, cancel := within(ctx, call.Diagnostics, m.Timeouts.Delete)
	defer cancel()
	err := call.Client.DeleteDomain(ctx, m.ID.ValueString())
	if failure.Is(err, failure.NotDeleted) {
		return m, failure.Of(err).WithRemedy(forgetDomainAdvice)
	}
	return m, err
}

func domainName(id string) string { return fmt.Sprintf("the domain %q", id) }

func within(ctx context.Context, diags *diag.Diagnostics, timeout func(context.Context, time.Duration) (time.Duration, diag.Diagnostics)) (context.Context, context.CancelFunc) {
	limit, problems := timeout(ctx, domainTimeout)
	diags.Append(problems...)
	return context.WithTimeout(ctx, limit)
}

func domainList() list.ListResource {
	return &listResource{
		of: kind.Domain, doc: "Lists every domain",
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, _ string) (all []listed, err error) {
			if err := c.RequireFlag(ctx); err != nil {
				return nil, err
			}
			inst, err := readManageable(ctx, c, diags, inventory.Request{Settings: true})
			for _, d := range inst.Domains {
				if d.Settings != nil {
					fill := edited(domainResource{}, func(m *domainModel) { m.imported(*d.Settings) })
					all = append(all, listed{id: d.ID, name: d.Settings.Name, fill: fill})
				}
			}
			return all, err
		},
	}
}
