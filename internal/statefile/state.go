// Package statefile finds out what Terraform states manage on IOMETE. A state
// holds secrets, so it keeps only ids and labels, and no error quotes the file.
package statefile

import (
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
)

// The resource types that commands look for in a state, or write.
const (
	Domain     = "iomete_domain"
	Member     = "iomete_domain_member"
	Namespace  = "iomete_domain_namespace"
	Catalog    = "iomete_domain_catalog"
	Bundle     = "iomete_bundle"
	Grant      = "iomete_bundle_permission"
	Policy     = "iomete_bundle_policy"
	DataPolicy = "iomete_data_access_policy"
)

// object is one thing on the server, named by its resource type and import id.
type object struct{ resourceType, id string }

// State is what any number of state files manage together. A nil State manages nothing.
type State struct {
	objects       map[object]bool
	policyEntries map[string]bool // the ids of the grants that a policy lists
	grantedOn     map[string]bool // the bundles with a grant that is a resource of its own
	addresses     map[string]bool // in a root module
	sources       map[string]bool
	domainBundles map[string][]string // a domain's id → its bundle's id in each state
}

// Manages reports whether a resource of this type has this import id.
func (s *State) Manages(resourceType, id string) bool {
	return s != nil && s.objects[object{resourceType: resourceType, id: id}]
}

// ManagesGrant reports whether a resource decides what an actor holds on a bundle.
// A policy decides for everyone, except for an owner that it does not list.
func (s *State) ManagesGrant(bundleID string, actor, owner access.Actor) bool {
	id := access.ScopedID(bundleID, actor)
	if s.Manages(Policy, bundleID) && (actor != owner || s.policyEntries[id]) {
		return true
	}
	return s.Manages(Grant, id)
}

// HasGrantsOn reports whether any grant on the bundle is a resource of its own.
func (s *State) HasGrantsOn(bundleID string) bool { return s != nil && s.grantedOn[bundleID] }

// HasAddress reports whether a root module has a block such as iomete_domain.sales or data.iomete_bundle.jobs.
func (s *State) HasAddress(address string) bool { return s != nil && s.addresses[address] }

// Source returns the provider's address, or "" unless the states agree on one.
func (s *State) Source() string {
	if s != nil && len(s.sources) == 1 {
		for source := range s.sources {
			return source
		}
	}
	return ""
}

// UsesProviderInRoot reports whether a root module has a block of this provider, and so must already require it.
func (s *State) UsesProviderInRoot() bool { return s != nil && len(s.addresses) > 0 }

// CheckDomain fails if a state has a namesake of this domain from another installation. Its bundle tells them apart.
func (s *State) CheckDomain(domainID, bundleID string) error {
	if s == nil || bundleID == "" || !slices.ContainsFunc(s.domainBundles[domainID], func(id string) bool { return id != bundleID }) {
		return nil
	}
	return fmt.Errorf("a state belongs to another installation: its domain %q has another bundle than the one here. "+
		"Give only this installation's states, or correct IOMETE_HOST", domainID)
}
