package lifecycle

import (
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
)

// Object is what the guards need to know about one block. Whatever is not known yet is empty.
type Object struct {
	// Name is for messages, such as `the domain "sales"`.
	Name string
	// ID is the import id, and the value of the attribute id.
	ID string
	// Key is equal in two blocks if they mean the same object, and changes if the block is
	// replaced. It is the ID, unless the server issues that.
	Key string
	// KeyIfNew is the Key of a block that would create the object again, where that is another.
	KeyIfNew string

	// In is the place that the object belongs to, and disappears with.
	In Place
	// Places are those that come and go with the object: a domain is a place, and so is its bundle.
	Places []Place
	// Owner owns the bundle among Places.
	Owner access.Actor

	// Actors are the users and groups that the block names, and where it does.
	Actors map[access.Actor]path.Path
	// NeedsActors says that the server refuses to create the object unless its Actors exist.
	NeedsActors bool
	// Grants are what the block has actors hold on the bundle that it is in.
	Grants access.Grants
	// Exclusive says that the block revokes every other grant on that bundle, except the owner's.
	Exclusive bool
}

// Place is something that other objects belong to. Its ID is empty while it is not known.
type Place struct {
	Kind PlaceKind
	ID   string
}

// PlaceKind is a kind of Place, worded for messages.
type PlaceKind string

// The kinds of place.
const (
	Domain PlaceKind = "domain"
	Bundle PlaceKind = "bundle"
	Group  PlaceKind = "group"
)

// Named returns the place of this kind with the given id.
func (k PlaceKind) Named(id types.String) Place { return Place{Kind: k, ID: id.ValueString()} }

// JoinID joins the parts of an id with slashes. It returns "" while any part is not known.
func JoinID(parts ...string) string {
	if slices.Contains(parts, "") {
		return ""
	}
	return strings.Join(parts, "/")
}

func (p Place) unknown() bool { return p.ID == "" }

// hasIssuedID reports whether the server gives the object, or its bundle, a new id if it is created again.
func (o Object) hasIssuedID() bool { return o.KeyIfNew != "" || o.place(Bundle) != "" }

// place returns the id of the object's own place of that kind, or "".
func (o Object) place(kind PlaceKind) string {
	for _, p := range o.Places {
		if p.Kind == kind {
			return p.ID
		}
	}
	return ""
}
