package lifecycle

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

// checkActors warns of the new actors that do not exist. Failing to find out blocks nothing.
func (r *Run) checkActors(ctx context.Context, diags *diag.Diagnostics, before, after Object) {
	newcomers := slices.DeleteFunc(access.Actors(after.Actors), func(a access.Actor) bool {
		_, named := before.Actors[a]
		return named || a.ID == ""
	})
	for _, a := range r.Client.MissingActorsIfCheap(ctx, newcomers) {
		diags.AddAttributeWarning(after.Actors[a], string(failure.UnknownActor), fmt.Sprintf("IOMETE has no %s. Check the spelling: "+
			"group names are exact. Whoever gets that name later may get this access.", a))
	}
}
