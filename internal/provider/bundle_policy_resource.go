package provider

import (
	"cmp"
	"context"
	"fmt"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/reconcile"
)

type bundlePolicyResource struct{}

func (bundlePolicyResource) Definition(context.Context) lifecycle.Definition {
	const entry = " to its permissions: a map from an asset type to a set of names."
	return lifecycle.Definition{
		Type:       kind.BundlePolicy,
		DeleteVerb: "revoke", UniqueID: true, UpdateChecksServer: true,
		Schema: schema.Schema{
			MarkdownDescription: "Every grant on one bundle. A grant made by hand shows in the next plan, and the apply revokes it. " +
				"The bundle's owner is left alone unless it is listed.\n\n" +
				"Nothing is revoked that a plan did not show: on a bundle that already has grants, creation fails and prints the `import` block, " +
				"and an apply stops if it finds a grant that is newer than its plan. " +
				"But removing an actor, or destroying the policy, revokes all that the listed actors hold by then.\n\n" +
				"A policy holds at most 10,000 permission names. Beyond that, grant to groups or use `iomete_bundle_permission`.",
			Attributes: map[string]schema.Attribute{
				"id":        computedID("The import id, which is `bundle_id`."),
				"bundle_id": replacingAttribute(validBundleID, "A domain's `bundle_id`, or a bundle's `id`."),
				"users":     schema.MapAttribute{Optional: true, ElementType: permissionsType, MarkdownDescription: "A map from a username, in any case," + entry},
				"groups":    schema.MapAttribute{Optional: true, ElementType: permissionsType, MarkdownDescription: "A map from an exact group name" + entry},
			},
		},
	}
}

var _ interface {
	lifecycle.Updater[bundlePolicyModel]
	lifecycle.Validator[bundlePolicyModel]
	lifecycle.ServerChecker[bundlePolicyModel]
} = bundlePolicyResource{}

func (bundlePolicyResource) Describe(m bundlePolicyModel) plancheck.Object {
	actors := map[access.Actor]path.Path{}
	for e := range m.entries() {
		actors[e.actor] = e.path()
	}
	return plancheck.Object{
		Name:      "the policy of " + bundleName(m.BundleID),
		ID:        m.BundleID.ValueString(),
		Key:       m.BundleID.ValueString(),
		Parent:    plancheck.Bundle.Named(m.BundleID.ValueString()),
		Actors:    actors,
		Grants:    m.grants(),
		Exclusive: true,
	}
}

func (bundlePolicyResource) Create(ctx context.Context, call lifecycle.Call, m bundlePolicyModel) (bundlePolicyModel, error) {
	id, want := m.BundleID.ValueString(), m.grants()
	have, err := managedGrants(ctx, call, id, want)
	if err != nil {
		return m, err
	}
	holders := have.Holders()
	if len(holders) > 0 && !call.Recreating {
		return m, failure.Errorf(failure.Exists, "the bundle already has grants to %s. Nothing was written, "+
			"because a plan must show whatever the policy revokes", access.Name(holders))
	}
	// A replacement has just revoked the policy's grants. They come back even if someone else has granted something since the plan.
	unplanned := map[access.Actor]bool{}
	for _, a := range holders {
		if want[a].Empty() || !have[a].Permissions.Equal(want[a]) {
			unplanned[a] = true
		}
	}
	outcome, err := enforce(ctx, call, id, have, want, unplanned)
	if err == nil && len(unplanned) > 0 {
		return m, failure.Errorf(failure.Exists, "since the plan, someone has made a grant to %s. That stays, because a plan must show "+
			"whatever the policy revokes. Everyone else holds what the policy lists", access.Name(access.Actors(unplanned)))
	} else if outcome.Wrote {
		err = lifecycle.Partial(err)
	}
	return m.fromAPI(outcome.Held), err
}

func (bundlePolicyResource) Read(ctx context.Context, call lifecycle.Call, m bundlePolicyModel) (bundlePolicyModel, error) {
	id, prior := m.BundleID.ValueString(), m.grants()
	have, err := managedGrants(ctx, call, id, prior)
	if err != nil {
		return m, err
	}
	call.Warn(have.HiddenWarning(call.Client.BundleName(id)))
	now := m.fromAPI(have.WithPrior(prior))
	if call.Importing {
		return now, checkBundlePolicySize(now.grants())
	}
	return now, nil
}

func (bundlePolicyResource) Update(ctx context.Context, call lifecycle.Call, state, planned bundlePolicyModel) (bundlePolicyModel, error) {
	id, prior := planned.BundleID.ValueString(), state.grants()
	want := withoutAnything(prior)
	maps.Copy(want, planned.grants())
	have, err := managedGrants(ctx, call, id, want)
	if err != nil {
		return state, err
	}
	have = have.WithPrior(prior)
	var outcome reconcile.Outcome
	if conflict := refuseUnplanned(have, prior, want); conflict != nil {
		// Off-boarding does not wait for the next plan.
		outcome, err = reconcile.Grants(ctx, call.Client, id, have, reconcile.Removals(prior, want))
		err = cmp.Or(err, fmt.Errorf("%w. Nothing was written, except to remove any actor that the plan removes", conflict))
	} else {
		outcome, err = enforce(ctx, call, id, have, want, unchangedHidden(have, prior, planned.grants()))
	}
	return planned.fromAPI(outcome.Held), lifecycle.Partial(err)
}

func (bundlePolicyResource) Delete(ctx context.Context, call lifecycle.Call, m bundlePolicyModel) (bundlePolicyModel, error) {
	id, prior := m.BundleID.ValueString(), m.grants()
	have, err := call.Client.GrantsOfActors(ctx, id, access.Actors(prior))
	if err != nil {
		return m, err
	}
	outcome, err := reconcile.Grants(ctx, call.Client, id, have.WithPrior(prior), withoutAnything(prior))
	return m.fromAPI(outcome.Held), lifecycle.Partial(err)
}

func bundlePolicyList() list.ListResource {
	const doc = "Lists a bundle policy for each bundle of a domain,"
	return domainContentsList(kind.BundlePolicy, doc, inventory.Request{Bundles: true, Grants: true}, func(d inventory.Domain) (all []listed) {
		for _, b := range d.Bundles {
			if b.LacksGrants {
				continue // a policy would revoke the grant that was left out, and there is a warning of that
			}
			delete(b.Held, b.Owner)
			fill := edited(bundlePolicyResource{}, func(m *bundlePolicyModel) { *m = m.fromAPI(b.Held) })
			all = append(all, listed{id: b.ID, name: d.ID + "/" + b.Name, fill: fill})
		}
		return all
	})
}
