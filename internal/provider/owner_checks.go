package provider

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
)

// checkOwner warns of a new owner that leaves the caller out.
// before is the zero value for a new object.
func checkOwner(ctx context.Context, call lifecycle.Call, before, after access.Actor, private bool) {
	if after == before || after.ID == "" {
		return
	}
	at := path.Root("owner")

	me, err := call.Client.Username(ctx)
	var groups, roles []string
	if err == nil {
		var groupsErr, rolesErr error
		groups, groupsErr = call.Client.Groups(ctx, me)
		roles, rolesErr = call.Client.AdminRoles(ctx, me)
		err = errors.Join(groupsErr, rolesErr)
	}
	admin := slices.Contains(roles, iomete.AdminRole)
	notMe := fmt.Sprintf("The owner becomes %s, which does not include %q, whose token this is. ", after, me)
	switch {
	case after.Includes(me, groups):
	case err != nil && before.ID != "":
		call.Diagnostics.AddAttributeWarning(at, string(failure.ShutOut), fmt.Sprintf("The owner becomes %s, and whether that includes "+
			"this token could not be checked. %s", after, failure.Sentence(err)))
	case err != nil:
	case !admin:
		call.Diagnostics.AddAttributeWarning(at, string(failure.ShutOut), notMe+"After the apply, this token can neither read nor change the bundle "+
			"and its grants, so apply any change to those first. Choose a group that you belong to, or go on with another token.")
	case private || before.Includes(me, groups):
		call.Diagnostics.AddAttributeWarning(at, string(failure.ShutOut), notMe+"After the apply, only its admin role lets it in, "+
			"which may not be enough for a private domain.")
	}
}
