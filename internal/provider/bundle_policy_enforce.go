package provider

import (
	"context"
	"maps"
	"slices"

	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/reconcile"
)

// managedGrants returns what everyone holds on a bundle, except an owner that is not listed.
func managedGrants(ctx context.Context, call lifecycle.Call, bundleID string, listed access.Grants) (iomete.BundleGrants, error) {
	have, err := call.Client.BundleGrants(ctx, bundleID)
	if err != nil {
		return nil, err
	}
	if err := skipOwner(ctx, call, bundleID, have, listed); err != nil {
		return nil, err
	}
	for _, a := range have.Holders() {
		if !norm.NFC.IsNormalString(a.ID) {
			return nil, failure.Errorf(failure.Unspellable, "the bundle has a grant to %+.100q, a name that Terraform would rewrite to Unicode's "+
				"composed form, and so to another actor's. Revoke that grant in the console, or use iomete_bundle_permission on this bundle", a.ID)
		}
	}
	return have, nil
}

// refuseUnplanned fails if reaching want would undo a change that the plan, made from prior, did not show.
func refuseUnplanned(have iomete.BundleGrants, prior, want access.Grants) error {
	if actors := reconcile.Unplanned(have, prior, want); len(actors) > 0 {
		return failure.Errorf(failure.Conflict, "the plan did not show what IOMETE holds now for %s, and the update would undo that", access.Name(actors))
	}
	return nil
}

// skipOwner deletes an unlisted owner from have. It asks who that is only if someone is unlisted.
func skipOwner(ctx context.Context, call lifecycle.Call, bundleID string, have iomete.BundleGrants, listed access.Grants) error {
	unlisted := func(a access.Actor) bool { _, isListed := listed[a]; return !isListed }
	if !slices.ContainsFunc(have.Holders(), unlisted) {
		return nil
	}
	b, err := call.Client.Bundle(ctx, bundleID, "")
	if err == nil && unlisted(b.Owner) {
		delete(have, b.Owner)
	}
	return err
}

// unchangedHidden returns the Hidden actors whose entries list nothing, before and after. An import writes
// them so for want of their permissions, and a plan that leaves such an entry alone shows no revocation.
func unchangedHidden(have iomete.BundleGrants, prior, planned access.Grants) map[access.Actor]bool {
	unchanged := map[access.Actor]bool{}
	for a, wanted := range planned {
		if before, listed := prior[a]; listed && have[a].Hidden && before.Empty() && wanted.Empty() {
			unchanged[a] = true
		}
	}
	return unchanged
}

// enforce reconciles all but the skipped actors, and then checks that nobody else was granted anything meanwhile.
func enforce(
	ctx context.Context, call lifecycle.Call, bundleID string, have iomete.BundleGrants, want access.Grants, skipped map[access.Actor]bool,
) (reconcile.Outcome, error) {
	enforced := maps.Clone(want)
	maps.DeleteFunc(enforced, func(a access.Actor, _ access.Permissions) bool { return skipped[a] })
	outcome, err := reconcile.Grants(ctx, call.Client, bundleID, have, enforced)
	call.Warn(outcome.Warnings...)
	if err != nil || !outcome.Wrote {
		return outcome, err
	}
	actors, err := call.Client.Actors(ctx, bundleID)
	if err != nil {
		return outcome, err
	}
	others, err := call.Client.GrantsOfActors(ctx, bundleID, slices.DeleteFunc(actors, func(a access.Actor) bool { return skipped[a] || !want[a].Empty() }))
	if err == nil {
		err = skipOwner(ctx, call, bundleID, others, want)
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
