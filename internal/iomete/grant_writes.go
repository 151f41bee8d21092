package iomete

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// Each write takes what the actor was just seen to hold, and returns what it was last seen to hold, also with an error.

// PostGrant gives an actor asset types that it lacks. Until one of the two bodies has worked, it tries both.
func (c *Client) PostGrant(ctx context.Context, bundleID string, a access.Actor, held ActorGrants, rows access.Permissions) (ActorGrants, error) {
	post := func(body []byte, works *atomic.Bool, held ActorGrants) (ActorGrants, error) {
		now, err := c.writeGrant(ctx, postGrants, bundleID, body, a, held, held.Permissions.Replacing(rows))
		if err == nil && !held.Hidden { // a write that cannot be seen teaches nothing
			works.Store(true)
		}
		return now, err
	}
	if !c.TakesBatches() {
		return post(documentedBody(a, rows), &c.quirks.takesDocumentedBody, held)
	}
	now, mapErr := post(mapBody(access.Grants{a: rows}), &c.quirks.takesMapBody, held)
	if !HadNoEffect(mapErr) || c.quirks.takesMapBody.Load() {
		return now, mapErr
	}
	now, err := post(documentedBody(a, rows), &c.quirks.takesDocumentedBody, now)
	if HadNoEffect(err) {
		err = fmt.Errorf("%w; and with the documented body: %w", mapErr, err)
	}
	return now, err
}

// TakesBatches reports whether PostGrants may work on this installation.
func (c *Client) TakesBatches() bool {
	return c.quirks.takesMapBody.Load() || !c.quirks.takesDocumentedBody.Load()
}

// PostGrants gives several actors their first grants in one request.
func (c *Client) PostGrants(ctx context.Context, bundleID string, held BundleGrants, grants access.Grants) (BundleGrants, error) {
	now, err := c.writeGrants(ctx, postGrants, bundleID, mapBody(grants), held, grants)
	if err == nil {
		c.quirks.takesMapBody.Store(true)
	}
	return now, err
}

// PutGrant replaces the names that an actor holds on one asset type.
func (c *Client) PutGrant(ctx context.Context, bundleID string, a access.Actor, held ActorGrants, asset string, names []string) (ActorGrants, error) {
	expected := held.Permissions.Replacing(access.Permissions{asset: names})
	now, err := c.writeGrant(ctx, putGrant, bundleID, putBody(a, asset, names), a, held, expected)
	onlyThisType := access.NewPermissions(map[string][]string{asset: names})
	switch {
	case failure.Is(err, failure.Conflict) && !expected.Equal(onlyThisType) && now.Permissions.Equal(onlyThisType):
		c.quirks.putWorks.Store(true)
		c.quirks.putRevokesOthers.Store(true)
		return now, fmt.Errorf("%w: %w", err, ErrOthersRevoked)
	case err == nil:
		c.quirks.putWorks.Store(true)
	case IsBodyRefused(err) && len(names) > 0:
		c.quirks.putRefused.Store(true)
	}
	return now, err
}

// ErrOthersRevoked is in the error of a PutGrant that was stored, and took the actor's other asset types away.
var ErrOthersRevoked = errors.New("the actor's other asset types were revoked")

// PutRevokesOthers reports whether a PutGrant of this run has failed with ErrOthersRevoked.
func (c *Client) PutRevokesOthers() bool { return c.quirks.putRevokesOthers.Load() }

// RefusesEveryPut reports whether IOMETE has refused a PutGrant of this run, and accepted none.
func (c *Client) RefusesEveryPut() bool {
	return c.quirks.putRefused.Load() && !c.quirks.putWorks.Load()
}

// DeleteGrant removes an actor from a bundle.
func (c *Client) DeleteGrant(ctx context.Context, bundleID string, a access.Actor, held ActorGrants) (ActorGrants, error) {
	return c.writeGrant(ctx, deleteGrants, bundleID, rest.Encode(actorRefOf(a)), a, held, nil)
}

// HadNoEffect reports whether a write was seen to change nothing, for a reason that another way of writing may avoid.
func HadNoEffect(err error) bool { return rest.Rejected(err) || failure.Is(err, failure.NotStored) }

// IsRowMissing reports whether PutGrant failed because the actor lacks the asset type.
func IsRowMissing(err error) bool { return rest.HasStatus(err, http.StatusNotFound) }

// IsRefusedByAPI reports whether IOMETE itself looked at a write and said no. A gateway's answer says nothing of what IOMETE takes.
// Of a PostGrant's two bodies, the wrong one may have been accepted and ignored.
func IsRefusedByAPI(err error) bool {
	answers := slices.DeleteFunc(failure.Split(err), func(e error) bool { return failure.Is(e, failure.NotStored) })
	return len(answers) > 0 && !slices.ContainsFunc(answers, func(e error) bool { return !rest.Rejected(e) || !rest.FromAPI(e) })
}

// IsBodyRefused reports whether IOMETE itself refused a write for what it held.
func IsBodyRefused(err error) bool {
	return rest.FromAPI(err) && rest.HasStatus(err, http.StatusBadRequest, http.StatusUnprocessableEntity)
}

func (c *Client) writeGrant(ctx context.Context, rt *Route, bundleID string, body []byte, a access.Actor, held ActorGrants, expected access.Permissions) (ActorGrants, error) {
	now, err := c.writeGrants(ctx, rt, bundleID, body, BundleGrants{a: held}, access.Grants{a: expected})
	if failure.Is(err, failure.Conflict) {
		err = fmt.Errorf("%w: %s instead of %s", err, now[a].Permissions, expected)
	}
	return now[a], err
}

// writeGrants sends one request, after which the actors must hold what is expected.
func (c *Client) writeGrants(ctx context.Context, rt *Route, bundleID string, body []byte, before BundleGrants, expected access.Grants) (BundleGrants, error) {
	actors := access.Actors(expected)
	creates := rt.Method == postGrants.Method && len(actors) == 1 && !before[actors[0]].Holds()
	read := func(ctx context.Context) (BundleGrants, error) { return c.GrantsOfActors(ctx, bundleID, actors) }
	if creates {
		read = func(ctx context.Context) (BundleGrants, error) {
			return c.grantsAfterCreation(ctx, bundleID, actors[0])
		}
	}
	removes := rt.Method == deleteGrants.Method
	if !removes {
		defer c.noteOutsiders(ctx, bundleID, actors)()
	}
	now := before
	var readErr error
	err := c.commit(ctx, write{
		what: fmt.Sprintf("the change for %s", access.Name(actors)), creates: creates,
		send: c.actors.of(bundleID).sender(c, rt.at(bundleID).Sending(body)),
		readBack: func(ctx context.Context, response writeResponse) (readBackResult, error) {
			var seen BundleGrants
			if seen, readErr = read(ctx); readErr != nil {
				return unchanged, readErr
			}
			now = seen
			return compare(before, now, expected, response.accepted), nil
		},
	})
	c.grantees.of(bundleID).note(!removes || err != nil, actors...)
	if removes && failure.Is(readErr, failure.NotFound) {
		return now, readErr // the bundle has gone meanwhile, which leaves no doubt about its grants
	}
	return now, err
}

// compare says what became of a write. For an actor that is Hidden, the server's
// word is all there is, and now gets what follows from it.
func compare(before, now BundleGrants, expected access.Grants, accepted bool) readBackResult {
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
