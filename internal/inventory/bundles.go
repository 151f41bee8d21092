package inventory

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

const namespaceAsset = "NAMESPACE"

// fewActors is how many actors are cheaper to ask about one by one than to look for in a bundle's member list.
const fewActors = 5

var errNoBundle = errors.New("it has no bundle, so the migration job has not run for it")

// listBundles finds the resource bundles and those of the namespaces.
func (r *reader) listBundles(ctx context.Context, d *Domain, namespaces []iomete.Namespace) error {
	listed, err := r.client.ResourceBundles(ctx, d.ID)
	if err := r.leaveOutOrFail(d, "the resource bundles", err); err != nil {
		return err
	}
	if listed.Incomplete != nil {
		d.leaveOut("some resource bundles", listed.Incomplete)
	}
	for _, b := range listed.Bundles {
		d.Bundles = append(d.Bundles, Bundle{Bundle: b, IsResource: true})
	}
	for _, ns := range namespaces {
		what := fmt.Sprintf("the grants on the namespace %.100q", ns.Name)
		switch listed := d.FindBundle(ns.BundleID); {
		case listed != nil:
			listed.Namespace, listed.IsResource = ns, false
		case !r.request.Grants:
		case ns.BundleID == "":
			d.leaveOut(what, errNoBundle)
		default:
			b, err := r.client.Bundle(ctx, ns.BundleID, d.ID)
			if err == nil {
				d.Bundles = append(d.Bundles, Bundle{Bundle: b, Namespace: ns})
			} else if err = r.leaveOutOrFail(d, what, err); err != nil {
				return err
			}
		}
	}
	return nil
}

// readBundles reads the grants on each of d's bundles or, if none are asked for, only whether it can be read.
func (r *reader) readBundles(ctx context.Context, d *Domain) error {
	type reading struct {
		held iomete.BundleGrants
		err  error
	}
	readings, err := parallel.Map(ctx, r.client, d.Bundles, func(ctx context.Context, b Bundle) (got reading, _ error) {
		if r.request.Grants {
			got.held, got.err = r.grantsOn(ctx, b.ID)
		} else if b.IsResource {
			_, got.err = r.client.Bundle(ctx, b.ID, d.ID)
		}
		return got, r.unlessSurvivable(got.err)
	})
	if err != nil {
		return err
	}
	for i, got := range readings {
		b := &d.Bundles[i]
		if b.Held, b.Unreadable = got.held, got.err != nil; b.Unreadable {
			d.leaveOut(fmt.Sprintf("the bundle %.100q and its grants", b.Name), got.err)
		}
	}
	return nil
}

func (r *reader) grantsOn(ctx context.Context, bundleID string) (iomete.BundleGrants, error) {
	actors := r.request.Actors
	if actors == nil {
		return r.client.BundleGrants(ctx, bundleID)
	}
	if len(actors) > fewActors {
		listed, err := r.client.Actors(ctx, bundleID)
		if err != nil {
			return nil, err
		}
		actors = slices.DeleteFunc(listed, func(a access.Actor) bool { return !slices.Contains(r.request.Actors, a) })
	}
	return r.client.GrantsOfActors(ctx, bundleID, actors)
}

// looksLikeNamespace goes by the grants and by the name.
func (b Bundle) looksLikeNamespace() bool {
	for _, held := range b.Held {
		if len(held.Permissions[namespaceAsset]) > 0 {
			return true
		}
	}
	return b.IsNamedForANamespace()
}
