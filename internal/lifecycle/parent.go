package lifecycle

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

// Each alias of the provider is a process of its own, and sees nothing of what the others plan.
const otherAlias = "If another alias of the provider creates it, first apply that resource alone, with -target."

// Creates reports whether a block of this plan creates a domain or a group. It is sure to
// know only if the block that asks depends on that one, so it waits a moment before it says no.
func (r *Run) Creates(ctx context.Context, p plancheck.Parent) bool {
	return r.AwaitPlans(ctx, func() bool { return r.index.Creates(p) })
}

// checkParent looks for the domain or bundle in which an object is to be created. Its absence is only a warning, or
// nothing in a deleted one could be destroyed. But a replacement would destroy first and fail afterwards, so that is an error.
func (r *Run) checkParent(ctx context.Context, diags *diag.Diagnostics, object plancheck.Object, replacing bool) {
	var err error
	advice := "Correct the argument that names it."
	switch parent := object.Parent; {
	case parent.ID == "":
	case parent.Kind == plancheck.Bundle:
		_, err = r.Client.CachedBundle(ctx, parent.ID)
	case parent.Kind == plancheck.Domain:
		if _, err = r.Client.DomainBundleID(ctx, parent.ID); failure.Is(err, failure.NotFound) && r.Creates(ctx, parent) {
			return
		}
		advice += " " + otherAlias
	}
	switch {
	case !failure.Is(err, failure.NotFound):
	case replacing:
		fail(diags, "create", object, err, "The apply would destroy the present object first, and then fail. "+advice)
	default:
		diags.AddWarning(report.Explain(fmt.Errorf("as things stand, the apply will fail to create %s: %w", object.Name, err), advice))
	}
}
