package statefile

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
)

// traces is what one file shows of its installation.
type traces struct {
	name    string
	bundles []inventory.Trace
	hosts   map[string]bool
}

func (t *traces) add(of *kind.Type, values stateValues, private string) {
	t.addBundle("", values.BundleID)
	switch of {
	case kind.Domain:
		t.addBundle(values.ID, values.BundleID)
	case kind.Bundle, kind.BundlePermission, kind.BundlePolicy:
		t.addBundle("", values.parts[0])
	}
	host := values.Installation // where the object was created or imported
	if id, isBundle := strings.CutPrefix(values.Installation, "bundle "); isBundle {
		host = ""
		if of.Parts[0].Name == "domain_id" {
			t.addBundle(values.parts[0], id)
		}
	}
	if seen := lastSeen(private); seen.Host != "" {
		host = seen.Host
		t.addBundle(seen.Domain, seen.Bundle)
	}
	if host != "" {
		t.hosts[strings.ToLower(host)] = true
	}
}

// addBundle takes the id of the domain only if the bundle is its own.
func (t *traces) addBundle(domainID, bundleID string) {
	if bundleID != "" {
		t.bundles = append(t.bundles, inventory.Trace{Domain: domainID, Bundle: bundleID})
	}
}

// lastSeen reads what each refresh records in the private state, which only "terraform state pull" shows.
func lastSeen(private string) (seen struct{ Host, Domain, Bundle string }) {
	var keys struct{ Origin []byte }
	if decoded, err := base64.StdEncoding.DecodeString(private); err == nil && json.Unmarshal(decoded, &keys) == nil {
		_ = json.Unmarshal(keys.Origin, &seen) // a state of release 0.1.0 has none
	}
	return seen
}

// CheckInstallation fails if a state belongs to another installation than the one that was read.
// It asks the server only about a state that shares no bundle with the reading.
func (s *State) CheckInstallation(ctx context.Context, c *iomete.Client, inst inventory.Installation) error {
	if s == nil {
		return nil
	}
	hostsOfThis := map[string]bool{strings.ToLower(c.Address()): true}
	var unproven []*traces
	for _, file := range s.files {
		switch isHere, err := file.hasBundleHere(ctx, c, inst); {
		case err != nil:
			return err
		case isHere:
			maps.Copy(hostsOfThis, file.hosts)
		default:
			unproven = append(unproven, file)
		}
	}
	for _, file := range unproven {
		hosts := slices.Sorted(maps.Keys(file.hosts))
		switch {
		case slices.ContainsFunc(hosts, func(host string) bool { return hostsOfThis[host] }):
		case len(file.bundles) > 0:
			return fmt.Errorf("%w. If they have all been deleted, first refresh the state", file.refuse("none of its bundles exists here"))
		case len(hosts) > 0:
			reason := fmt.Sprintf("its objects were last seen on %s, and it has no bundle to show that %s is the same", c.Quote(hosts[0]), c.Address())
			return fmt.Errorf(`%w. If the installation has moved, run "terraform apply -refresh-only" at the new address, `+
				`and give the output of "terraform state pull"`, file.refuse(reason))
		}
	}
	return nil
}

// hasBundleHere fails if a domain of the state has another bundle here.
func (t *traces) hasBundleHere(ctx context.Context, c *iomete.Client, inst inventory.Installation) (found bool, err error) {
	if found, err = inst.Recognize(t.bundles); err != nil {
		return false, t.refuse(err.Error())
	} else if found {
		return true, nil
	}
	ids := map[string]bool{}
	for _, trace := range t.bundles {
		ids[trace.Bundle] = true
	}
	for _, id := range slices.Sorted(maps.Keys(ids)) {
		// A bundle that this token may not see exists all the same.
		if _, err := c.Bundle(ctx, id, ""); err == nil || failure.Is(err, failure.Forbidden) {
			return true, nil
		} else if failure.IsTransient(err) {
			return false, fmt.Errorf("cannot tell whether the state in %s belongs to this installation: %w", t.name, err)
		}
	}
	return false, nil
}

func (t *traces) refuse(reason string) error {
	return fmt.Errorf("the state in %s belongs to another installation: %s. Give only this installation's states, or correct IOMETE_HOST", t.name, reason)
}
