package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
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

// fromAPI copies what the server holds, and keeps m's spelling where it means the same.
func (m *bundleModel) fromAPI(b iomete.Bundle) {
	m.ID, m.DomainID, m.Name = types.StringValue(b.ID), types.StringValue(b.Domain), types.StringValue(b.Name)
	m.Description, m.Owner = textValue(b.Description, m.Description), ownerValue(b.Owner, m.Owner)
}

func bundleName(id types.String) string { return iomete.Bundle{ID: id.ValueString()}.String() }

func (bundleResource) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		Type:       kind.Bundle,
		FreeText:   []string{"description"},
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

func (bundleResource) Describe(m bundleModel) plancheck.Object {
	object := plancheck.Object{
		Name:     m.bundle().String(),
		ID:       m.ID.ValueString(),
		Parent:   plancheck.Domain.Named(m.DomainID.ValueString()),
		Provides: []plancheck.Parent{plancheck.Bundle.Named(m.ID.ValueString())},
		Owner:    ownerOf(m.Owner),
		Actors:   ownerAsActor(m.Owner),
	}
	if known(m.DomainID, m.Name) {
		object.Key = m.DomainID.ValueString() + "/" + norm.NFC.String(m.Name.ValueString())
	}
	return object
}

// CheckChange warns of a replacement, because no route tells whether a bundle holds assets.
func (bundleResource) CheckChange(diags *diag.Diagnostics, change lifecycle.Change[bundleModel]) {
	if change.Action == lifecycle.Replace {
		report.Warnings(diags, failure.Errorf(failure.WillLapse, "%s is replaced, because a bundle cannot be renamed or moved. "+
			"The apply revokes its grants first, and then archives it. If it still holds assets, IOMETE refuses that, and the grants stay revoked",
			change.Before.bundle()).
			WithRemedy("If it holds assets, keep this block as it was, add a second bundle with its grants, and move the assets in the console. Then remove the old bundle."))
	}
}

func (bundleResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[bundleModel]) {
	ownerChange{before: ownerOf(change.Before.Owner), after: ownerOf(change.After.Owner), isResourceBundle: true}.check(ctx, call)
}

func (bundleResource) Create(ctx context.Context, call lifecycle.Call, m bundleModel) (bundleModel, error) {
	got, warning, err := call.Client.CreateBundle(ctx, m.bundle())
	call.Warn(warning)
	if got.ID == "" {
		return m, err
	}
	m.fromAPI(got)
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
	m.fromAPI(b)
	return m, nil
}

func (bundleResource) Update(ctx context.Context, call lifecycle.Call, _, m bundleModel) (bundleModel, error) {
	got, warning, err := call.Client.UpdateBundle(ctx, m.bundle())
	call.Warn(warning)
	if got.ID == "" {
		return m, err
	}
	m.fromAPI(got)
	return m, lifecycle.Partial(err)
}

func (bundleResource) Delete(ctx context.Context, call lifecycle.Call, m bundleModel) (bundleModel, error) {
	return m, call.Client.ArchiveBundle(ctx, m.bundle())
}

func bundleList() list.ListResource {
	const doc = "Lists resource bundles, without those of namespaces,"
	return domainContentsList(kind.Bundle, doc, inventory.Request{Bundles: true}, func(d inventory.Domain) (all []listed) {
		for _, b := range d.Bundles {
			if b.IsResource {
				fill := edited(bundleResource{}, func(m *bundleModel) { m.fromAPI(b.Bundle) })
				all = append(all, listed{id: b.ID, name: d.ID + "/" + b.Name, fill: fill})
			}
		}
		return all
	})
}
