// Package statefile reads what Terraform writes. A state holds secrets, so
// only ids, labels and who holds what are kept, and no error quotes the file.
package statefile

import (
	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/kind"
)

// object is one thing on the server, named by its resource type and import id.
type object struct {
	of *kind.Type
	id string
}

// State is what any number of state files manage together. A nil State manages nothing.
type State struct {
	owners    map[object]access.Actor       // every managed object, with its owner if it has one
	grants    map[string]access.Permissions // by the grant's id, whether a resource of its own or a bundle policy holds it
	grantedOn map[string]bool               // the bundles with a grant that is a resource of its own
	groups    map[string]bool               // those that are managed, or that have a managed member
	addresses map[string]bool               // in a root module
	sources   map[string]bool
	files     []*traces
}

// Manages reports whether a resource of this type has this import id.
func (s *State) Manages(of *kind.Type, id string) bool {
	if s == nil {
		return false
	}
	_, found := s.owners[object{of: of, id: id}]
	return found
}

// HasOwner reports whether a domain or a bundle is managed, and has this owner in the state.
func (s *State) HasOwner(of *kind.Type, id string, owner access.Actor) bool {
	return s != nil && s.owners[object{of: of, id: id}] == owner
}

// Granted returns what the states grant an actor on a bundle, and whether they list the actor there at all.
func (s *State) Granted(bundleID string, actor access.Actor) (p access.Permissions, listed bool) {
	if s != nil {
		p, listed = s.grants[kind.BundlePermission.ActorID(bundleID, actor)]
	}
	return p, listed
}

// ManagesGrant reports whether a resource decides what an actor holds on a bundle.
// A bundle policy decides for everyone, except for an owner that it does not list.
func (s *State) ManagesGrant(bundleID string, actor, owner access.Actor) bool {
	_, listed := s.Granted(bundleID, actor)
	return listed || actor != owner && s.Manages(kind.BundlePolicy, bundleID)
}

// ManagesMembersOf reports whether a group, or any of its members, is managed.
func (s *State) ManagesMembersOf(group string) bool { return s != nil && s.groups[group] }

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
