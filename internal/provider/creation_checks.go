package provider

import (
	"context"
	"fmt"
	"regexp"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

// refuseCreation fails the plan of an object that cannot be created. If the same object was in the state and
// was deleted elsewhere, it only warns, because Terraform plans that creation before a destroy too.
func refuseCreation[M any](call lifecycle.Call, change lifecycle.Change[M], at path.Path, err error) {
	summary, detail := report.Explain(err)
	if change.Vanished {
		call.Diagnostics.AddAttributeWarning(at, summary, detail)
	} else {
		call.Diagnostics.AddAttributeError(at, summary, detail)
	}
}

var uuid = regexp.MustCompile(`^(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// checkBundleID refuses a bundle_id that is neither a bundle's nor looks like one, and says which reference to use.
func checkBundleID[M any](ctx context.Context, call lifecycle.Call, change lifecycle.Change[M], bundleID types.String) {
	id := bundleID.ValueString()
	if change.Action != lifecycle.Create || id == "" || uuid.MatchString(id) {
		return
	}
	if _, err := call.Client.CachedBundle(ctx, id); err == nil || failure.IsTransient(err) {
		return
	}
	mistake := failure.Errorf(failure.NotABundleID, "%q is not the id of a bundle", id).
		WithRemedy(fmt.Sprintf("If it is the name of a bundle, use iomete_bundle.NAME.id, or data.iomete_bundle.NAME.id with:\n\n"+
			"  data \"iomete_bundle\" \"NAME\" {\n    domain_id = \"DOMAIN\"\n    name      = %s\n  }", plancheck.QuoteHCL(id)))
	if _, err := call.Client.DomainBundleID(ctx, id); err == nil || call.Creates(ctx, plancheck.Domain.Named(id)) {
		mistake = failure.Errorf(failure.NotABundleID, "%q is the id of a domain, not of its bundle", id).
			WithRemedy(fmt.Sprintf("Use iomete_domain.NAME.bundle_id, or data.iomete_bundle.NAME.id with:\n\n"+
				"  data \"iomete_bundle\" \"NAME\" {\n    domain_id = %s\n  }", plancheck.QuoteHCL(id)))
	}
	refuseCreation(call, change, path.Root("bundle_id"), mistake)
}

// suggestion is a sentence that offers the near miss of a name or, if there is none, the names that exist.
func suggestion(name string, existing []string) string {
	const most = 20
	existing = slices.Compact(slices.Sorted(slices.Values(existing)))
	switch meant := access.NearMiss(name, existing); {
	case meant != "":
		return fmt.Sprintf("Did you mean %q?", meant)
	case len(existing) == 0:
		return "It has none at all."
	case len(existing) > most:
		return fmt.Sprintf("It has %q and %d more.", existing[:most], len(existing)-most)
	}
	return fmt.Sprintf("It has %q.", existing)
}

// partialIfUnconfirmed puts an object into the state if it is, or may be, on the server despite the error.
func partialIfUnconfirmed(err error) error {
	if failure.Is(err, failure.Unconfirmed, failure.MembersLost) {
		return lifecycle.Partial(err)
	}
	return err
}
