package review

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

// The reasons for a row.
const (
	ViaGrant = "grant"
	ViaOwner = "owner"
)

// everything is what an owner may do.
var everything = access.Permissions{"*": {"*"}}

// Row is one person's one permission, for one reason.
type Row struct {
	User       string  `json:"user"`
	Domain     string  `json:"domain"`
	Bundle     string  `json:"bundle"`
	BundleID   string  `json:"bundle_id"`
	AssetType  string  `json:"asset_type"`
	Permission string  `json:"permission"`
	Via        string  `json:"via"`
	Group      *string `json:"group"`             // nil if the access is direct
	Managed    *bool   `json:"managed,omitempty"` // nil without a state
}

// grant is what one actor holds on one bundle.
type grant struct {
	iomete.ActorGrants
	domainID string
	bundle   *inventory.Bundle
	actor    access.Actor
}

func grantsOf(domains ...inventory.Domain) iter.Seq[grant] {
	return func(yield func(grant) bool) {
		for _, d := range domains {
			for i, b := range d.Bundles {
				for _, a := range b.Held.Holders() {
					if !yield(grant{ActorGrants: b.Held[a], domainID: d.ID, bundle: &d.Bundles[i], actor: a}) {
						return
					}
				}
			}
		}
	}
}

// hiddenGrants names the grants whose permissions the server withholds. Those of a deleted actor give nobody access.
func hiddenGrants(inst inventory.Installation) (leftOut []inventory.LeftOut) {
	for g := range grantsOf(inst.Domains...) {
		if g.Hidden && !inst.Missing[g.actor] {
			leftOut = append(leftOut, inventory.LeftOut{
				Domain: g.domainID, What: fmt.Sprintf("the grant to %s on %s", g.actor, describe(*g.bundle)),
				Why: errors.New("the server lists it without its permissions"),
			})
		}
	}
	return leftOut
}

// people returns those whom the review is about, and who have anything in a domain.
func (r *Report) people() []string {
	return slices.DeleteFunc(r.access.People(), func(name string) bool {
		isInDomain := func(s *effective.Source) bool { return s.Domain != nil }
		return r.opts.User != "" && name != r.opts.User || !slices.ContainsFunc(r.access.SourcesOf(name), isInDomain)
	})
}

// rowsOf returns how the rows of a source are marked, and their permissions. Only a grant and an ownership have rows.
func rowsOf(s *effective.Source) (via string, permissions access.Permissions) {
	if s.Kind == effective.Ownership {
		return ViaOwner, everything
	}
	return ViaGrant, s.Permissions
}

// RowCount is the number of rows.
func (r *Report) RowCount() (count int) {
	for _, user := range r.people() {
		for _, s := range r.access.SourcesOf(user) {
			_, permissions := rowsOf(s)
			count += permissions.Count()
		}
	}
	return count
}

// Rows yields the rows in the order of their columns. Only one person's are in memory at a time.
func (r *Report) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		var rows []Row
		for _, user := range r.people() {
			rows = r.appendRows(rows[:0], user)
			slices.SortFunc(rows, compareRows)
			for _, row := range rows {
				if !yield(row) {
					return
				}
			}
		}
	}
}

func (r *Report) appendRows(rows []Row, user string) []Row {
	for _, s := range r.access.SourcesOf(user) {
		via, permissions := rowsOf(s)
		for assetType, names := range permissions {
			for _, name := range names {
				row := Row{User: user, Domain: s.Domain.ID, Bundle: s.Bundle.Name, BundleID: s.Bundle.ID, AssetType: assetType, Permission: name, Via: via}
				if s.Actor.Type == access.Group {
					row.Group = &s.Actor.ID
				}
				if r.opts.State != nil {
					row.Managed = new(r.isManaged(s, row))
				}
				rows = append(rows, row)
			}
		}
	}
	return rows
}

func compareRows(a, b Row) int {
	if a.BundleID != b.BundleID {
		return cmp.Or(cmp.Compare(a.Domain, b.Domain), cmp.Compare(a.Bundle, b.Bundle), cmp.Compare(a.BundleID, b.BundleID))
	}
	return cmp.Or(cmp.Compare(a.AssetType, b.AssetType), cmp.Compare(a.Permission, b.Permission), cmp.Compare(a.Via, b.Via), cmp.Compare(orEmpty(a.Group), orEmpty(b.Group)))
}
