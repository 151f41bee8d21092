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

// ownerChange is a new owner for a domain or a bundle. before is the zero value for a new object.
type ownerChange struct {
	before, after    access.Actor
	private          bool
	isResourceBundle bool
}

// caller is the user whose token the provider holds.
type caller struct {
	username      string
	groups, roles []string
}

func (c caller) isIn(a access.Actor) bool { return a.Includes(c.username, c.groups) }

func identifyCaller(ctx context.Context, client *iomete.Client) (me caller, err error) {
	if me.username, err = client.Username(ctx); err != nil {
		return me, err
	}
	var groupsErr, rolesErr error
	me.groups, groupsErr = client.GroupsOfUser(ctx, me.username)
	me.roles, rolesErr = client.AdminRoles(ctx, me.username)
	return me, errors.Join(groupsErr, rolesErr)
}

// check warns if the new owner leaves the caller out.
func (o ownerChange) check(ctx context.Context, call lifecycle.Call) {
	if o.after == o.before || o.after.ID == "" {
		return
	}
	if warning := o.warning(ctx, call); warning != "" {
		call.Diagnostics.AddAttributeWarning(path.Root("owner"), string(failure.ShutOut), warning)
	}
}

func (o ownerChange) warning(ctx context.Context, call lifecycle.Call) string {
	me, err := identifyCaller(ctx, call.Client)
	notMe := fmt.Sprintf("The owner becomes %s, which does not include %q, whose token this is. ", o.after, me.username)
	switch {
	case me.isIn(o.after), err != nil && o.before.ID == "":
		return ""
	case err != nil:
		return fmt.Sprintf("The owner becomes %s, and whether that includes this token could not be checked. %s", o.after, failure.Sentence(err))
	case slices.Contains(me.roles, iomete.AdminRole) && (o.private || me.isIn(o.before)):
		return notMe + "After the apply, only its admin role lets it in, which may not be enough for a private domain."
	case slices.Contains(me.roles, iomete.AdminRole):
		return ""
	}
	unless := "Unless it is the installation's own admin, who may list no role, "
	if o.isResourceBundle {
		unless += "or owns the domain on IOMETE 3.18 or later, "
	}
	return notMe + unless + "it can neither read nor change the bundle and its grants " +
		"after the apply, so apply any change to those first. Choose a group that you belong to, or go on with another token."
}
