package iomete

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

const identityPath = "/api/v1/admin/identity"

var getUserAdminRoles = route("iam", http.MethodGet, identityPath+"/users/{user}/roles", "admin roles that come through a group may be missed").needing(IdentityRole)

// User is a person or a service account.
type User struct{ Username, Email string }

type userEntryJSON struct{ Username, Email string }

func (u userEntryJSON) MissingField() string { return rest.FirstEmpty("username", u.Username) }
func (u userEntryJSON) Key() string          { return u.user().Username }

func (u userEntryJSON) user() User {
	return User{Username: access.NewActor(access.User, u.Username).ID, Email: u.Email}
}

// itemJSON is one user or group.
type itemJSON[T rest.Entry] struct{ Item T }

func (i itemJSON[T]) MissingField() string { return rest.FirstEmpty("item", i.Item.Key()) }

// Users returns every user, ordered by name. It reads the whole list each time.
func (c *Client) Users(ctx context.Context) ([]User, error) {
	listed, err := rest.List[userEntryJSON](ctx, c.rest, getUsers.at())
	var all []User
	for _, entry := range listed {
		all = append(all, entry.user())
	}
	slices.SortFunc(all, func(a, b User) int { return cmp.Compare(a.Username, b.Username) })
	return all, err
}

// User returns a user, or NotFound.
func (c *Client) User(ctx context.Context, username string) (User, error) {
	user := access.NewActor(access.User, username)
	got, err := rest.Get[itemJSON[userEntryJSON]](ctx, c.rest, getUser.at(user.ID))
	if rest.SaysMissing(err) {
		return User{}, failure.Errorf(failure.NotFound, "there is no %s", user)
	}
	return got.Item.user(), err
}

// UserAdminRoles returns a user's admin roles, in order, with those that come through a group.
// Only an admin may ask for those: anyone else gets the answer of AdminRoles.
func (c *Client) UserAdminRoles(ctx context.Context, username string) ([]string, error) {
	user := access.NewActor(access.User, username)
	roles, err := sortedKeys(shortList[namedJSON](ctx, c, getUserAdminRoles, user.ID))
	if failure.Is(err, failure.Forbidden) || rest.IsRouteMissing(err) {
		return c.AdminRoles(ctx, user.ID)
	}
	return roles, err
}
