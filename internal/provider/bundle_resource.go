package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/report"
)

type bundleResource struct{}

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

func (bundleResource) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		TypeName: "iomete_bundle",
		Identity: lifecycle.Identity{
			Parts:   []lifecycle.Part{{Name: "id", Doc: bundleIDPart.Doc, Check: bundleIDPart.Check}},
			Example: exampleBundleID,
		},
		DeleteVerb: "archive", UniqueID: true,
		Schema: schema.Schema{
			MarkdownDescription: "A resource bundle: a set of assets, such as computes and jobs, that are granted together. " +
				"Assets are put into it in the console.\n\nDestroying it archives it, which IOMETE refuses while it still holds assets.",
			Attributes: map[string]schema.Attribute{
				"id":          computedID("The bundle's id, for `bundle_id` elsewhere."),
				"domain_id":   replacingAttribute(validDomainID, "The domain that it belongs to."),
				"name":        replacingAttribute(validName, "Its name, which is unique in the domain."),
				"description": schema.StringAttribute{Optional: true, MarkdownDescription: "What the bundle is for."},
				"owner":       ownerAttribute,
			},
		},
	}
}

var _ interface {
	lifecycle.Updater[bundleModel]
	lifecycle.ChangeChecker[bundleModel]
	lifecycle.ServerChecker[bundleModel]
} = bundleResource{}

func (bundleResource) Describe(m bundleModel) lifecycle.Object {
	name := m.Name
	if name.IsNull() { // just imported
		name = m.ID
	}
	return lifecycle.Object{
		Name:   bundleName(name),
		ID:     m.ID.ValueString(),
		Key:    lifecycle.JoinID(m.DomainID.ValueString(), m.Name.ValueString()),
		In:     lifecycle.Domain.Named(m.DomainID),
		Places: []lifecycle.Place{lifecycle.Bundle.Named(m.ID)},
		Owner:  ownerOf(m.Owner),
		Actors: ownerAsActor(m.Owner),
	}
}

// CheckChange warns of a replacement, because no route tells whether a bundle holds assets.
func (bundleResource) CheckChange(diags *diag.Diagnostics, change lifecycle.Change[bundleModel]) {
	if change.Action == lifecycle.Replace {
		report.Warnings(diags, failure.Errorf(failure.WillLapse, "the bundle %q is replaced, because a bundle cannot be renamed or moved. "+
			"The apply revokes its grants first, and then archives it. If it still holds assets, IOMETE refuses that, and the grants stay revoked",
			change.Before.Name.ValueString()).
			WithRemedy("If it holds assets, keep this block as it was, add a second bundle with its grants, and move the assets in the console. Then remove the old bundle."))
	}
}

func (bundleResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[bundleModel]) {
	ownerChange{before: ownerOf(change.Before.Owner), after: ownerOf(change.After.Owner), domainID: change.After.DomainID.ValueString()}.check(ctx, call)
}

func (bundleResource) Create(ctx context.Context, call lifecycle.Call, m bundleModel) (bundleModel, error) {
	got, warning, err := call.Client.CreateBundle(ctx, m.bundle())
	call.Warn(warning)
	if got.ID == "" {
		return m, err
	}
	m.take(got)
	if failure.Is(err, failure.Exists) {
		return m, err
	}
	return m, lifecycle.Partial(err)
}

func (bundleResource) Read(ctx context.Context, call lifecycle.Call, m bundleModel) (bundleModel, error) {
	b, err := call.Client.Bundle(ctx, m.ID.ValueString(), m.DomainID.ValueString())
	if err != nil {
		return m, err
	}
	if b.Type == iomete.DomainBundle {
		return m, failure.Errorf(failure.InvalidImportID, "this is the own bundle of %s, which comes and goes with the domain. "+
			"Import the domain as iomete_domain, and use its bundle_id", domainName(b.Domain))
	}
	m.take(b)
	return m, nil
}

func (bundleResource) Update(ctx context.Context, call lifecycle.Call, _, m bundleModel) (bundleModel, error) {
	got, warning, err := call.Client.UpdateBundle(ctx, m.bundle())
	call.Warn(warning)
	if got.ID == "" {
		return m, err
	}
	m.take(got)
	return m, lifecycle.Partial(err)
}

func (bundleResource) Delete(ctx context.Context, call lifecycle.Call, m bundleModel) (bundleModel, error) {
	return m, call.Client.ArchiveBundle(ctx, m.bundle())
}
