package iomete

import (
	"context"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/rest"
)

type itemJSON struct {
	Item struct{ Username, Name string }
}

func (i itemJSON) MissingField() string { return rest.FirstEmpty("item", i.Item.Username+i.Item.Name) }

// ActorExists reports whether a user or group exists. It asks once a run for each.
func (c *Client) ActorExists(ctx context.Context, a access.Actor) (bool, error) {
	return c.exists.of(a).read(ctx, thisRun, func() (bool, error) {
		rt := getUser
		if a.Type == access.Group {
			rt = getGroup
		}
		_, err := rest.Get[itemJSON](ctx, c.rest, rt.at(a.ID).BestEffort())
		if rest.SaysMissing(err) {
			return false, nil
		}
		return err == nil, err
	})
}

// MissingActors returns those of the actors that are known not to exist. Failing to find out is no error.
func (c *Client) MissingActors(ctx context.Context, actors []access.Actor) (missing []access.Actor) {
	actors = c.withoutListedUsers(ctx, actors)
	absent, _ := parallel.Map(ctx, c, actors, func(ctx context.Context, a access.Actor) (bool, error) {
		exists, err := c.ActorExists(ctx, a)
		return err == nil && !exists, err
	})
	for i, a := range actors {
		if absent[i] {
			missing = append(missing, a)
		}
	}
	return missing
}

// usersPerPage is how many look-ups make one page of the user list worth a try.
const usersPerPage = 50

// withoutListedUsers spares many users their look-ups. The list may be far longer
// than what is read of it, so it only ever shows that a user exists.
func (c *Client) withoutListedUsers(ctx context.Context, actors []access.Actor) []access.Actor {
	unseen := map[access.Actor]bool{}
	for _, a := range actors {
		if a.Type == access.User {
			unseen[a] = true
		}
	}
	for number, pages := 0, len(unseen)/usersPerPage; number < pages && len(unseen) > 0; number++ {
		p, err := rest.GetPage[userJSON](ctx, c.rest, getUsers.at().BestEffort(), number, rest.PageSize)
		for _, u := range p.Items {
			delete(unseen, access.NewActor(access.User, u.Username))
		}
		if err != nil || len(p.Items) < rest.SmallestCap || len(p.Items) > rest.PageSize {
			break
		}
	}
	return slices.DeleteFunc(slices.Clone(actors), func(a access.Actor) bool { return a.Type == access.User && !unseen[a] })
}
