// Package reconcile turns wanted grants into writes, in an order that never lets what stays lapse.
package reconcile

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// batchSize is how many actors go into one map body.
const batchSize = 100

// Outcome is where a reconciliation ended, whether or not it failed.
type Outcome struct {
	Held     iomete.Holdings // as last read back
	Wrote    bool            // something was, or may have been, changed
	Warnings []error
}

// Grants makes each actor in want hold exactly that, given what was just read
// as have. It touches nobody else, writes only what differs, and revokes nothing
// until every grant has succeeded. For a Hidden actor, have must say what is believed.
func Grants(ctx context.Context, c API, bundleID string, have iomete.Holdings, want access.Grants) (Outcome, error) {
	r := &reconciler{client: c, bundleID: bundleID, want: want, outcome: Outcome{Held: iomete.Holdings{}}}
	maps.Copy(r.outcome.Held, have)
	changing := slices.DeleteFunc(access.Actors(want), func(a access.Actor) bool {
		return have[a].Permissions.Equal(want[a]) && (!have[a].Hidden || !want[a].Empty())
	})
	for _, a := range changing {
		r.swaps += len(r.change(a).Swapped)
	}

	err := r.grantInBatches(ctx, changing)
	for _, phase := range []func(context.Context, access.Actor) error{r.grant, r.swap, r.revoke} {
		if err == nil {
			_, err = parallel.Map(ctx, c, changing, func(ctx context.Context, a access.Actor) (struct{}, error) {
				return struct{}{}, phase(ctx, a)
			})
		}
	}
	if hidden := r.outcome.Held.HiddenWarning(bundleID); hidden != nil {
		r.warn(hidden)
	}
	return r.outcome, err
}

type reconciler struct {
	client   API
	bundleID string
	want     access.Grants
	swaps    int // over all actors

	mu      sync.Mutex
	outcome Outcome
}

func (r *reconciler) held(a access.Actor) iomete.Holding {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.outcome.Held[a]
}

func (r *reconciler) warn(warning error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.outcome.Warnings = append(r.outcome.Warnings, warning)
}

func (r *reconciler) change(a access.Actor) access.Change {
	return access.Diff(r.held(a).Permissions, r.want[a])
}

// grantInBatches gives actors who have nothing yet their grants, many to a
// request. Whoever a batch does not serve is left to the phases that follow.
func (r *reconciler) grantInBatches(ctx context.Context, actors []access.Actor) error {
	newcomers := slices.DeleteFunc(slices.Clone(actors), func(a access.Actor) bool { return r.held(a).HasRows || r.want[a].Empty() })
	for batch := range slices.Chunk(newcomers, batchSize) {
		if len(batch) == 1 || !r.client.TakesBatches() {
			return nil
		}
		grants := access.Grants{}
		for _, a := range batch {
			grants[a] = r.want[a]
		}
		err := r.postBatch(ctx, grants)
		foreign := slices.ContainsFunc(batch, func(a access.Actor) bool {
			return r.held(a).Holds() && !r.held(a).Permissions.Equal(r.want[a])
		})
		if iomete.HadNoEffect(err) || failure.Is(err, failure.Conflict) && !foreign {
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (r *reconciler) grant(ctx context.Context, a access.Actor) error {
	change := r.change(a)
	if !change.Added.Empty() {
		if err := r.add(ctx, a, change.Added); err != nil {
			return err
		}
	}
	return r.put(ctx, a, change.Widened)
}

// add gives an actor asset types that it lacks. The POST is refused if the server
// sees a duplicate in an empty row or in the actor itself, and then PUT may work.
func (r *reconciler) add(ctx context.Context, a access.Actor, rows access.Permissions) error {
	postErr := r.post(ctx, a, rows)
	switch held := r.held(a); {
	case !iomete.HadNoEffect(postErr):
		return postErr
	case held.HasRows && !held.Holds():
		return r.regrant(ctx, a) // only empty rows stand in the way, so nothing lapses
	case held.HasRows && len(rows) > 1:
		return r.addEach(ctx, a, rows)
	}
	putErr := r.put(ctx, a, rows)
	switch {
	case !iomete.HadNoEffect(putErr):
		return putErr
	case !iomete.IsRowMissing(putErr):
		return fmt.Errorf("%w; and then %w", postErr, putErr)
	case r.held(a).Holds():
		return fmt.Errorf("%w; and then %w. If this installation cannot add an asset type to an actor, "+
			"remove %s, apply, and add it again: its access lapses in between", postErr, putErr, a)
	}
	return postErr
}

// addEach is add for a mix of asset types, where one with an empty row needs PUT and one with no row needs POST.
func (r *reconciler) addEach(ctx context.Context, a access.Actor, rows access.Permissions) error {
	for _, asset := range rows.AssetTypes() {
		if err := r.add(ctx, a, access.Permissions{asset: rows[asset]}); err != nil {
			return err
		}
	}
	return nil
}

// swap handles the asset types that both gain and lose names. One alone takes one write. Of
// several, each gains first and is left to revoke, so that no failure takes without giving.
func (r *reconciler) swap(ctx context.Context, a access.Actor) error {
	if r.swaps > 1 {
		both, either := r.change(a).Swapped, r.want[a].Union(r.held(a).Permissions)
		for asset := range both {
			both[asset] = either[asset]
		}
		// A name that is about to go may be one that the server no longer takes.
		if err := r.put(ctx, a, both); !failure.Is(err, failure.Refused) {
			return err
		}
	}
	return r.put(ctx, a, r.change(a).Swapped)
}

func (r *reconciler) revoke(ctx context.Context, a access.Actor) error {
	if r.want[a].Empty() {
		return r.remove(ctx, a)
	}
	change := r.change(a)
	if err := r.put(ctx, a, change.Narrowed); err != nil {
		return err
	}
	for _, asset := range change.Dropped.AssetTypes() {
		err := r.put(ctx, a, access.Permissions{asset: nil})
		// Only a plain refusal of the empty list justifies a gap in access, never a passing fault.
		if iomete.IsBodyRefused(err) {
			return r.dropByRegrant(ctx, a, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// dropByRegrant is the only way to drop one asset type on a server that refuses an empty list.
func (r *reconciler) dropByRegrant(ctx context.Context, a access.Actor, refusal error) error {
	for _, asset := range r.want[a].AssetTypes() {
		catalog, err := r.client.Catalog(ctx, asset)
		if failure.Is(err, failure.Unreachable, failure.ServerFailed, failure.RateLimited, failure.Interrupted) {
			return fmt.Errorf("%s must be removed and granted the rest again, and the catalog cannot say now whether that would work: %w", a, err)
		}
		for _, name := range r.want[a][asset] {
			if _, known := catalog[name]; err == nil && !known {
				return fmt.Errorf("%w. The other way is to remove %s and grant the rest again, but %q on %q is not in the catalog "+
					"and could not be granted again. Remove that name too", refusal, a, name, asset)
			}
		}
	}
	return r.regrant(ctx, a)
}

// regrant removes an actor and grants it what it should hold, with a warning if that made any of it lapse.
func (r *reconciler) regrant(ctx context.Context, a access.Actor) error {
	missing := r.want[a].Minus(r.held(a).Permissions)
	err := r.remove(ctx, a)
	if lapsed := r.want[a].Minus(r.held(a).Permissions).Minus(missing); !lapsed.Empty() {
		r.warn(failure.Errorf(failure.Gap, "this installation refuses to empty one asset type, so %s was removed from the bundle %q "+
			"to be granted the rest again, and held nothing in between", a, r.bundleID))
	}
	if err != nil {
		return err
	}
	return r.post(ctx, a, r.want[a])
}
