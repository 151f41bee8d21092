package iomete

import (
	"context"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/rest"
)

// maxDirectoryPages is the longest list of users, or of groups, that is read to spare names their look-ups.
const maxDirectoryPages = 12

// directoryEntryJSON is a user or a group.
type directoryEntryJSON struct{ Username, Name string }

func (e directoryEntryJSON) MissingField() string { return rest.FirstEmpty("username", e.Key()) }
func (e directoryEntryJSON) Key() string          { return e.Username + e.Name }

// ActorExists reports whether a user or group exists. Once the run writes, a no is
// asked again, because another provider of the same apply may have created the actor.
func (c *Client) ActorExists(ctx context.Context, a access.Actor) (bool, error) {
	rt := getUser
	if a.Type == access.Group {
		rt = getGroup
	}
	return c.exists.of(a).find(ctx, func(exists bool) bool { return exists || !c.hasWritten.Load() }, func() (bool, error) {
		_, err := rest.Get[itemJSON[directoryEntryJSON]](ctx, c.rest, rt.at(a.ID).BestEffort())
		if rest.SaysMissing(err) {
			return false, nil
		}
		return err == nil, err
	})
}

// MissingActors returns those of the actors that are known not to exist, even if another look-up failed.
func (c *Client) MissingActors(ctx context.Context, actors []access.Actor) ([]access.Actor, error) {
	return c.missingActors(ctx, actors, false)
}

// MissingActorsIfCheap is MissingActors for a check that only warns. Terraform plans every block again during the
// apply, where nearly every name has had its warning. So a run that writes does not look up many names one by one.
func (c *Client) MissingActorsIfCheap(ctx context.Context, actors []access.Actor) []access.Actor {
	missing, _ := c.missingActors(ctx, actors, c.hasWritten.Load()) // failing to find out blocks nothing
	return missing
}

func (c *Client) missingActors(ctx context.Context, actors []access.Actor, onlyIfCheap bool) (missing []access.Actor, err error) {
	actors = slices.Concat(c.toLookUp(ctx, access.User, getUsers, actors, onlyIfCheap), c.toLookUp(ctx, access.Group, getGroupDirectory, actors, onlyIfCheap))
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

// toLookUp returns the actors of one type that its list does not show. The list only ever proves that a name exists.
func (c *Client) toLookUp(ctx context.Context, t access.ActorType, list *Route, actors []access.Actor, onlyIfCheap bool) []access.Actor {
	actors = slices.DeleteFunc(slices.Clone(actors), func(a access.Actor) bool { return a.Type != t })
	listed, tried := c.directories.of(t).readIfWorthIt(ctx, len(actors), func() (map[access.Actor]bool, error) {
		entries, err := rest.List[directoryEntryJSON](ctx, c.rest, list.at().BestEffort().OnePass(maxDirectoryPages))
		return namesIn(entries, func(e directoryEntryJSON) access.Actor {
			if t == access.User {
				return access.NewActor(t, e.Username)
			}
			return access.NewActor(t, e.Name)
		}), err
	})
	if onlyIfCheap && tried && listed == nil {
		return nil
	}
	return slices.DeleteFunc(actors, func(a access.Actor) bool { return listed[a] })
}
