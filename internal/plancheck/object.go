// Package plancheck finds the conflicts between the blocks of one plan. It makes no request, and
// waits for nothing: Terraform plans blocks in no fixed order, and the later of two reports their conflict.
package plancheck

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-iomete/internal/access"
)

// Object is what the checks need to know about one block. Whatever is not known yet is empty.
type Object struct {
	// Name is for messages, such as `the domain "sales"`.
	Name string
	// ID tells one existing object from another. It is the import id.
	ID string
	// Key is what a new object must not share with an existing one. It is the ID, unless the server
	// issues that, as for a bundle or a data policy. Then it is made of the object's name.
	Key string

	// Parent is what the object belongs to, and disappears with.
	Parent Parent
	// Provides are the parents that come and go with the object: a domain is one, and so is its bundle.
	Provides []Parent
	// Owner owns the bundle that the object provides.
	Owner access.Actor

	// Actors are the users and groups that the block names, and where it does.
	Actors map[access.Actor]path.Path
	// NeedsActors says that the server refuses to create the object unless its Actors exist.
	NeedsActors bool
	// Grants are what the block has actors hold on the bundle that is its parent.
	Grants access.Grants
	// Exclusive says that the block revokes every other grant on that bundle, except the owner's.
	Exclusive bool
}

// Parent is something that other objects belong to. Its ID is empty while it is not known.
type Parent struct {
	Kind ParentKind
	ID   string
}

// ParentKind is a kind of Parent, worded for messages.
type ParentKind string

// The kinds of parent.
const (
	Domain ParentKind = "domain"
	Bundle ParentKind = "bundle"
	Group  ParentKind = "group"
)

// Named returns the parent of this kind with the given id.
func (k ParentKind) Named(id string) Parent { return Parent{Kind: k, ID: id} }

// Provided returns the id of the parent of that kind that the object provides, or "".
func (o Object) Provided(kind ParentKind) string {
	if i := slices.IndexFunc(o.Provides, func(p Parent) bool { return p.Kind == kind }); i >= 0 {
		return o.Provides[i].ID
	}
	return ""
}

// hasIssuedID reports whether the server gives the object, or its bundle, a new id if it is created again.
func (o Object) hasIssuedID() bool { return o.ID != o.Key || o.Provided(Bundle) != "" }
