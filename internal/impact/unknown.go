package impact

import (
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/statefile"
)

// A name that a plan leaves unknown is laid over the inventory as access.Unknown, and so turns up in the changes that it causes.

func hasUnknown(texts ...string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, access.Unknown) })
}

// guesses is what the uncertain changes of a plan may turn out to be.
type guesses struct {
	gains  map[string][]effective.Effect // those with an unknown name, by user
	blocks map[string]bool               // the addresses that cause an uncertain change
}

func (g *guesses) note(c effective.Change) {
	if c.Certain {
		return
	}
	if g.gains == nil {
		g.gains, g.blocks = map[string][]effective.Effect{}, map[string]bool{}
	}
	if c.Direction != effective.Loss && hasUnknown(c.User, c.What, c.On) {
		g.gains[c.User] = append(g.gains[c.User], c.Effect)
	}
	for _, address := range c.Addresses {
		g.blocks[address] = true
	}
}

// mayGiveBack reports whether an unknown value may turn out to be just what a loss takes.
func (g *guesses) mayGiveBack(loss effective.Change) bool {
	mayBe := func(gain effective.Effect) bool {
		isAnything := gain.Direction == effective.Changed && gain.Kind == effective.Membership // joining an unknown group
		return isAnything || gain.Kind == loss.Kind && (gain.What == loss.What || hasUnknown(gain.What)) && (gain.On == loss.On || hasUnknown(gain.On))
	}
	return slices.ContainsFunc(g.gains[loss.User], mayBe) || slices.ContainsFunc(g.gains[access.Unknown], mayBe)
}

// forSilentBlocks returns an uncertain change for each block whose effect cannot be told, and that has caused no such change yet.
func (g *guesses) forSilentBlocks(blocks []*statefile.Block, absent map[*statefile.Block]string) (changes []effective.Change) {
	for _, b := range blocks {
		if b.After == nil {
			continue
		}
		c := effective.Change{User: access.Unknown, Addresses: []string{b.Address}}
		c.Effect = effective.Effect{Direction: effective.Changed, What: access.Unknown, Why: "the plan does not know " + english.List(b.After.Unknown) + " yet"}
		c.Kind, c.On = subjectOf(b)
		if b.Type == kind.GroupMember {
			c.User = b.After.Actor.ID
		}
		switch revokesUnseen := b.Type == kind.BundlePolicy && slices.Contains(b.After.Unknown, "bundle_id"); {
		case absent[b] != "":
			c.Why = "the block's " + absent[b] + " could not be read"
		case revokesUnseen:
			c.Direction, c.On, c.Why = effective.Loss, "a bundle "+access.Unknown, "the bundle policy revokes whatever it does not list"
		case len(b.After.Unknown) == 0 || g.blocks[b.Address]:
			continue
		}
		changes = append(changes, c)
	}
	return changes
}

// subjectOf says what a block is about.
func subjectOf(b *statefile.Block) (effective.Kind, string) {
	switch v := b.After; b.Type {
	case kind.Group, kind.GroupMember:
		return effective.Membership, "whatever the group " + v.Name + " holds"
	case kind.BundlePermission, kind.BundlePolicy:
		return effective.Permission, "the block's bundle"
	case kind.DomainMember:
		return effective.Membership, "the domain " + v.Domain
	case kind.DomainCatalog:
		return effective.Catalog, "the domain " + v.Domain
	case kind.DataAccessPolicy, kind.DataMaskPolicy, kind.RowFilterPolicy:
		return effective.KindOfPolicy[v.Policy.Kind], "the data of the policy " + v.Policy.Name
	}
	return effective.Ownership, "the domain " + b.After.Domain
}
