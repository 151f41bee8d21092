package iomete

import (
	"context"
	"fmt"
	"net/http"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// Each write takes what the actor was just seen to hold, and returns what it was last seen to hold, also with an error.

// PostGrant gives an actor asset types that it lacks.
func (c *Client) PostGrant(ctx context.Context, bundleID string, a access.Actor, held Holding, rows access.Permissions) (Holding, error) {
	choice := &c.postBody
	if held.Hidden && !choice.known() {
		choice = &bodyChoice{} // a write that cannot be seen teaches nothing
	}
	err := choice.post(a, rows, func(body []byte) (err error) {
		held, err = c.writeGrant(ctx, postGrants, bundleID, body, a, held, held.Permissions.Replacing(rows))
		return err
	})
	return held, err
}

// TakesBatches reports whether PostGrants may work on this installation.
func (c *Client) TakesBatches() bool { return !c.postBody.takesDocs.Load() }

// PostGrants gives several actors their first grants in one request.
func (c *Client) PostGrants(ctx context.Context, bundleID string, held Holdings, grants access.Grants) (Holdings, error) {
	now, err := c.writeGrants(ctx, postGrants, bundleID, mapBody(grants), held, grants)
	if err == nil {
		c.postBody.takesMap.Store(true)
	}
	return now, err
}

// PutGrant replaces the names that an actor holds on one asset type.
func (c *Client) PutGrant(ctx context.Context, bundleID string, a access.Actor, held Holding, asset string, names []string) (Holding, error) {
	expected := held.Permissions.Replacing(access.Permissions{asset: names})
	return c.writeGrant(ctx, putGrant, bundleID, putBody(a, asset, names), a, held, expected)
}

// DeleteGrant removes an actor from a bundle.
func (c *Client) DeleteGrant(ctx context.Context, bundleID string, a access.Actor, held Holding) (Holding, error) {
	return c.writeGrant(ctx, deleteGrants, bundleID, rest.Encode(actorRefOf(a)), a, held, nil)
}

// IsRowMissing reports whether PutGrant failed because the actor lacks the asset type.
func IsRowMissing(err error) bool { return rest.HasStatus(err, http.StatusNotFound) }

// IsBodyRefused reports whether a write failed for what it held, and not for a passing fault.
func IsBodyRefused(err error) bool {
	return rest.HasStatus(err, http.StatusBadRequest, http.StatusUnprocessableEntity)
}

func (c *Client) writeGrant(ctx context.Context, rt Route, bundleID string, body []byte, a access.Actor, held Holding, expected access.Permissions) (Holding, error) {
	now, err := c.writeGrants(ctx, rt, bundleID, body, Holdings{a: held}, access.Grants{a: expected})
	if failure.Is(err, failure.Conflict) {
		err = fmt.Errorf("%w: %s instead of %s", err, now[a].Permissions, expected)
	}
	return now[a], err
}

// writeGrants sends one request, after which the actors must hold what is expected.
func (c *Client) writeGrants(ctx context.Context, rt Route, bundleID string, body []byte, before Holdings, expected access.Grants) (Holdings, error) {
	actors := access.Actors(expected)
	creates := rt.Method == postGrants.Method && len(actors) == 1 && !before[actors[0]].Holds()
	now := before
	err := c.commit(ctx, write{
		what: fmt.Sprintf("the change for %s", access.Name(actors)), creates: creates,
		send: c.actors.of(bundleID).sender(c, rt.at(bundleID).Sending(body)),
		readBack: func(ctx context.Context, response writeResponse) (readBackResult, error) {
			read, err := c.HoldingsOf(ctx, bundleID, actors)
			if err != nil {
				return unchanged, err
			}
			now = read
			return compare(before, now, expected, response.accepted), nil
		},
	})
	return now, err
}

// compare says what became of a write. For an actor that is Hidden, the server's
// word is all there is, and now gets what follows from it.
func compare(before, now Holdings, expected access.Grants, accepted bool) readBackResult {
	asExpected, asBefore := true, true
	for a, h := range now {
		if h.Hidden {
			h.Permissions = before[a].Permissions
			if !expected[a].Empty() && (accepted || !before[a].Holds()) {
				h.Permissions = expected[a]
			}
			now[a] = h
		}
		asExpected = asExpected && h.Permissions.Equal(expected[a]) && h.Holds() == !expected[a].Empty()
		asBefore = asBefore && h.Permissions.Equal(before[a].Permissions)
	}
	if !asExpected && !asBefore {
		return different
	}
	return storedIf(asExpected)
}
