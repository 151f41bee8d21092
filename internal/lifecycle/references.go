package lifecycle

import (
	"context"
	"fmt"
	"regexp"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/report"
)

const bundleType = "iomete_bundle"

var uuid = regexp.MustCompile(`^(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// checkPlace looks for the domain or bundle in which an object is to be created. Its absence is only a warning,
// or nothing in a deleted one could be destroyed. But a replacement would destroy first and fail afterwards, so that is an error.
func (r *Run) checkPlace(ctx context.Context, diags *diag.Diagnostics, object Object, replacing bool) {
	var err error
	switch in := object.In; {
	case in.unknown():
	case in.Kind == Domain:
		if _, err = r.domainBundleID(ctx, in.ID); failure.Is(err, failure.NotFound) && r.Creates(ctx, in) {
			return
		}
	case in.Kind == Bundle:
		if _, err = r.Bundle(ctx, in.ID); err == nil || mayPass(err) {
			return
		} else if mistake := r.mistakenForBundleID(ctx, in.ID); mistake != "" {
			diags.AddAttributeError(path.Root("bundle_id"), string(failure.NotABundleID), mistake)
			return
		}
	}
	switch {
	case !failure.Is(err, failure.NotFound):
	case replacing:
		fail(diags, "create", object, err, "The apply would destroy the present object first, and then fail. Correct the argument that names it.")
	default:
		report.Warnings(diags, fmt.Errorf("the apply will fail to create %s: %w", object.Name, err))
	}
}

// mistakenForBundleID says what id is instead of a bundle's id, and which reference to use. It returns "" if it cannot tell.
func (r *Run) mistakenForBundleID(ctx context.Context, id string) string {
	if uuid.MatchString(id) {
		return ""
	}
	mistake, _ := r.mistakes.get(id, func() (string, error) {
		domains, _, _ := r.Client.DomainIDs(ctx) // what cannot be read is not suggested
		if slices.Contains(domains, id) || r.ledger.creates(Place{Kind: Domain, ID: id}) {
			return fmt.Sprintf("%q is the id of a domain, not of its bundle. Use iomete_domain.NAME.bundle_id, or data.iomete_bundle.NAME.id with:\n\n"+
				"  data \"iomete_bundle\" \"NAME\" {\n    domain_id = %s\n  }", id, QuoteHCL(id)), nil
		}
		named := fmt.Sprintf("%q is the name of a bundle, not its id. Use iomete_bundle.NAME.id", id)
		if r.ledger.plansBundleNamed(id) {
			return named + ".", nil
		}
		hasIt, _ := parallel.Map(ctx, r.Client, domains, func(ctx context.Context, domain string) (bool, error) {
			_, err := r.Client.BundleNamed(ctx, domain, id)
			return err == nil, nil
		})
		if i := slices.Index(hasIt, true); i >= 0 {
			return fmt.Sprintf("%s, or data.iomete_bundle.NAME.id with:\n\n  data \"iomete_bundle\" \"NAME\" {\n    domain_id = %s\n    name      = %s\n  }",
				named, QuoteHCL(domains[i]), QuoteHCL(id)), nil
		}
		return "", nil
	})
	return mistake
}
