package review

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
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

// source is a grant or an ownership. It stands for a row for each of its people and permissions.
type source struct {
	row         Row
	permissions access.Permissions
}

// grant is what one actor holds on one bundle.
type grant struct {
	iomete.ActorGrants
	domain *inventory.Domain
	bundle *inventory.Bundle
	actor  access.Actor
}

func grantsOf(inst inventory.Installation) iter.Seq[grant] {
	return func(yield func(grant) bool) {
		for i := range inst.Domains {
			d := &inst.Domains[i]
			for j := range d.Bundles {
				b := &d.Bundles[j]
				for _, a := range b.Held.Holders() {
					if !yield(grant{ActorGrants: b.Held[a], domain: d, bundle: b, actor: a}) {
						return
					}
				}
			}
		}
	}
}

// hiddenGrants names the grants whose permissions the server withholds. Those of a deleted actor give nobody access.
func hiddenGrants(inst inventory.Installation, people inventory.People) (gaps []inventory.LeftOut) {
	for g := range grantsOf(inst) {
		if g.Hidden && !people.Missing[g.actor] {
			gaps = append(gaps, inventory.LeftOut{
				Domain: g.domain.ID, What: fmt.Sprintf("the grant to %s on %s", g.actor, describe(*g.bundle)),
				Why: errors.New("the server lists it without its permissions"),
			})
		}
	}
	return gaps
}

// indexRows keeps the sources and who is behind them, which is far smaller than the rows.
func (r *reviewer) indexRows(report *Report, inst inventory.Installation, people inventory.People) {
	report.sources, report.actorsOf = map[access.Actor][]source{}, map[string][]access.Actor{}
	add := func(a access.Actor, b inventory.Bundle, domainID, via string, managed bool, p access.Permissions) {
		if p.Empty() || !r.concerns(a) {
			return
		}
		row := Row{Domain: domainID, Bundle: b.Name, BundleID: b.ID, Via: via}
		if a.Type == access.Group {
			row.Group = &a.ID
		}
		if r.State != nil {
			row.Managed = &managed
		}
		report.sources[a] = append(report.sources[a], source{row: row, permissions: p})
	}
	for g := range grantsOf(inst) {
		add(g.actor, *g.bundle, g.domain.ID, ViaGrant, r.isManaged(g), r.matching(g.Permissions))
	}
	for _, d := range inst.Domains {
		own, domainIsManaged := d.Own(), r.State.Manages(kind.Domain, d.ID)
		for _, b := range d.Bundles {
			ownsDomain := b.Owner == own.Owner
			add(b.Owner, b, d.ID, ViaOwner, r.State.Manages(kind.Bundle, b.ID) || ownsDomain && domainIsManaged, everything)
			if own.ID != "" && !ownsDomain { // from IOMETE 3.18, a domain's owner manages all its bundles
				add(own.Owner, b, d.ID, ViaOwner, domainIsManaged, everything)
			}
		}
	}
	for a := range report.sources {
		usernames, _ := people.UsersOf(a)
		for _, name := range usernames {
			report.actorsOf[name] = append(report.actorsOf[name], a)
		}
	}
}

func (r *reviewer) isManaged(g grant) bool {
	return r.State.ManagesGrant(g.bundle.ID, g.actor, g.bundle.Owner)
}

// RowCount is the number of rows.
func (r *Report) RowCount() (count int) {
	for _, actors := range r.actorsOf {
		for _, a := range actors {
			for _, s := range r.sources[a] {
				count += s.permissions.Count()
			}
		}
	}
	return count
}

// Rows yields the rows in the order of their columns. Only one person's are in memory at a time.
func (r *Report) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		var rows []Row
		for _, user := range slices.Sorted(maps.Keys(r.actorsOf)) {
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
	for _, a := range r.actorsOf[user] {
		for _, s := range r.sources[a] {
			row := s.row
			for assetType, names := range s.permissions {
				for _, name := range names {
					row.User, row.AssetType, row.Permission = user, assetType, name
					rows = append(rows, row)
				}
			}
		}
	}
	return rows
}

func compareRows(a, b Row) int {
	if a.BundleID != b.BundleID {
		return cmp.Or(cmp.Compare(a.Domain, b.Domain), cmp.Compare(a.Bundle, b.Bundle), cmp.Compare(a.BundleID, b.BundleID))
	}
	return cmp.Or(cmp.Compare(a.AssetType, b.AssetType), cmp.Compare(a.Permission, b.Permission), cmp.Compare(a.Via, b.Via), cmp.Compare(a.group(), b.group()))
}

func (r Row) group() string {
	if r.Group == nil {
		return ""
	}
	return *r.Group
}
