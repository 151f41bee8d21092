package iomete

import (
	"context"
	"fmt"
	"maps"

	"terraform-provider-iomete/internal/access"
)

// after is what an actor will hold once the given rows replace its own.
func (r *reconciler) after(a access.Actor, rows access.Permissions) access.Grants {
	all := map[string][]string{}
	maps.Copy(all, r.held(a).Permissions)
	maps.Copy(all, rows)
	return access.Grants{a: access.NewPermissions(all)}
}

func (r *reconciler) post(ctx context.Context, a access.Actor, rows access.Permissions) error {
	choice := &r.client.postBody
	if r.held(a).Hidden && !choice.known() {
		choice = &bodyChoice{} // a write that cannot be seen teaches nothing
	}
	return choice.post(a, rows, func(body []byte) error { return r.write(ctx, postGrants, body, r.after(a, rows)) })
}

func (r *reconciler) put(ctx context.Context, a access.Actor, rows access.Permissions) error {
	for _, asset := range rows.AssetTypes() {
		if err := r.write(ctx, putGrant, putBody(a, asset, rows[asset]), r.after(a, access.Permissions{asset: rows[asset]})); err != nil {
			return err
		}
	}
	return nil
}

func (r *reconciler) remove(ctx context.Context, a access.Actor) error {
	return r.write(ctx, deleteGrants, encode(actorRefOf(a)), access.Grants{a: nil})
}

// write sends one request, after which the actors must hold what is expected, and records what they do hold.
func (r *reconciler) write(ctx context.Context, rt Route, body []byte, expected access.Grants) error {
	actors := access.Actors(expected)
	before := Holdings{}
	for _, a := range actors {
		before[a] = r.held(a)
	}
	creates := rt.Method == postGrants.Method && len(actors) == 1 && !before[actors[0]].Holds()
	now := before
	err := r.client.commit(ctx, write{
		what: fmt.Sprintf("the change for %s", access.Name(actors)), creates: creates,
		send: r.client.actors.of(r.bundleID).sender(r.client, rt.at(r.bundleID).sending(body)),
		look: func(ctx context.Context, heard answer) (sight, error) {
			read, err := r.client.HoldingsOf(ctx, r.bundleID, actors)
			if err != nil {
				return unchanged, err
			}
			now = read
			return compare(before, now, expected, heard.accepted), nil
		},
	})

	r.mu.Lock()
	defer r.mu.Unlock()
	maps.Copy(r.outcome.Held, now)
	r.outcome.Wrote = r.outcome.Wrote || err == nil || Is(err, Unconfirmed, Conflict)
	if Is(err, Conflict) && len(actors) == 1 {
		return fmt.Errorf("%w: %s instead of %s", err, now[actors[0]].Permissions, expected[actors[0]])
	}
	return err
}

// compare says what became of a write. For an actor that is Hidden, the server's
// word is all there is, and now gets what follows from it.
func compare(before, now Holdings, expected access.Grants, accepted bool) sight {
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
	return sightOf(asExpected)
}
