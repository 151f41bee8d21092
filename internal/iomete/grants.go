package iomete

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/rest"
)

// Holding is what one actor holds on one bundle.
type Holding struct {
	Permissions access.Permissions
	// Hidden is set if the actor has grants that the server will not show, as after
	// a user's deletion. Permissions is then empty, or what the caller believes.
	Hidden bool

	// HasRows counts even empty ones, which hold nothing but can make a POST a duplicate.
	HasRows bool
}

// Holds reports whether the actor has, or may have, any permission.
func (h Holding) Holds() bool { return h.Hidden || !h.Permissions.Empty() }

// String spells h for a message.
func (h Holding) String() string {
	if h.Hidden {
		return "permissions that the server does not show"
	}
	return h.Permissions.String()
}

// Holdings is what each actor holds on one bundle.
type Holdings map[access.Actor]Holding

// Holders returns the actors that have, or may have, any permission, in order.
func (h Holdings) Holders() []access.Actor {
	return slices.DeleteFunc(access.Actors(h), func(a access.Actor) bool { return !h[a].Holds() })
}

func (h Holdings) hidden() []access.Actor {
	return slices.DeleteFunc(access.Actors(h), func(a access.Actor) bool { return !h[a].Hidden })
}

// Believing fills in, for the Hidden actors, what they are believed to hold.
func (h Holdings) Believing(believed access.Grants) Holdings {
	for a, holding := range h {
		if holding.Hidden {
			holding.Permissions = believed[a]
			h[a] = holding
		}
	}
	return h
}

// HiddenWarning names the actors whose permissions the server will not show. It is nil if there are none.
func (h Holdings) HiddenWarning(bundleID string) error {
	hidden := h.hidden()
	if len(hidden) == 0 {
		return nil
	}
	return failure.Errorf(failure.Hidden, "the bundle %q lists %s, but does not say with which permissions, so they are not verified", bundleID, access.Name(hidden))
}

type rowsJSON []struct {
	AssetType string
	Actions   []string
}

func (rows rowsJSON) MissingField() string {
	if rows == nil {
		return "permissions"
	}
	for _, row := range rows {
		if row.AssetType == "" || row.Actions == nil || slices.Contains(row.Actions, "") {
			return "permissions[].assetType or .actions"
		}
	}
	return ""
}

func (rows rowsJSON) holding() Holding {
	raw := map[string][]string{}
	for _, row := range rows {
		raw[row.AssetType] = append(raw[row.AssetType], row.Actions...)
	}
	return Holding{Permissions: access.NewPermissions(raw), HasRows: len(rows) > 0}
}

type actorGrantsJSON struct{ Permissions rowsJSON }

func (a actorGrantsJSON) MissingField() string { return a.Permissions.MissingField() }

// actorJSON is an entry of a bundle's member list.
type actorJSON struct {
	ActorID     string
	ActorType   access.ActorType
	Permissions json.RawMessage // of unknown shape, and used only if it is the actor route's
}

func (a actorJSON) Key() string { return string(a.ActorType) + "/" + a.ActorID }

func (a actorJSON) MissingField() string {
	return rest.FirstEmpty("actorId", a.ActorID, "actorType", validType(a.ActorType))
}

func (a actorJSON) holding() Holding {
	var rows rowsJSON
	// An empty array beside a listed actor may be a field that the list never fills.
	if json.Unmarshal(a.Permissions, &rows) != nil || len(rows) == 0 || rows.MissingField() != "" {
		return Holding{Hidden: true, HasRows: true}
	}
	return rows.holding()
}

// listing is a bundle's member list. An entry without permission names is Hidden. Do not modify it.
func (c *Client) listing(ctx context.Context, bundleID string, fresh freshness) (Holdings, error) {
	return c.actors.of(bundleID).read(ctx, fresh, func() (Holdings, error) {
		listed, err := rest.List[actorJSON](ctx, c.rest, getActors.at(bundleID))
		all := Holdings{}
		for _, entry := range listed {
			a, h := access.NewActor(entry.ActorType, entry.ActorID), entry.holding()
			if twin, ok := all[a]; ok { // two spellings of one username
				h = Holding{Permissions: h.Permissions.Union(twin.Permissions), Hidden: h.Hidden || twin.Hidden, HasRows: true}
			}
			all[a] = h
		}
		return all, c.explainMissingBundle(ctx, bundleID, err)
	})
}

// Refresh returns what an actor holds, for a plan. Where the member list carries
// permissions, one listing serves the whole bundle. NotFound means that the bundle is confirmed gone.
func (c *Client) Refresh(ctx context.Context, bundleID string, a access.Actor) (Holding, error) {
	carries, _ := c.listsCarryRows.read(ctx, thisRun, func() (bool, error) {
		// Only a choice between two right ways to read hangs on this, so a failure just picks the other.
		first, err := rest.GetPage[actorJSON](ctx, c.rest, getActors.at(bundleID).BestEffort(), 0, 1)
		return err == nil && len(first.Items) > 0 && !first.Items[0].holding().Hidden, nil
	})
	if carries {
		if listed, err := c.listing(ctx, bundleID, thisRun); err != nil || !listed[a].Hidden {
			return listed[a], err
		}
	}
	held, err := c.holdingsOf(ctx, bundleID, []access.Actor{a}, thisRun)
	return held[a], err
}

// Holding returns what an actor holds right now. NotFound means that the bundle is confirmed gone.
func (c *Client) Holding(ctx context.Context, bundleID string, a access.Actor) (Holding, error) {
	held, err := c.HoldingsOf(ctx, bundleID, []access.Actor{a})
	return held[a], err
}

// HoldingsOf is Holding for several actors.
func (c *Client) HoldingsOf(ctx context.Context, bundleID string, actors []access.Actor) (Holdings, error) {
	return c.holdingsOf(ctx, bundleID, actors, rightNow)
}

func (c *Client) holdingsOf(ctx context.Context, bundleID string, actors []access.Actor, fresh freshness) (Holdings, error) {
	type reading struct {
		holding Holding
		missing error // the route did not know the actor, or does not exist
	}
	readings, err := parallel.Map(ctx, c, actors, func(ctx context.Context, a access.Actor) (reading, error) {
		if c.noActorRoute.Load() {
			return reading{missing: errSkipped}, nil
		}
		got, err := rest.Get[actorGrantsJSON](ctx, c.rest, getActor.at(bundleID, a.ID, string(a.Type)))
		if rest.IsRouteMissing(err) {
			return reading{missing: err}, nil
		}
		return reading{holding: got.Permissions.holding()}, err
	})
	if err != nil {
		return nil, err
	}
	held := make(Holdings, len(actors))
	var listed Holdings
	for i, a := range actors {
		missing := readings[i].missing
		if held[a] = readings[i].holding; missing == nil {
			continue
		}
		if listed == nil {
			if listed, err = c.listing(ctx, bundleID, fresh); err != nil {
				return nil, err
			}
		}
		switch held[a] = listed[a]; {
		case held[a].Hidden && !rest.FromAPI(missing) && !errors.Is(missing, errSkipped):
			return nil, missing // a proxy's page is no sign of a deleted user
		case held[a].HasRows && !held[a].Hidden:
			c.noActorRoute.Store(true)
		}
	}
	return held, nil
}

// errSkipped stands for the answer of the actor route once it is known to be absent.
var errSkipped = errors.New("the actor route is absent")

// Actors returns who is on a bundle's member list right now, whatever they hold.
func (c *Client) Actors(ctx context.Context, bundleID string) ([]access.Actor, error) {
	listed, err := c.listing(ctx, bundleID, rightNow)
	return access.Actors(listed), err
}

// Holdings returns what everyone holds on a bundle right now. NotFound means that it is confirmed gone.
func (c *Client) Holdings(ctx context.Context, bundleID string) (Holdings, error) {
	listed, err := c.listing(ctx, bundleID, rightNow)
	if err != nil {
		return nil, err
	}
	read, err := c.holdingsOf(ctx, bundleID, listed.hidden(), thisRun)
	if err != nil {
		return nil, err
	}
	all := maps.Clone(listed)
	maps.Copy(all, read)
	return all, nil
}
