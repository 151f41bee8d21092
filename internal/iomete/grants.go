package iomete

import (
	"context"
	"maps"
	"slices"
	"sync"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/rest"
)

// listing is a bundle's member list. An entry without permission names is Hidden. Do not modify it.
func (c *Client) listing(ctx context.Context, bundleID string, fresh freshness) (BundleGrants, error) {
	return c.actors.of(bundleID).read(ctx, fresh, func() (BundleGrants, error) { return c.readListing(ctx, bundleID) })
}

func (c *Client) readListing(ctx context.Context, bundleID string) (BundleGrants, error) {
	listed, err := rest.List[actorJSON](ctx, c.rest, getActors.at(bundleID))
	all := BundleGrants{}
	for _, entry := range listed {
		a, h := entry.actor(), entry.grants()
		if twin, ok := all[a]; ok { // two spellings of one username
			h = ActorGrants{Permissions: h.Permissions.Union(twin.Permissions), Hidden: h.Hidden || twin.Hidden, HasRows: true}
		}
		all[a] = h
	}
	return all, c.explainMissingBundle(ctx, bundleID, "", err)
}

// ReadGrant returns what an actor holds, for a plan. Where the member list carries
// permissions, one listing serves the whole bundle. NotFound means that the bundle is confirmed gone.
func (c *Client) ReadGrant(ctx context.Context, bundleID string, a access.Actor) (ActorGrants, error) {
	carries, _ := c.quirks.listsCarryPermissions.read(ctx, thisRun, func() (bool, error) {
		// Only a choice between two right ways to read hangs on this, so a failure just picks the other.
		first, err := rest.GetPage[actorJSON](ctx, c.rest, getActors.at(bundleID).BestEffort(), 0, 1)
		return err == nil && len(first.Items) > 0 && !first.Items[0].grants().Hidden, nil
	})
	if carries {
		if listed, err := c.listing(ctx, bundleID, thisRun); err != nil || listed[a].isShown() {
			return listed[a], err
		}
	}
	held, err := c.grantsOfActors(ctx, bundleID, []access.Actor{a}, func() (BundleGrants, error) {
		return c.actors.of(bundleID).find(ctx,
			func(listed BundleGrants) bool { return listed[a].HasRows },
			func() (BundleGrants, error) { return c.readListing(ctx, bundleID) })
	})
	return held[a], err
}

// maxGranteePages is the longest member list that is read to spare creations their first read.
const maxGranteePages = 64

// GrantsOfNewActor is ActorGrants for an actor that is expected to hold nothing, before its first grant. When a run
// creates many, one reading of the member list answers for all that it lacks. The write's read-back
// notices a grant that someone has made since.
func (c *Client) GrantsOfNewActor(ctx context.Context, bundleID string, a access.Actor) (ActorGrants, error) {
	listed, _ := c.grantees.of(bundleID).readIfWorthIt(ctx, 1, func() (map[access.Actor]bool, error) {
		entries, err := withoutWrites(ctx, c.actors.of(bundleID), func() ([]actorJSON, error) {
			return rest.List[actorJSON](ctx, c.rest, getActors.at(bundleID).OnePass(maxGranteePages))
		})
		return namesIn(entries, actorJSON.actor), err
	})
	if listed != nil && !listed[a] {
		return ActorGrants{}, nil
	}
	return c.ActorGrants(ctx, bundleID, a)
}

// ActorGrants returns what an actor holds right now. NotFound means that the bundle is confirmed gone.
func (c *Client) ActorGrants(ctx context.Context, bundleID string, a access.Actor) (ActorGrants, error) {
	held, err := c.GrantsOfActors(ctx, bundleID, []access.Actor{a})
	return held[a], err
}

// GrantsOfActors is ActorGrants for several actors.
func (c *Client) GrantsOfActors(ctx context.Context, bundleID string, actors []access.Actor) (BundleGrants, error) {
	return c.grantsOfActors(ctx, bundleID, actors, func() (BundleGrants, error) { return c.listing(ctx, bundleID, rightNow) })
}

// grantsAfterCreation is GrantsOfActors for the read-back of one actor's first grant. Without the route for one actor, each
// of many would read the whole member list. So it first tries the pages where a list by name, or by age, has the actor.
func (c *Client) grantsAfterCreation(ctx context.Context, bundleID string, a access.Actor) (BundleGrants, error) {
	const size = rest.SmallestCap
	if others, _ := c.grantees.of(bundleID).peek(); c.quirks.noActorRoute.Load() && len(others) > 2*size {
		before := 0
		for other := range others {
			if other.ID < a.ID {
				before++
			}
		}
		byName, byAge := before/size, len(others)/size
		// The writes that are under way may have pushed it on to the next page.
		for _, number := range slices.Compact([]int{byName, byName + 1, byAge, byAge + 1}) {
			page, err := rest.GetPage[actorJSON](ctx, c.rest, getActors.at(bundleID).Once(), number, size)
			i := slices.IndexFunc(page.Items, func(entry actorJSON) bool { return entry.actor() == a && entry.grants().isShown() })
			if err == nil && i >= 0 {
				return BundleGrants{a: page.Items[i].grants()}, nil
			}
		}
	}
	return c.GrantsOfActors(ctx, bundleID, []access.Actor{a})
}

// grantsOfActors reads each actor, and consults the member list about those for whom that answers 404.
func (c *Client) grantsOfActors(ctx context.Context, bundleID string, actors []access.Actor, listing func() (BundleGrants, error)) (BundleGrants, error) {
	listing = sync.OnceValues(listing)
	read, err := parallel.Map(ctx, c, actors, func(ctx context.Context, a access.Actor) (_ ActorGrants, routeErr error) {
		if !c.quirks.noActorRoute.Load() {
			var got actorGrantsJSON
			if got, routeErr = rest.Get[actorGrantsJSON](ctx, c.rest, getActor.at(bundleID, a.ID, string(a.Type))); !rest.IsRouteMissing(routeErr) {
				return got.Permissions.grants(), c.explainMissingBundle(ctx, bundleID, "", routeErr)
			}
		}
		listed, err := listing()
		switch {
		case err != nil:
			return ActorGrants{}, err
		case listed[a].isShown():
			c.quirks.noActorRoute.Store(true)
		case listed[a].Hidden && routeErr != nil && !rest.FromAPI(routeErr):
			return ActorGrants{}, routeErr // a proxy's page is no sign of a deleted user
		case listed[a].Hidden:
			_, _ = c.CachedBundle(ctx, bundleID) // so that the warning can name it
		}
		return listed[a], nil
	})
	if err != nil {
		return nil, err
	}
	held := make(BundleGrants, len(actors))
	for i, a := range actors {
		held[a] = read[i]
	}
	return held, nil
}

// Actors returns who is on a bundle's member list right now, whatever they hold.
func (c *Client) Actors(ctx context.Context, bundleID string) ([]access.Actor, error) {
	listed, err := c.listing(ctx, bundleID, rightNow)
	return access.Actors(listed), err
}

// BundleGrants returns what everyone holds on a bundle right now. NotFound means that it is confirmed gone.
func (c *Client) BundleGrants(ctx context.Context, bundleID string) (BundleGrants, error) {
	listed, err := c.listing(ctx, bundleID, rightNow)
	if err != nil {
		return nil, err
	}
	read, err := c.grantsOfActors(ctx, bundleID, listed.hidden(), func() (BundleGrants, error) { return listed, nil })
	if err != nil {
		return nil, err
	}
	all := maps.Clone(listed)
	maps.Copy(all, read)
	return all, nil
}
