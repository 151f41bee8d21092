package iomete

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// LocalOrigin is the origin of a group that was made in IOMETE, and is not synced from a directory.
const LocalOrigin = "IOMETE"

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

type groupState struct {
	groups        cachedRead[[]Group]
	members       perKey[string, memberState] // by the group's name
	created       sync.Map                    // the names of those that this run has tried to create, which groups may lack
	additionsKeep atomic.Bool                 // adding a member was seen to keep the others
}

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

type groupItemJSON struct{ Item groupJSON }

func (g groupItemJSON) MissingField() string { return rest.FirstEmpty("item.name", g.Item.Name) }

func groupBody(name, description string) []byte {
	return rest.Encode(map[string]string{"name": name, "description": description})
}

func groupGone(name string) error {
	return failure.Errorf(failure.NotFound, "there is no group %q. Group names are matched exactly", name)
}

// AllGroups returns every group with its origin, ordered by name. It asks once a run.
func (c *Client) AllGroups(ctx context.Context) ([]Group, error) { return c.allGroups(ctx, thisRun) }

func (c *Client) allGroups(ctx context.Context, fresh freshness) ([]Group, error) {
	return c.groupState.groups.read(ctx, fresh, func() ([]Group, error) {
		listed, err := rest.List[groupJSON](ctx, c.rest, getGroupDirectory.at())
		var all []Group
		for _, entry := range listed {
			all = append(all, Group(entry))
		}
		slices.SortFunc(all, func(a, b Group) int { return cmp.Compare(a.Name, b.Name) })
		return all, err
	})
}

func (c *Client) listedGroup(ctx context.Context, name string, fresh freshness) (Group, bool, error) {
	all, err := c.allGroups(ctx, fresh)
	if i, found := slices.BinarySearchFunc(all, name, func(g Group, name string) int { return cmp.Compare(g.Name, name) }); found {
		return all[i], true, nil
	}
	return Group{}, false, err
}

// IsSyncedGroup reports whether a group is known to come from a directory. One listing serves the whole run.
func (c *Client) IsSyncedGroup(ctx context.Context, name string) bool {
	g, _, _ := c.listedGroup(ctx, name, thisRun) // it is only for a warning
	return g.IsSynced()
}

// Group returns a group, perhaps without its origin. NotFound means that its absence is confirmed.
func (c *Client) Group(ctx context.Context, name string) (Group, error) {
	g, err := c.unconfirmedGroup(ctx, name)
	return g, c.explainMissingGroup(ctx, name, err)
}

func (c *Client) unconfirmedGroup(ctx context.Context, name string) (Group, error) {
	got, err := adminGet[groupItemJSON](ctx, c, getAdminGroup, name)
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
	entry, listed, err := c.listedGroup(ctx, name, thisRun)
	if err == nil && !listed {
		entry, _, err = c.listedGroup(ctx, name, rightNow)
	}
	g.Origin = entry.Origin
	return g, err
}

// explainMissingGroup turns err into NotFound if that is what it means: IOMETE says 404, and its list agrees.
func (c *Client) explainMissingGroup(ctx context.Context, name string, err error) error {
	if !rest.SaysMissing(err) {
		return err
	}
	_, listed, listErr := c.listedGroup(ctx, name, thisRun)
	if _, isNew := c.groupState.created.Load(name); listed || isNew {
		_, listed, listErr = c.listedGroup(ctx, name, rightNow)
	}
	switch {
	case listErr != nil:
		return failure.Errorf(failure.KindOf(listErr), "%v; and the group list cannot say whether %q exists: %v", err, name, listErr)
	case listed:
		return failure.Errorf(failure.Unexpected, "the group %q is listed, but %v", name, err)
	}
	return groupGone(name)
}

// GroupAdminRoles returns the admin roles that a group gives its members, in order.
func (c *Client) GroupAdminRoles(ctx context.Context, name string) ([]string, error) {
	roles, err := sortedKeys(adminList[namedJSON](ctx, c, getGroupRoles, name))
	return roles, c.explainMissingGroup(ctx, name, err)
}

// CreateGroup creates a group. With the error Unconfirmed, it may exist.
func (c *Client) CreateGroup(ctx context.Context, name, description string) error {
	if _, err := c.Group(ctx, name); err == nil {
		return failure.Errorf(failure.Exists, "the group %q exists", name)
	} else if !failure.Is(err, failure.NotFound) {
		return err
	}
	c.groupState.created.Store(name, true)
	return c.commit(ctx, write{
		what: fmt.Sprintf("the creation of the group %q", name), creates: true,
		send: c.adminSender(postGroup, postGroup.at().Sending(groupBody(name, description))),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			got, err := c.unconfirmedGroup(ctx, name)
			switch {
			case rest.SaysMissing(err):
				return unchanged, nil
			case err != nil:
				return unchanged, err
			case got.Description != nil && *got.Description != description:
				return different, nil
			}
			return stored, nil
		},
	})
}

// DeleteGroup deletes a group with its memberships and admin roles, and confirms it.
func (c *Client) DeleteGroup(ctx context.Context, name string) error {
	// The same run may create a new group of this name.
	defer c.groupState.members.forget(name)
	defer c.exists.of(access.NewActor(access.Group, name)).forget()
	return c.commit(ctx, write{
		what: fmt.Sprintf("the deletion of the group %q", name),
		send: c.adminSender(deleteGroup, deleteGroup.at(name)),
		readBack: func(ctx context.Context, response writeResponse) (readBackResult, error) {
			_, err := c.unconfirmedGroup(ctx, name)
			if response.accepted && rest.SaysMissing(err) {
				return stored, nil
			}
			return storedIfGone(c.explainMissingGroup(ctx, name, err))
		},
	})
}
