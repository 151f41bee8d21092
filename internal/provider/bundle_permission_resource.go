package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	listschema "github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/reconcile"
	"terraform-provider-iomete/internal/report"
)

type bundlePermissionResource struct{}

type bundlePermissionModel struct {
	ID          types.String `tfsdk:"id"`
	BundleID    types.String `tfsdk:"bundle_id"`
	ActorType   types.String `tfsdk:"actor_type"`
	ActorID     types.String `tfsdk:"actor_id"`
	Permissions types.Map    `tfsdk:"permissions"`
}

func (m bundlePermissionModel) actor() access.Actor { return actorOf(m.ActorType, m.ActorID) }

func (m bundlePermissionModel) id() string {
	return kind.BundlePermission.ActorID(m.BundleID.ValueString(), m.actor())
}

func (m bundlePermissionModel) grants() access.Grants {
	return access.Grants{m.actor(): permissionsOf(m.Permissions)}
}

// fromAPI returns m as it is when the actor holds p.
func (m bundlePermissionModel) fromAPI(p access.Permissions) bundlePermissionModel {
	m.ID, m.Permissions = types.StringValue(m.id()), permissionsValue(p, m.Permissions)
	return m
}

const permissionsDoc = "A map from an asset type, such as `DOMAIN`, `COMPUTE` or `SPARK_JOB`, to a set of permission names."

func (bundlePermissionResource) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		Type:       kind.BundlePermission,
		DeleteVerb: "revoke", UniqueID: true, UpdateChecksServer: true,
		Schema: schema.Schema{
			MarkdownDescription: "All that one user or group holds on one bundle. What the actor is given by hand shows in the next plan, " +
				"and the apply revokes it. Other actors are left alone.\n\nIf the actor already has a grant on the bundle, creation fails " +
				"and prints the `import` block. If the bundle also has an `iomete_bundle_policy` that would undo this grant, the plan fails. " +
				"See [which of the two to use](../guides/concepts.md#grants-or-a-bundle-policy).",
			Attributes: map[string]schema.Attribute{
				"id":         computedID("The import id: `<bundle_id>/<actor_type>/<actor_id>`."),
				"bundle_id":  replacingAttribute(validBundleID, "A domain's `bundle_id`, or a bundle's `id`."),
				"actor_type": replacingAttribute(validActorType, kind.ActorTypeDoc),
				"actor_id":   replacingAttribute(validActorName, kind.ActorNameDoc, sameActor("actor_type")),
				"permissions": schema.MapAttribute{
					Required: true, ElementType: namesType,
					MarkdownDescription: permissionsDoc + " An empty set or map means that the actor holds nothing.",
				},
			},
		},
	}
}

var _ interface {
	lifecycle.Updater[bundlePermissionModel]
	lifecycle.Validator[bundlePermissionModel]
	lifecycle.ServerChecker[bundlePermissionModel]
} = bundlePermissionResource{}

func (bundlePermissionResource) Describe(m bundlePermissionModel) plancheck.Object {
	return plancheck.Object{
		Name:   fmt.Sprintf("the grant to %s on %s", m.actor(), bundleName(m.BundleID)),
		ID:     m.id(),
		Key:    m.id(),
		Parent: plancheck.Bundle.Named(m.BundleID.ValueString()),
		Actors: map[access.Actor]path.Path{m.actor(): path.Root("actor_id")},
		Grants: m.grants(),
	}
}

func (bundlePermissionResource) Validate(diags *diag.Diagnostics, m bundlePermissionModel) {
	validatePermissions(diags, path.Root("permissions"), m.Permissions)
}

func (bundlePermissionResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[bundlePermissionModel]) {
	checkBundleID(ctx, call, change, change.After.BundleID)
	after := change.After
	newPermissions{
		at: path.Root("permissions"), bundleID: after.BundleID, actor: after.actor(), replacing: change.Replaces != "",
		added: permissionsOf(after.Permissions).Minus(permissionsOf(change.Before.Permissions)),
	}.check(ctx, call)
}

func (r bundlePermissionResource) Create(ctx context.Context, call lifecycle.Call, m bundlePermissionModel) (bundlePermissionModel, error) {
	have, err := call.Client.GrantsOfNewActor(ctx, m.BundleID.ValueString(), m.actor())
	if err != nil {
		return m, err
	} else if have.Holds() {
		return m, failure.Errorf(failure.Exists, "the actor already holds %s there. Nothing was written", have)
	}
	now, wrote, err := r.reconcile(ctx, call, m, have)
	if wrote && !failure.Is(err, failure.Exists) {
		return now, lifecycle.Partial(err)
	}
	return now, err
}

func (bundlePermissionResource) Read(ctx context.Context, call lifecycle.Call, m bundlePermissionModel) (bundlePermissionModel, error) {
	a, prior := m.actor(), m.grants()
	have, err := call.Client.ReadGrant(ctx, m.BundleID.ValueString(), a)
	if err != nil {
		return m, err
	}
	held := iomete.BundleGrants{a: have}.WithPrior(prior)
	call.Warn(held.HiddenWarning(call.Client.BundleName(m.BundleID.ValueString())))
	// A grant that is meant to hold nothing is not gone when it does.
	if meantEmpty := !call.Importing && prior[a].Empty(); !have.Holds() && !meantEmpty {
		return m, lifecycle.ErrGone
	}
	if now := held[a].Permissions; call.Importing || !now.Equal(prior[a]) {
		return m.fromAPI(now), nil
	}
	return m, nil
}

func (r bundlePermissionResource) Update(ctx context.Context, call lifecycle.Call, state, planned bundlePermissionModel) (bundlePermissionModel, error) {
	have, err := r.grantsNow(ctx, call, state)
	if err != nil {
		return state, err
	}
	if err := refuseUnplanned(iomete.BundleGrants{state.actor(): have}, state.grants(), planned.grants()); err != nil {
		return state.fromAPI(have.Permissions), lifecycle.Partial(fmt.Errorf("%w. Nothing was written", err))
	}
	now, _, err := r.reconcile(ctx, call, planned, have)
	return now, lifecycle.Partial(err)
}

func (r bundlePermissionResource) Delete(ctx context.Context, call lifecycle.Call, m bundlePermissionModel) (bundlePermissionModel, error) {
	have, err := r.grantsNow(ctx, call, m)
	if err != nil {
		return m, err
	}
	left, _, err := r.reconcile(ctx, call, m.fromAPI(nil), have)
	return left, lifecycle.Partial(err)
}

// grantsNow returns what the actor holds right now, or what the state says if the server will not show it.
func (bundlePermissionResource) grantsNow(ctx context.Context, call lifecycle.Call, state bundlePermissionModel) (iomete.ActorGrants, error) {
	have, err := call.Client.ActorGrants(ctx, state.BundleID.ValueString(), state.actor())
	if have.Hidden {
		have.Permissions = permissionsOf(state.Permissions)
	}
	return have, err
}

func (bundlePermissionResource) reconcile(ctx context.Context, call lifecycle.Call, m bundlePermissionModel, have iomete.ActorGrants) (now bundlePermissionModel, wrote bool, err error) {
	outcome, err := reconcile.Grants(ctx, call.Client, m.BundleID.ValueString(), iomete.BundleGrants{m.actor(): have}, m.grants())
	call.Warn(outcome.Warnings...)
	return m.fromAPI(outcome.Held[m.actor()].Permissions), outcome.Wrote, err
}

func bundlePermissionList() list.ListResource {
	return &listResource{
		of: kind.BundlePermission, doc: "Lists the grants on one bundle",
		scope:    "bundle_id",
		argument: listschema.StringAttribute{Required: true, Validators: validBundleID.validators(), MarkdownDescription: "The bundle's id."},
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, bundleID string) (all []listed, err error) {
			held, leftOut, err := inventory.ReadBundle(ctx, c, bundleID)
			report.Warnings(diags, leftOutWarning(leftOut))
			report.Warnings(diags, held.HiddenWarning(c.BundleName(bundleID)))
			for _, a := range held.Holders() {
				fill := edited(bundlePermissionResource{}, func(m *bundlePermissionModel) { *m = m.fromAPI(held[a].Permissions) })
				all = append(all, listed{id: kind.BundlePermission.ActorID(bundleID, a), name: a.String(), fill: fill})
			}
			return all, err
		},
	}
}
