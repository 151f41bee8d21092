package provider

import (
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/lifecycle"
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
