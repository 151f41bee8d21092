package reconcile

import (
	"context"
	"fmt"
	"maps"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// Some servers cannot change a grant without a gap in access. This file
// keeps the gap short, warns of it, and opens none that the catalog says cannot be closed.

// closingGrace is how long an interrupted apply may still take to grant again what it has just revoked.
const closingGrace = 10 * time.Second

// untilGapCloses returns a context that ends only closingGrace after ctx does.
func untilGapCloses(ctx context.Context) (context.Context, context.CancelFunc) {
	closing, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(closingGrace, cancel) })
	return closing, func() { stop(); cancel() }
}

// refusesEveryPut reports whether err is the refusal of a PUT by a server that has yet to accept one.
func (r *reconciler) refusesEveryPut(err error) bool {
	return iomete.IsBodyRefused(err) && r.client.RefusesEveryPut()
}

// deferIfPutRefused leaves an actor to regrantIfPutRefused, which comes after all other grants because it revokes too.
func (r *reconciler) deferIfPutRefused(a access.Actor, err error) error {
	if !r.refusesEveryPut(err) {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.putRefusals[a] = err
	return nil
}

func (r *reconciler) putRefusal(a access.Actor) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.putRefusals[a]
}

func (r *reconciler) regrantIfPutRefused(ctx context.Context, a access.Actor) error {
	refusal := r.putRefusal(a)
	if refusal == nil {
		return nil
	} else if !r.refusesEveryPut(refusal) { // another PUT has worked since, so this one was at fault
		return refusal
	}
	return r.regrantAfter(ctx, a, refusal, "refuses to change a grant in place")
}

// regrantAfter is regrant where the server has refused the way without a gap.
func (r *reconciler) regrantAfter(ctx context.Context, a access.Actor, refusal error, reason string) error {
	switch unknown, err := r.notInCatalog(ctx, r.want[a]); {
	case err != nil:
		return fmt.Errorf("%s must be removed and granted again, and the catalog cannot say now whether that would work: %w", a, err)
	case !unknown.Empty():
		return fmt.Errorf("%w. The other way is to remove %s and grant it again, but %s is not in the catalog "+
			"and could not be granted again. Remove that from the configuration", refusal, a, unknown)
	}
	return r.regrant(ctx, a, reason)
}

// regrant removes an actor and grants it what it should hold, with a warning if that made any of it lapse.
// reason completes the sentence "this installation ...".
func (r *reconciler) regrant(ctx context.Context, a access.Actor, reason string) error {
	before := r.held(a).Permissions
	err := r.remove(ctx, a)
	if !r.lapsed(a, before).Empty() {
		r.warn(failure.Errorf(failure.Lapse, "this installation %s, so %s was removed from the bundle %q "+
			"to be granted again, and held nothing in between", reason, a, r.bundleID))
	}
	if err != nil {
		return err
	}
	return r.postOrPutBack(ctx, a, r.want[a], before)
}

// lapsed returns what an actor held before and should keep, but lacks now.
func (r *reconciler) lapsed(a access.Actor, before access.Permissions) access.Permissions {
	toStay := before.Minus(before.Minus(r.want[a]))
	return toStay.Minus(r.held(a).Permissions)
}

// postOrPutBack grants rows. If the server refuses them, it grants as much of old as can be granted.
func (r *reconciler) postOrPutBack(ctx context.Context, a access.Actor, rows, old access.Permissions) error {
	ctx, cancel := untilGapCloses(ctx)
	defer cancel()
	refusal := r.post(ctx, a, rows)
	if !iomete.HadNoEffect(refusal) {
		return refusal
	}
	unknown, _ := r.notInCatalog(ctx, old) // without the catalog, all of it is worth a try
	if old = old.Minus(unknown); old.Empty() {
		return refusal
	}
	if err := r.post(ctx, a, old); err != nil {
		return fmt.Errorf("%w; and the old grant, %s, could not be put back: %w", refusal, old, err)
	}
	return fmt.Errorf("%w. The old grant was put back: %s", refusal, old)
}

// checkOthersCanReturn stops a PUT that is known to revoke the other asset types, if they could not be granted again.
func (r *reconciler) checkOthersCanReturn(ctx context.Context, a access.Actor, asset string) error {
	if !r.client.PutRevokesOthers() {
		return nil
	}
	unknown, err := r.notInCatalog(ctx, without(r.want[a], asset))
	if held := unknown.Minus(unknown.Minus(r.held(a).Permissions)); !held.Empty() {
		return failure.Errorf(failure.Refused, "a change to one asset type revokes the others on this installation, and %s holds %s, "+
			"which is not in the catalog and could not be granted again", a, held).WithRemedy("Remove that from the configuration.")
	}
	return err
}

// restoreOthers follows a PUT on one asset type that revoked the others, and grants them as they should be.
func (r *reconciler) restoreOthers(ctx context.Context, a access.Actor, before access.Permissions, asset string) error {
	ctx, cancel := untilGapCloses(ctx)
	defer cancel()
	if lapsed := without(r.lapsed(a, before), asset); !lapsed.Empty() {
		r.warn(failure.Errorf(failure.Lapse, "a change to one asset type revokes the others on this installation, "+
			"so %s lost %s on the bundle %q until that could be granted again", a, lapsed, r.bundleID))
	}
	others := without(r.want[a], asset)
	unknown, _ := r.notInCatalog(ctx, others) // without the catalog, all of it is worth a try
	err := r.postAsAdditionOrAnew(ctx, a, others.Minus(unknown), before)
	if err == nil && !unknown.Empty() {
		return failure.Errorf(failure.Refused, "%s is not in the catalog, so it cannot be granted to %s again", unknown, a).
			WithRemedy("Remove that from the configuration.")
	}
	return err
}

// postAsAdditionOrAnew adds asset types. A server that sees a duplicate in the actor itself takes them only in a new grant.
func (r *reconciler) postAsAdditionOrAnew(ctx context.Context, a access.Actor, rows, old access.Permissions) error {
	if rows.Empty() {
		return nil
	}
	if err := r.post(ctx, a, rows); !iomete.HadNoEffect(err) {
		return err
	}
	kept := r.held(a).Permissions
	err := r.remove(ctx, a)
	if !kept.Minus(r.held(a).Permissions).Empty() {
		r.warn(failure.Errorf(failure.Lapse, "this installation cannot add an asset type to an actor, so %s was removed "+
			"from the bundle %q to be granted again, and held nothing in between", a, r.bundleID))
	}
	if err != nil {
		return err
	}
	return r.postOrPutBack(ctx, a, kept.Union(rows), old)
}

func without(p access.Permissions, asset string) access.Permissions {
	rest := maps.Clone(p)
	delete(rest, asset)
	return rest
}

// notInCatalog returns the names that the server would refuse to grant. A catalog that is
// missing or unreadable excludes nothing. The error is a passing fault, which leaves that open.
func (r *reconciler) notInCatalog(ctx context.Context, p access.Permissions) (access.Permissions, error) {
	unknown := access.Permissions{}
	for _, asset := range p.AssetTypes() {
		catalog, err := r.client.PermissionList(ctx, asset)
		if failure.IsTransient(err) {
			return nil, err
		}
		for _, name := range p[asset] {
			if _, known := catalog[name]; err == nil && !known {
				unknown[asset] = append(unknown[asset], name)
			}
		}
	}
	return unknown, nil
}
