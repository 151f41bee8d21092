package iomete

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// identityJSON is how owners are written.
type identityJSON struct {
	ID   string           `json:"id"`
	Type access.ActorType `json:"type"`
}

func identityOf(a access.Actor) identityJSON { return identityJSON{ID: a.ID, Type: a.Type} }
func (i identityJSON) actor() access.Actor   { return access.NewActor(i.Type, i.ID) }

// validType is t, or "" if it is no actor type: a guess would confuse a user with a group of the same name.
func validType(t access.ActorType) string {
	if t.Valid() {
		return string(t)
	}
	return ""
}

// Username returns whose token the client holds.
func (c *Client) Username(ctx context.Context) (string, error) {
	return c.username.read(ctx, thisRun, func() (string, error) {
		me, err := rest.Get[userEntryJSON](ctx, c.rest, getMe.at())
		return me.Username, err
	})
}

// MyDomain is a domain that the caller belongs to.
type MyDomain struct {
	ID     string
	Bundle struct {
		BundleID string // empty while domain authorization is off
		IsOwner  bool
	}
}

// MissingField implements rest.Reply.
func (d MyDomain) MissingField() string { return rest.FirstEmpty("domains[].id", d.ID) }

// Key implements rest.Entry.
func (d MyDomain) Key() string { return d.ID }

type myDomainsJSON struct{ Domains rest.Entries[MyDomain] }

func (m myDomainsJSON) MissingField() string {
	if m.Domains == nil {
		return "domains"
	}
	return rest.Page[MyDomain]{Items: m.Domains}.MissingField()
}

// MyDomains returns the caller's domains, ordered by id. Do not modify them.
func (c *Client) MyDomains(ctx context.Context) ([]MyDomain, error) {
	return c.myDomains.read(ctx, thisRun, func() ([]MyDomain, error) {
		mine, err := rest.Get[myDomainsJSON](ctx, c.rest, getMyDomains.at())
		slices.SortFunc(mine.Domains, func(a, b MyDomain) int { return cmp.Compare(a.ID, b.ID) })
		return mine.Domains, err
	})
}

// myDomain returns the zero value unless the caller belongs to the domain.
func (c *Client) myDomain(ctx context.Context, id string) (MyDomain, error) {
	mine, err := c.MyDomains(ctx)
	if i := slices.IndexFunc(mine, func(d MyDomain) bool { return d.ID == id }); i >= 0 {
		return mine[i], nil
	}
	return MyDomain{}, err
}

type namedJSON struct{ Name string }

func (n namedJSON) MissingField() string { return rest.FirstEmpty("name", n.Name) }
func (n namedJSON) Key() string          { return n.Name }

func (c *Client) namesOf(ctx context.Context, rt *Route, username string) ([]string, error) {
	user := access.NewActor(access.User, username)
	names, err := sortedKeys(shortList[namedJSON](ctx, c, rt, user.ID))
	if rest.SaysMissing(err) {
		return nil, failure.Errorf(failure.NotFound, "there is no %s: %v", user, err)
	}
	return names, err
}

// GroupsOfUser returns a user's groups, in order.
func (c *Client) GroupsOfUser(ctx context.Context, username string) ([]string, error) {
	return c.groupsOfUser.of(strings.ToLower(username)).read(ctx, thisRun, func() ([]string, error) {
		return c.namesOf(ctx, getUserGroups, username)
	})
}

// AdminRoles returns a user's admin roles, in order.
func (c *Client) AdminRoles(ctx context.Context, username string) ([]string, error) {
	return c.roles.of(strings.ToLower(username)).read(ctx, thisRun, func() ([]string, error) {
		return c.namesOf(ctx, getUserRoles, username)
	})
}
