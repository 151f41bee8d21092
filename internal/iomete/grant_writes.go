package iomete

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// Each write takes what the actor was just seen to hold, and returns what it was last seen to hold, also with an error.

// PostGrant gives an actor asset types that it lacks, with the body that works. Until one has,
// the posts take turns, so that the wrong body is tried once and not by all at once.
func (c *Client) PostGrant(ctx context.Context, bundleID string, a access.Actor, held ActorGrants, rows access.Permissions) (ActorGrants, error) {
	if c.Answer(PostBodyQuestion) == "" {
		c.postBodyTrial.Lock()
		if c.Answer(PostBodyQuestion) == "" {
			defer c.postBodyTrial.Unlock()
			return c.tryBothBodies(ctx, bundleID, a, held, rows)
		}
		c.postBodyTrial.Unlock()
	}
	return c.postWith(ctx, c.Answer(PostBodyQuestion), bundleID, a, held, rows)
}

func (c *Client) tryBothBodies(ctx context.Context, bundleID string, a access.Actor, held ActorGrants, rows access.Permissions) (ActorGrants, error) {
	var refusals []error
	for _, body := range []Answer{TakesMapBody, TakesDocumentedBody} {
		now, err := c.postWith(ctx, body, bundleID, a, held, rows)
		if err == nil && !held.Hidden { // a write that cannot be seen teaches nothing
			c.learn(PostBodyQuestion, body)
		}
		if !HadNoEffect(err) {
			return now, err
		}
		held, refusals = now, append(refusals, err)
	}
	return held, fmt.Errorf("%w; and with the documented body: %w", refusals[0], refusals[1])
}

func (c *Client) postWith(ctx context.Context, choice Answer, bundleID string, a access.Actor, held ActorGrants, rows access.Permissions) (ActorGrants, error) {
	body := mapBody(access.Grants{a: rows})
	if choice == TakesDocumentedBody {
		body = documentedBody(a, rows)
	}
	return c.writeGrant(ctx, postGrants, bundleID, body, a, held, held.Permissions.Replacing(rows))
}

// TakesBatches reports whether PostGrants may work on this installation.
func (c *Client) TakesBatches() bool { return c.Answer(PostBodyQuestion) != TakesDocumentedBody }

// PostGrants gives several actors their first grants in one request.
func (c *Client) PostGrants(ctx context.Context, bundleID string, held BundleGrants, grants access.Grants) (BundleGrants, error) {
	now, err := c.writeGrants(ctx, postGrants, bundleID, mapBody(grants), held, grants)
	if err == nil {
		c.learn(PostBodyQuestion, TakesMapBody)
	}
	return now, err
}

// PutGrant replaces the names that an actor holds on one asset type.
func (c *Client) PutGrant(ctx context.Context, bundleID string, a access.Actor, held ActorGrants, asset string, names []string) (ActorGrants, error) {
	expected := held.Permissions.Replacing(access.Permissions{asset: names})
	now, err := c.writeGrant(ctx, putGrant, bundleID, putBody(a, asset, names), a, held, expected)
	onlyThisType := access.NewPermissions(map[string][]string{asset: names})
	heldOthers, known := !expected.Equal(onlyThisType), c.Answer(GrantPutQuestion)
	switch {
	case failure.Is(err, failure.Conflict) && heldOthers && now.Permissions.Equal(onlyThisType):
		c.learn(GrantPutQuestion, PutReplacesAll)
		return now, fmt.Errorf("%w: %w", err, ErrOthersRevoked)
	case err == nil && heldOthers && !held.Hidden:
		c.learn(GrantPutQuestion, PutReplacesOneType)
	case err == nil && (known == "" || known == PutRefused):
		c.learn(GrantPutQuestion, PutAccepted)
	case IsBodyRefused(err) && len(names) > 0 && known == "":
		c.learn(GrantPutQuestion, PutRefused)
	}
	return now, err
}

// ErrOthersRevoked is in the error of a PutGrant that was stored, and took the actor's other asset types away.
var ErrOthersRevoked = errors.New("the actor's other asset types were revoked")

// DeleteGrant removes an actor from a bundle.
func (c *Client) DeleteGrant(ctx context.Context, bundleID string, a access.Actor, held ActorGrants) (ActorGrants, error) {
	return c.writeGrant(ctx, deleteGrants, bundleID, rest.Encode(actorRefOf(a)), a, held, nil)
}

// HadNoEffect reports whether a write was seen to change nothing, for a reason that another way of writing may avoid.
func HadNoEffect(err error) bool { return rest.Rejected(err) || failure.Is(err, failure.NotStored) }

// IsRowMissing reports whether PutGrant failed because the actor lacks the asset type.
func IsRowMissing(err error) bool { return rest.HasStatus(err, http.StatusNotFound) }

// IsBodyRefused reports whether a write failed for what it held, and not for a passing fault.
func IsBodyRefused(err error) bool {
	return rest.HasStatus(err, http.StatusBadRequest, http.StatusUnprocessableEntity)
}

func (c *Client) writeGrant(ctx context.Context, rt Route, bundleID string, body []byte, a access.Actor, held ActorGrants, expected access.Permissions) (ActorGrants, error) {
	now, err := c.writeGrants(ctx, rt, bundleID, body, BundleGrants{a: held}, access.Grants{a: expected})
	if failure.Is(err, failure.Conflict) {
		err = fmt.Errorf("%w: %s instead of %s", err, now[a].Permissions, expected)
	}
	return now[a], err
}

// writeGrants sends one request, after which the actors must hold what is expected.
func (c *Client) writeGrants(ctx context.Context, rt Route, bundleID string, body []byte, before BundleGrants, expected access.Grants) (BundleGrants, error) {
	actors := access.Actors(expected)
	creates := rt.Method == postGrants.Method && len(actors) == 1 && !before[actors[0]].Holds()
	c.grantees.of(bundleID).add(actors...)
	if rt.Method != deleteGrants.Method {
		c.noteOutsiders(ctx, bundleID, actors)
		defer c.forgetMembers(ctx, bundleID)
	}
	now := before
	var readErr error
	err := c.commit(ctx, write{
		what: fmt.Sprintf("the change for %s", access.Name(actors)), creates: creates,
		send: c.actors.of(bundleID).sender(c, rt.at(bundleID).Sending(body)),
		readBack: func(ctx context.Context, response writeResponse) (readBackResult, error) {
			var read BundleGrants
			if read, readErr = c.GrantsOfActors(ctx, bundleID, actors); readErr != nil {
				return unchanged, readErr
			}
			now = read
			return compare(before, now, expected, response.accepted), nil
		},
	})
	if rt.Method == deleteGrants.Method && failure.Is(readErr, failure.NotFound) {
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
