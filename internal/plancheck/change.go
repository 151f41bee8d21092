package plancheck

import (
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/kind"
)

// Change is what one block means to do with one object. A replacement is two changes.
type Change struct {
	Type *kind.Type
	// Before is nil for a creation, and After for a destruction.
	Before, After *Object
	// Replacement is set for both halves of a replacement, which Terraform runs in order.
	Replacement bool
	// Forced is set for the creation that -replace asks for. Terraform has first planned that block as if it were kept.
	Forced bool
	// Unchanged says that the block has nothing to do.
	Unchanged bool
	// OnlyRenamed says that an update gives the object another Key, and changes nothing about anyone's access.
	OnlyRenamed bool
	// Domain is the one that the object belongs to, even by way of its bundle.
	Domain string

	// Planned is the block's planned value, and Settled says that none of its arguments is unknown.
	Planned tftypes.Value
	Settled bool

	// implied marks a destruction that Terraform does not announce: that of a tainted object, or of one that -replace names.
	implied bool
}

func (c *Change) creates() bool  { return c.Before == nil }
func (c *Change) destroys() bool { return c.After == nil }
func (c *Change) keeps() bool    { return !c.creates() && !c.destroys() }
func (c *Change) renames() bool  { return c.keeps() && c.Before.Key != c.After.Key }

// object returns the object as it is planned, or as it is in the state if it is destroyed.
func (c *Change) object() *Object {
	if c.destroys() {
		return c.Before
	}
	return c.After
}

// A subject is what two changes must have in common before they can conflict. Each method below returns
// those towards which a change plays one part.
type subject struct{ kind, id string }

func (p Parent) subject() subject { return subject{kind: string(p.Kind), id: p.ID} }

func (c *Change) subjectIf(plays bool, id string) []subject {
	if !plays {
		return nil
	}
	return []subject{{kind: c.Type.Name, id: id}}
}

func (c *Change) destroyedID() []subject { return c.subjectIf(c.destroys(), c.object().ID) }
func (c *Change) keptID() []subject      { return c.subjectIf(c.keeps(), c.object().ID) }
func (c *Change) takenKey() []subject    { return c.subjectIf(c.creates() || c.renames(), c.object().Key) }

func (c *Change) newBundlePolicy() []subject {
	return c.subjectIf(c.creates() && c.After.Exclusive && !c.Forced, c.object().ID)
}

func (c *Change) freedKey() []subject {
	if c.creates() {
		return nil
	}
	return c.subjectIf(c.destroys() && !c.implied || c.renames(), c.Before.Key)
}

func (c *Change) destroyedParents() (parents []subject) {
	if c.destroys() {
		for _, p := range c.Before.Provides {
			parents = append(parents, p.subject())
		}
	}
	return parents
}

// neededParents are those whose destruction would take the object with it.
func (c *Change) neededParents() []subject {
	switch {
	case c.destroys():
		return nil
	case c.After.Parent.Kind == Bundle:
		return []subject{c.After.Parent.subject(), Domain.Named(c.Domain).subject()}
	}
	return []subject{c.After.Parent.subject()}
}

func (c *Change) namedGroups() (groups []subject) {
	if c.destroys() {
		return nil
	}
	for a := range c.After.Actors {
		if group := Group.Named(a.ID); a.Type == access.Group && group != c.After.Parent {
			groups = append(groups, group.subject())
		}
	}
	return groups
}

func (c *Change) bundleOfPolicy() []subject { return c.bundleIf(c.object().Exclusive) }
func (c *Change) bundleOfGrant() []subject  { return c.bundleIf(!c.object().Exclusive) }

func (c *Change) bundleIf(plays bool) []subject {
	if !plays || c.object().Grants == nil {
		return nil
	}
	return []subject{c.object().Parent.subject()}
}
