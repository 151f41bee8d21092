package reconcile

import (
	"context"
	"errors"
	"maps"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// API is what reconciling needs of the client.
type API interface {
	parallel.Limit
	PermissionList(ctx context.Context, assetType string) (iomete.PermissionList, error)
	BundleName(id string) string
	TakesBatches() bool
	RefusesEveryPut() bool
	PutRevokesOthers() bool
	PostGrants(ctx context.Context, bundleID string, held iomete.BundleGrants, grants access.Grants) (iomete.BundleGrants, error)
	PostGrant(ctx context.Context, bundleID string, a access.Actor, held iomete.ActorGrants, rows access.Permissions) (iomete.ActorGrants, error)
	PutGrant(ctx context.Context, bundleID string, a access.Actor, held iomete.ActorGrants, asset string, names []string) (iomete.ActorGrants, error)
	DeleteGrant(ctx context.Context, bundleID string, a access.Actor, held iomete.ActorGrants) (iomete.ActorGrants, error)
}

func (r *reconciler) postBatch(ctx context.Context, grants access.Grants) error {
	before := iomete.BundleGrants{}
	for a := range grants {
		before[a] = r.held(a)
	}
	now, err := r.client.PostGrants(ctx, r.bundleID, before, grants)
	return r.record(now, err)
}

func (r *reconciler) post(ctx context.Context, a access.Actor, rows access.Permissions) error {
	now, err := r.client.PostGrant(ctx, r.bundleID, a, r.held(a), rows)
	return r.record(iomete.BundleGrants{a: now}, err)
}

// put replaces one asset type after the other. It skips those that an earlier write has already settled.
func (r *reconciler) put(ctx context.Context, a access.Actor, rows access.Permissions) error {
	for _, asset := range rows.AssetTypes() {
		if r.holdsWanted(a, asset) || r.putRefusal(a) != nil {
			continue
		}
		before := r.held(a)
		if err := r.checkOthersCanReturn(ctx, a, asset); err != nil {
			return err
		}
		now, err := r.client.PutGrant(ctx, r.bundleID, a, before, asset, rows[asset])
		if err = r.record(iomete.BundleGrants{a: now}, err); errors.Is(err, iomete.ErrOthersRevoked) {
			err = r.restoreOthers(ctx, a, before.Permissions, asset)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reconciler) remove(ctx context.Context, a access.Actor) error {
	now, err := r.client.DeleteGrant(ctx, r.bundleID, a, r.held(a))
	return r.record(iomete.BundleGrants{a: now}, err)
}

// record notes what a write left behind, and passes its error on.
func (r *reconciler) record(now iomete.BundleGrants, err error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	maps.Copy(r.outcome.Held, now)
	r.outcome.Wrote = r.outcome.Wrote || err == nil || failure.Is(err, failure.Unconfirmed, failure.Conflict)
	return err
}
