// Package reconcile turns wanted grants into writes, in an order that lets nothing lapse if the server allows it.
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
	Held     iomete.BundleGrants // as last read back
	Wrote    bool                // something was, or may have been, changed
	Warnings []error
}

// Grants makes each actor in want hold exactly that, given what was just read
// as have. It touches nobody else, writes only what differs, and revokes nothing
// until every grant has succeeded. For a Hidden actor, have must hold its prior permissions.
func Grants(ctx context.Context, c API, bundleID string, have iomete.BundleGrants, want access.Grants) (Outcome, error) {
	r := &reconciler{
		client: c, bundleID: bundleID, want: want,
		outcome: Outcome{Held: iomete.BundleGrants{}}, putRefusals: map[access.Actor]error{},
	}
	maps.Copy(r.outcome.Held, have)
	changing := slices.DeleteFunc(access.Actors(want), func(a access.Actor) bool { return isSettled(have[a], want[a]) })
	for _, a := range changing {
		r.swaps += len(r.change(a).Swapped)
	}

	err := r.grantInBatches(ctx, changing)
	for _, phase := range []func(context.Context, access.Actor) error{r.grant, r.swap, r.regrantIfPutRefused, r.revoke} {
		if err == nil {
			_, err = parallel.Map(ctx, c, changing, func(ctx context.Context, a access.Actor) (struct{}, error) {
				return struct{}{}, phase(ctx, a)
			})
		}
	}
	if hidden := r.outcome.Held.HiddenWarning(c.BundleName(bundleID)); hidden != nil {
		r.warn(hidden)
	}
	return r.outcome, err
}

// isSettled reports whether an actor needs no write. A Hidden one that should hold nothing is removed, whatever its prior permissions.
func isSettled(have iomete.ActorGrants, want access.Permissions) bool {
	return have.Permissions.Equal(want) && have.Holds() == !want.Empty()
}

type reconciler struct {
	client   API
	bundleID string
	want     access.Grants
	swaps    int // over all actors

	mu      sync.Mutex
	outcome Outcome
	// putRefusals has the actors that only a new grant can change, and the error that showed it.
	putRefusals map[access.Actor]error
}

func (r *reconciler) held(a access.Actor) iomete.ActorGrants {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.outcome.Held[a]
}

func (r *reconciler) warn(warning error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.outcome.Warnings = append(r.outcome.Warnings, warning)
}

func (r *reconciler) holdsWanted(a access.Actor, asset string) bool {
	return slices.Equal(r.held(a).Permissions[asset], r.want[a][asset])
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
	return r.deferIfPutRefused(a, r.put(ctx, a, r.change(a).Widened))
}

// add gives an actor asset types that it lacks. The POST is refused if the server
// sees a duplicate in an empty row or in the actor itself, and then PUT may work.
func (r *reconciler) add(ctx context.Context, a access.Actor, rows access.Permissions) error {
	postErr := r.post(ctx, a, rows)
	switch held := r.held(a); {
	case !iomete.HadNoEffect(postErr):
		return postErr
	case held.HasRows && !held.Holds():
		return r.regrant(ctx, a, r.want[a], nil, "keeps empty rows") // only empty rows stand in the way, so nothing lapses
	case held.HasRows && len(rows) > 1:
		return r.addEach(ctx, a, rows)
	}
	putErr := r.put(ctx, a, rows)
	switch {
	case !iomete.HadNoEffect(putErr):
		return putErr
	case r.held(a).Holds() && r.refusesEveryPut(putErr):
		return r.deferIfPutRefused(a, fmt.Errorf("%w; and before that %v", putErr, postErr)) //nolint:errorlint // The PUT's status alone counts.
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
		if r.holdsWanted(a, asset) {
			continue
		}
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
		if err := r.put(ctx, a, both); !iomete.IsBodyRefused(err) {
			return err
		}
	}
	return r.deferIfPutRefused(a, r.put(ctx, a, r.change(a).Swapped))
}

func (r *reconciler) revoke(ctx context.Context, a access.Actor) error {
	if r.want[a].Empty() {
		return r.remove(ctx, a)
	}
	if err := r.put(ctx, a, r.change(a).Narrowed); r.refusesEveryPut(err) {
		return r.regrantAfter(ctx, a, err, "refuses to change a grant in place")
	} else if err != nil {
		return err
	}
	for _, asset := range r.change(a).Dropped.AssetTypes() {
		err := r.put(ctx, a, access.Permissions{asset: nil})
		// Only IOMETE's own refusal of the empty list justifies a lapse.
		if iomete.IsBodyRefused(err) {
			return r.regrantAfter(ctx, a, err, "refuses to empty one asset type")
		} else if err != nil {
			return err
		}
	}
	return nil
}
