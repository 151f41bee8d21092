package impact

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/statefile"
)

// Two installations may have domains, groups and policies of the same names, but never bundles of the same id.
// A host is weaker evidence, unless the plan itself has recorded it, because an installation can move.

// mostProbes is how many of the plan's bundles may turn out absent before the plan is refused.
const mostProbes = 10

// bundleTrace is a bundle that a plan knows. It has a domain only if it is that domain's own.
type bundleTrace struct{ domain, id string }

func tracesOf(b *statefile.Block) (bundles []bundleTrace, host string) {
	for _, v := range valuesOf(b) {
		if id, isBundle := strings.CutPrefix(v.Installation, "bundle "); isBundle {
			bundles = append(bundles, bundleTrace{v.Domain, id})
		} else {
			host = v.Installation
		}
		if b.Type == kind.Domain && isKnown(v.BundleID) {
			bundles = append(bundles, bundleTrace{v.Domain, v.BundleID})
		} else if isKnown(v.BundleID) {
			bundles = append(bundles, bundleTrace{id: v.BundleID})
		}
	}
	return bundles, host
}

func isKnown(name string) bool { return name != "" && name != access.Unknown }

func otherInstallation(format string, args ...any) *failure.Error {
	return failure.Errorf(failure.OtherInstallation, "the plan is of another installation: "+format, args...).
		WithRemedy("Set IOMETE_HOST to the host for which the plan was made.")
}

// checkInstallation fails unless the plan is of this installation, or has nothing that could tell.
func (r *reading) checkInstallation(ctx context.Context) error {
	var bundles []bundleTrace
	var otherHost string
	var isPlannedHere, wasHere bool
	for _, b := range slices.Concat(r.blocks, r.plan.Blocks) { // those that change come first, since they are read anyway
		traces, host := tracesOf(b)
		bundles = append(bundles, traces...)
		switch isHere := strings.EqualFold(host, r.client.Address()); {
		case host == "":
		case isHere:
			isPlannedHere, wasHere = isPlannedHere || b.Creates, true
		case b.Creates:
			return otherInstallation("it creates %s on %s, and this is %s", r.client.Quote(b.Address), r.client.Quote(host), r.client.Address())
		default:
			otherHost = host
		}
	}
	for _, id := range r.plan.BundlesRead {
		bundles = append(bundles, bundleTrace{id: id})
	}
	switch found, err := r.hasAnyBundle(ctx, bundles); {
	case err != nil || found || isPlannedHere:
		return err
	case len(bundles) > 0:
		return otherInstallation("its bundles do not exist on %s", r.client.Address())
	case otherHost != "" && !wasHere:
		return otherInstallation("its objects were made on %s, and it has no bundle to show that %s is the same", r.client.Quote(otherHost), r.client.Address()).
			WithRemedy(`Correct IOMETE_HOST. If the installation has moved, add a data "iomete_bundle" block for any of its domains, and plan again.`)
	}
	return nil
}

func (r *reading) hasAnyBundle(ctx context.Context, bundles []bundleTrace) (found bool, err error) {
	tried := map[bundleTrace]bool{}
	for _, b := range bundles {
		if !tried[b] && len(tried) < mostProbes {
			tried[b] = true
			if found, err = r.hasBundle(ctx, b); found || err != nil {
				break
			}
		}
	}
	return found, err
}

// hasBundle fails if the bundle's domain has another bundle here.
func (r *reading) hasBundle(ctx context.Context, b bundleTrace) (bool, error) {
	if b.domain != "" {
		if id, err := r.client.DomainBundleID(ctx, b.domain); err == nil && id == b.id {
			return true, nil
		} else if err == nil && id != "" {
			return false, otherInstallation("its domain %q has another bundle than the one on %s", b.domain, r.client.Address())
		}
	}
	switch _, err := r.client.CachedBundle(ctx, b.id); {
	case err == nil || failure.Is(err, failure.Forbidden): // a bundle that this token may not see exists all the same
		return true, nil
	case failure.Is(err, failure.NotFound):
		return false, nil
	default:
		return false, fmt.Errorf("cannot tell whether the plan is of this installation: %w", err)
	}
}

// checkObjects fails if a block changes an object that is not here, as when a plan is stale or spans two installations.
func (r *reading) checkObjects(context.Context) error {
	for _, b := range r.blocks {
		traces, _ := tracesOf(b)
		for _, trace := range traces {
			if d := r.live.FindDomain(trace.domain); d != nil && d.Own().ID != "" && d.Own().ID != trace.id {
				return otherInstallation("its domain %q has another bundle than the one on %s", d.ID, r.client.Address())
			}
		}
		if isDataPolicy(b) && b.Updates {
			if i := policyIndex(r.live, b.Before.Policy); i >= 0 && r.live.DataPolicies[i].Name != b.Before.Policy.Name {
				return r.notHere(b, "its policy has another name")
			}
		}
	}
	if r.sketch = lay(r.blocks, r.live); r.sketch.duplicate != nil {
		return r.notHere(r.sketch.duplicate, "its domain exists already")
	}
	if len(r.live.AllLeftOut()) > 0 {
		return nil // what seems absent may only be unreadable
	}
	for _, b := range r.blocks {
		if what := r.sketch.absent[b]; what != "" {
			return r.notHere(b, "its "+what+" does not exist")
		}
	}
	return nil
}

func (r *reading) notHere(b *statefile.Block, reason string) error {
	return failure.Errorf(failure.OtherInstallation, "the plan changes %s, but %s on %s. The plan is stale, or of another installation",
		r.client.Quote(b.Address), reason, r.client.Address()).WithRemedy("Check IOMETE_HOST, and plan again.")
}
