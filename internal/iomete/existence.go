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

// ActorExists reports whether a user or group exists. A yes holds for the run.
// A no holds only until the run writes, since it may create the actor.
func (c *Client) ActorExists(ctx context.Context, a access.Actor) (bool, error) {
	lookUp := func() (bool, error) {
		rt := getUser
		if a.Type == access.Group {
			rt = getGroup
		}
		c.directories.of(a.Type).countLookUp()
		_, err := rest.Get[itemJSON](ctx, c.rest, rt.at(a.ID).BestEffort())
		if rest.SaysMissing(err) {
			return false, nil
		}
		return err == nil, err
	}
	exists, isNew, err := c.exists.of(a).readNoting(ctx, lookUp)
	if mayBeOutdated := err == nil && !exists && !isNew && c.hasWritten.Load(); !mayBeOutdated {
		return exists, err
	}
	return c.exists.of(a).read(ctx, rightNow, lookUp)
}

// MissingActors returns those of the actors that are known not to exist, even if another look-up failed.
func (c *Client) MissingActors(ctx context.Context, actors []access.Actor) (missing []access.Actor, err error) {
	actors = slices.Concat(c.unlisted(ctx, access.User, actors), c.unlisted(ctx, access.Group, actors))
	absent, err := parallel.Map(ctx, c, actors, func(ctx context.Context, a access.Actor) (bool, error) {
		exists, err := c.ActorExists(ctx, a)
		return err == nil && !exists, err
	})
	for i, a := range actors {
		if absent[i] {
			missing = append(missing, a)
		}
	}
	return missing, err
}

// MissingActorsIfCheap is MissingActors for a check that only warns. Terraform plans every block again
// during the apply, where nearly every name has had its warning. So once a run writes, it
// looks up only a few more names, unless the directory is small enough to have been read whole.
func (c *Client) MissingActorsIfCheap(ctx context.Context, actors []access.Actor) []access.Actor {
	if c.hasWritten.Load() {
		actors = slices.DeleteFunc(slices.Clone(actors), func(a access.Actor) bool { return c.directories.of(a.Type).isTooCostly() })
	}
	missing, _ := c.MissingActors(ctx, actors) // failing to find out blocks nothing
	return missing
}
