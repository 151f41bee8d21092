package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/plancheck"
)

// A grant's configuration has only the id of its bundle. The private state and the run know more of it.

// unlessFlagOff keeps a domain's own bundle from passing for gone while the feature flag merely hides it.
func (m *managed[M]) unlessFlagOff(ctx context.Context, private privateState, object plancheck.Object, err error) error {
	if object.Parent.Kind != plancheck.Bundle || !failure.Is(err, failure.NotFound) || errors.Is(err, ErrGone) {
		return err
	}
	recorded := recordedInstallation(ctx, private, object)
	if isResourceBundle := recorded.Domain != "" && recorded.Bundle != object.Parent.ID; isResourceBundle {
		return err
	}
	if flagErr := m.run.Client.RequireFlag(ctx); flagErr != nil {
		return failure.Errorf(failure.KindOf(flagErr), "%v", flagErr).WithRemedy(fmt.Sprintf("%s\n\nWhile the flag is off, IOMETE may hide a domain's bundle "+
			"and keep its grants. If the console shows that this bundle is gone, have Terraform forget the block:\n\n  terraform state rm %s.NAME",
			failure.Remedy(flagErr), m.Type))
	}
	return err
}

// nameBundle puts the name and domain of an object's bundle in place of its id, as far as they are known. It sends nothing.
// private is nil for a new object, whose private state may be that of the object before it.
func (r *Run) nameBundle(ctx context.Context, diags *diag.Diagnostics, private privateState, object plancheck.Object) {
	if len(*diags) == 0 || r.Client == nil || object.Parent.Kind != plancheck.Bundle {
		return
	}
	b, isSeen := r.Client.BundleSeen(object.Parent.ID)
	if b.ID = object.Parent.ID; !isSeen && private != nil {
		recorded := recordedInstallation(ctx, private, object)
		if b.Domain = recorded.Domain; recorded.Bundle == b.ID {
			b.Type = iomete.DomainBundle
		}
	}
	named := strings.NewReplacer(iomete.Bundle{ID: b.ID}.String(), b.String()).Replace
	for i, d := range *diags {
		(*diags)[i] = diag.NewWarningDiagnostic(named(d.Summary()), named(d.Detail()))
		if d.Severity() == diag.SeverityError {
			(*diags)[i] = diag.NewErrorDiagnostic(named(d.Summary()), named(d.Detail()))
		}
		if located, hasPath := d.(diag.DiagnosticWithPath); hasPath {
			(*diags)[i] = diag.WithPath(located.Path(), (*diags)[i])
		}
	}
}
