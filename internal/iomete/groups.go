package iomete

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// LocalOrigin is the origin of a group that was made in IOMETE, and is not synced from a directory.
const LocalOrigin = "IOMETE"

// LDAPOrigin is the origin of a group that can have sub-groups, whose members no route lists.
const LDAPOrigin = "LDAP"

const (
	groupPath = identityPath + "/groups/{group}"
	noGroups  = "iomete_group cannot be used"
)

var (
	getAdminGroup = route("iam", http.MethodGet, groupPath, noGroups).needing(IdentityRole)
	getGroupRoles = route("iam", http.MethodGet, groupPath+"/roles", "review cannot list the admins").needing(IdentityRole)
	postGroup     = route("iam", http.MethodPost, identityPath+"/groups", noGroups, Body{JSON: groupBody("analysts", "Analysts")}).needing(IdentityRole)
	deleteGroup   = route("iam", http.MethodDelete, groupPath, noGroups).needing(IdentityRole)
)

// Group is a set of users.
type Group struct {
	Name        string
	Origin      string  // IOMETE, LDAP or IDP; empty if the server does not say
	Description *string // nil if the server does not say
}

// IsSynced reports whether the group is known to come from a directory.
func (g Group) IsSynced() bool { return g.Origin != "" && g.Origin != LocalOrigin }

type groupJSON Group

func (g groupJSON) MissingField() string { return rest.FirstEmpty("name", g.Name) }
func (g groupJSON) Key() string          { return g.Name }

func groupBody(name, description string) []byte {
	return rest.Encode(map[string]string{"name": name, "description": description})
}

// AllGroups returns every group with its origin, ordered by name. Do not modify them.
func (c *Client) AllGroups(ctx context.Context) ([]Group, error) {
	return c.groups.read(ctx, thisRun, func() ([]Group, error) { return c.readGroups(ctx) })
}

func (c *Client) readGroups(ctx context.Context) (all []Group, err error) {
	listed, err := rest.List[groupJSON](ctx, c.rest, getGroupDirectory.at())
	for _, entry := range listed {
		all = append(all, Group(entry))
	}
	slices.SortFunc(all, func(a, b Group) int { return cmp.Compare(a.Name, b.Name) })
	return all, err
}

func searchGroups(all []Group, name string) (int, bool) {
	return slices.BinarySearchFunc(all, name, func(g Group, name string) int { return cmp.Compare(g.Name, name) })
}

// listedGroup returns a group's entry in the list, or the zero value. The list is read again if it is not as expected.
func (c *Client) listedGroup(ctx context.Context, name string, isExpected bool) (Group, error) {
	all, err := c.groups.find(ctx,
		func(all []Group) bool { _, isListed := searchGroups(all, name); return isListed == isExpected },
		func() ([]Group, error) { return c.readGroups(ctx) })
	if i, isListed := searchGroups(all, name); isListed {
		return all[i], nil
	}
	return Group{}, err
}

// IsSyncedGroup reports whether a group is known to come from a directory. One listing serves the whole run.
func (c *Client) IsSyncedGroup(ctx context.Context, name string) bool {
	all, _ := c.AllGroups(ForWarning(ctx))
	i, isListed := searchGroups(all, name)
	return isListed && all[i].IsSynced()
}

// Group returns a group, perhaps without its origin. NotFound means that its absence is confirmed.
func (c *Client) Group(ctx context.Context, name string) (Group, error) {
	g, err := c.unconfirmedGroup(ctx, name)
	return g, c.explainMissingGroup(ctx, name, err)
}

func (c *Client) unconfirmedGroup(ctx context.Context, name string) (Group, error) {
	got, err := rest.Get[itemJSON[groupJSON]](ctx, c.rest, getAdminGroup.at(name))
	if err == nil && got.Item.Name != name {
		return Group{}, failure.Errorf(failure.Unexpected, "asked for the group %q, IOMETE answered with %.255q", name, got.Item.Name).
			WithRemedy("Write the name exactly as IOMETE has it.")
	}
	return Group(got.Item), err
}

// GroupWithOrigin is Group, with the origin from the list if need be.
func (c *Client) GroupWithOrigin(ctx context.Context, name string) (Group, error) {
	g, err := c.Group(ctx, name)
	if err != nil || g.Origin != "" {
		return g, err
	}
	entry, err := c.listedGroup(ctx, name, true)
	g.Origin = entry.Origin
	return g, err
}

// explainMissingGroup turns err into NotFound if that is what it means: IOMETE says 404, and its list agrees.
func (c *Client) explainMissingGroup(ctx context.Context, name string, err error) error {
	if !rest.SaysMissing(err) {
		return err
	}
	switch listed, listErr := c.listedGroup(ctx, name, false); {
	case listErr != nil:
		return failure.Errorf(failure.KindOf(listErr), "%v; and the group list cannot say whether %q exists: %v", err, name, listErr)
	case listed.Name != "":
		return failure.Errorf(failure.Unexpected, "the group %q is listed, but %v", name, err)
	}
	return failure.Errorf(failure.NotFound, "there is no group %q. Group names are matched exactly", name)
}

// GroupAdminRoles returns the admin roles that a group gives its members, in order.
func (c *Client) GroupAdminRoles(ctx context.Context, name string) ([]string, error) {
	roles, err := sortedKeys(shortList[namedJSON](ctx, c, getGroupRoles, name))
	return roles, c.explainMissingGroup(ctx, name, err)
}
