package impact

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/statefile"
)

// mostProbes is how many of the plan's bundles may turn out absent before the plan is refused.
const mostProbes = 10

func tracesOf(b *statefile.Block) (bundles []inventory.Trace, host string) {
	for _, v := range valuesOf(b) {
		if id, isBundle := strings.CutPrefix(v.Installation, "bundle "); isBundle {
			bundles = append(bundles, inventory.Trace{Domain: v.Domain, Bundle: id})
		} else {
			host = v.Installation
		}
		if b.Type == kind.Domain && isKnown(v.BundleID) {
			bundles = append(bundles, inventory.Trace{Domain: v.Domain, Bundle: v.BundleID})
		} else if isKnown(v.BundleID) {
			bundles = append(bundles, inventory.Trace{Bundle: v.BundleID})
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
// A host settles it only where the plan itself has recorded it, in a creation.
func (r *reading) checkInstallation(ctx context.Context) error {
	var bundles []inventory.Trace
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
		bundles = append(bundles, inventory.Trace{Bundle: id})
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

func (r *reading) hasAnyBundle(ctx context.Context, bundles []inventory.Trace) (found bool, err error) {
	tried := map[inventory.Trace]bool{}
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
func (r *reading) hasBundle(ctx context.Context, b inventory.Trace) (bool, error) {
	if b.Domain != "" {
		if id, err := r.client.DomainBundleID(ctx, b.Domain); err == nil && id == b.Bundle {
			return true, nil
		} else if err == nil && id != "" {
			return false, otherInstallation("its domain %q has another bundle than the one on %s", b.Domain, r.client.Address())
		}
	}
	switch _, err := r.client.CachedBundle(ctx, b.Bundle); {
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
	var bundles []inventory.Trace
	for _, b := range r.blocks {
		traces, _ := tracesOf(b)
		bundles = append(bundles, traces...)
		if isDataPolicy(b) && b.Updates {
			if i := policyIndex(r.live, b.Before.Policy); i >= 0 && r.live.DataPolicies[i].Name != b.Before.Policy.Name {
				return r.notHere(b, "its policy has another name")
			}
		}
	}
	if _, err := r.live.Recognize(bundles); err != nil {
		return otherInstallation("%v, on %s", err, r.client.Address())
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
