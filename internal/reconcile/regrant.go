package reconcile

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// Some servers cannot change a grant without a lapse of access. This file keeps the lapse
// short, warns of it, and begins none unless all that the actor keeps is known to be grantable.

// regrantGrace is how long an interrupted apply may still take to grant again what it has just revoked.
const regrantGrace = 10 * time.Second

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

// regrantAfter is regrant where the server has refused the way without a lapse.
func (r *reconciler) regrantAfter(ctx context.Context, a access.Actor, refusal error, reason string) error {
	if err := r.checkGrantable(ctx, a, r.want[a]); err != nil {
		return fmt.Errorf("%v. The other way is to remove %s and grant it again, but %w", refusal, a, err) //nolint:errorlint // The remedy is the second's.
	}
	return r.regrant(ctx, a, r.want[a], r.held(a).Permissions, reason)
}

// regrant removes an actor and grants it rows, or else as much of old as can be granted. It
// warns if that made anything lapse. reason completes the sentence "this installation ...".
func (r *reconciler) regrant(ctx context.Context, a access.Actor, rows, old access.Permissions, reason string) error {
	before := r.held(a).Permissions
	err := r.remove(ctx, a)
	if !r.lapsed(a, before).Empty() {
		r.warn(failure.Errorf(failure.Lapse, "this installation %s, so %s was removed from %s "+
			"to be granted again, and held nothing in between", reason, a, r.client.BundleName(r.bundleID)))
	}
	if err != nil {
		return err
	}
	ctx, cancel := parallel.Outlive(ctx, regrantGrace)
	defer cancel()
	refusal := r.post(ctx, a, rows)
	if !iomete.HadNoEffect(refusal) {
		return refusal
	}
	unlisted, _ := r.unlisted(ctx, old) // what no list rules out is worth a try
	if old = old.Minus(unlisted); old.Empty() {
		return refusal
	}
	if err := r.post(ctx, a, old); err != nil {
		return fmt.Errorf("%w; and the old grant, %s, could not be put back: %w", refusal, old, err)
	}
	return fmt.Errorf("%w. The old grant was put back: %s", refusal, old)
}

// lapsed returns what an actor held before and should keep, but lacks now.
func (r *reconciler) lapsed(a access.Actor, before access.Permissions) access.Permissions {
	return before.Intersect(r.want[a]).Minus(r.held(a).Permissions)
}

// checkOthersCanReturn stops a PUT that is known to revoke the other asset types, unless they can be granted again.
func (r *reconciler) checkOthersCanReturn(ctx context.Context, a access.Actor, asset string) error {
	if !r.client.PutRevokesOthers() {
		return nil
	}
	if err := r.checkGrantable(ctx, a, without(r.want[a], asset).Intersect(r.held(a).Permissions)); err != nil {
		return fmt.Errorf("a change to one asset type revokes the others of %s on this installation, and %w", a, err)
	}
	return nil
}

// restoreOthers follows a PUT on one asset type that revoked the others, and grants them as they should be.
func (r *reconciler) restoreOthers(ctx context.Context, a access.Actor, before access.Permissions, asset string) (err error) {
	ctx, cancel := parallel.Outlive(ctx, regrantGrace)
	defer cancel()
	if lapsed := without(r.lapsed(a, before), asset); !lapsed.Empty() {
		r.warn(failure.Errorf(failure.Lapse, "a change to one asset type revokes the others on this installation, "+
			"so %s lost %s, on %s, until that could be granted again", a, lapsed, r.client.BundleName(r.bundleID)))
	}
	others := without(r.want[a], asset)
	unlisted, _ := r.unlisted(ctx, others) // what no list rules out is worth a try
	if others = others.Minus(unlisted); !others.Empty() {
		err = r.post(ctx, a, others)
	}
	// A server that sees a duplicate in the actor itself takes them only in a new grant.
	if kept := r.held(a).Permissions; iomete.IsRefusedByAPI(err) {
		// If that is refused, it gets back what the PUT has just shown to be grantable.
		err = r.regrant(ctx, a, kept.Union(others), kept, "cannot add an asset type to an actor")
	}
	if err == nil && !unlisted.Empty() {
		return errUnlisted(unlisted)
	}
	return err
}

func without(p access.Permissions, asset string) access.Permissions {
	rest := maps.Clone(p)
	delete(rest, asset)
	return rest
}

// checkGrantable fails unless p, of which the actor is about to lose what it holds, is known to be grantable.
func (r *reconciler) checkGrantable(ctx context.Context, a access.Actor, p access.Permissions) error {
	unlisted, err := r.unlisted(ctx, p)
	switch {
	case !unlisted.Empty():
		return errUnlisted(unlisted)
	case err == nil, p.Intersect(r.held(a).Permissions).Empty():
		return nil
	case failure.IsTransient(err):
		return fmt.Errorf("the permission list cannot say now whether all that it keeps could be granted again: %w", err)
	}
	return failure.Errorf(failure.Refused, "the permission list cannot say whether all that it keeps could be granted again: %v", err).
		WithRemedy("Make the change in the console. Or, if the console offers every one of these permissions, " +
			"apply with -replace and this resource's address, which revokes them all and grants them again.")
}

func errUnlisted(p access.Permissions) error {
	return failure.Errorf(failure.Refused, "the permission list lacks %s, which could not be granted again", p).
		WithRemedy("Remove that from the configuration.")
}

// unlisted returns the names that their permission lists lack, and the error of a list that cannot be read.
func (r *reconciler) unlisted(ctx context.Context, p access.Permissions) (unlisted access.Permissions, unread error) {
	unlisted = access.Permissions{}
	for _, asset := range p.AssetTypes() {
		list, err := r.client.PermissionList(ctx, asset)
		unread = cmp.Or(unread, err)
		for _, name := range p[asset] {
			if _, isListed := list[name]; err == nil && !isListed {
				unlisted[asset] = append(unlisted[asset], name)
			}
		}
	}
	return unlisted, unread
}
