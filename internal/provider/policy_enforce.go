package provider

import (
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/reconcile"
)

// governed returns what everyone holds on a bundle, but for an owner that is not listed.
func (r *policyResource) governed(ctx context.Context, bundleID string, listed access.Grants) (iomete.Holdings, error) {
	have, err := r.client.Holdings(ctx, bundleID)
	if err != nil {
		return nil, err
	}
	if err := r.spareOwner(ctx, bundleID, have, listed); err != nil {
		return nil, err
	}
	for _, a := range have.Holders() {
		if !norm.NFC.IsNormalString(a.ID) {
			return nil, failure.Errorf(summaryUnspellable, "the bundle has a grant to %+.100q, a name that Terraform would rewrite to Unicode's "+
				"composed form, and so to another actor's. Revoke that grant in the console, or use iomete_bundle_permission on this bundle", a.ID)
		}
	}
	return have, nil
}

// allSeen fails if reaching want would revoke something that the plan, made from believed, did not show.
func allSeen(have iomete.Holdings, believed, want access.Grants) error {
	unseen := slices.DeleteFunc(have.Holders(), func(a access.Actor) bool {
		_, planned := want[a]
		return planned && have[a].Permissions.Minus(believed[a]).Minus(want[a]).Empty()
	})
	if len(unseen) > 0 {
		return failure.Errorf(failure.Conflict, "the plan did not show all that is granted to %s. Nothing was written", access.Name(unseen))
	}
	return nil
}

// spareOwner deletes an unlisted owner from have. It asks who that is only if someone is unlisted.
func (r *policyResource) spareOwner(ctx context.Context, bundleID string, have iomete.Holdings, listed access.Grants) error {
	unlisted := func(a access.Actor) bool { _, isListed := listed[a]; return !isListed }
	if !slices.ContainsFunc(have.Holders(), unlisted) {
		return nil
	}
	b, err := r.client.Bundle(ctx, bundleID, "")
	if err == nil && unlisted(b.Owner) {
		delete(have, b.Owner)
	}
	return err
}

// enforce reconciles, and then checks that nobody else was granted anything meanwhile.
func (r *policyResource) enforce(ctx context.Context, diags *diag.Diagnostics, bundleID string, have iomete.Holdings, want access.Grants) (reconcile.Outcome, error) {
	outcome, err := reconcile.Grants(ctx, r.client, bundleID, have, want)
	warn(diags, outcome.Warnings...)
	if err != nil || !outcome.Wrote {
		return outcome, err
	}
	actors, err := r.client.Actors(ctx, bundleID)
	if err != nil {
		return outcome, err
	}
	others, err := r.client.HoldingsOf(ctx, bundleID, slices.DeleteFunc(actors, func(a access.Actor) bool { return !want[a].Empty() }))
	if err == nil {
		err = r.spareOwner(ctx, bundleID, others, want)
	}
	if err == nil && len(others.Holders()) > 0 {
		maps.Copy(outcome.Held, others)
		err = failure.Errorf(failure.Conflict, "during the apply, someone made a grant to %s", access.Name(others.Holders()))
	}
	return outcome, err
}

// withoutAnything lists the same actors, each with no permission.
func withoutAnything(grants access.Grants) access.Grants {
	none := access.Grants{}
	for a := range grants {
		none[a] = nil
	}
	return none
}
