package review

import (
	"slices"

	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/kind"
)

// doubts makes a change uncertain if the review that lacks the access may only have failed to read it.
// A loss is someone's proof of a revocation, so it must never rest on a 503.
type doubts struct{ earlier, present blindSpots }

// blindSpots is what one review may have missed.
type blindSpots struct {
	name                  string
	inst                  inventory.Installation
	leftOut               []LeftOut
	namespacesMayBeHidden bool
}

func (r *Report) newDoubts(e *Earlier, before inventory.Installation) doubts {
	d := doubts{
		earlier: blindSpots{"the earlier review", before, notInBoth(e.leftOut, r.LeftOut), e.about.NamespacesMayBeHidden},
		present: blindSpots{"this review", r.inst, notInBoth(r.LeftOut, e.leftOut), r.HiddenNamespaces != nil},
	}
	if len(e.leftOut) > 0 {
		r.noteOnChanges("The earlier review was incomplete, so access that it could not read may show as an uncertain gain.")
	}
	if !e.isOfRelease020() {
		return d
	}
	mayLack := func(part inventory.Part, applies bool) {
		if applies {
			d.earlier.leftOut = append(d.earlier.leftOut, LeftOut{Part: part})
		}
	}
	mayLack(inventory.AdminsPart, true) // it did not ask the groups for their roles
	// It did not save its filters.
	mayLack(inventory.DomainsPart, len(r.opts.Domains) == 0)
	mayLack(inventory.AnyPart, r.opts.Permission == "" && len(e.permissionNames()) == 1 || r.opts.User == "" && len(e.usernames()) == 1)
	return d
}

// notInBoth drops the bundles that neither review could read, which give no rows to either.
func notInBoth(leftOut, other []LeftOut) []LeftOut {
	return slices.DeleteFunc(slices.Clone(leftOut), func(l LeftOut) bool {
		isSame := func(o LeftOut) bool { return orEmpty(o.Domain) == orEmpty(l.Domain) && o.What == l.What }
		return (l.Domain != nil || l.Part == inventory.DomainBundlesPart) && slices.ContainsFunc(other, isSame)
	})
}

func (d doubts) apply(c effective.Change, causes []effective.Object) effective.Change {
	// On data, a group that was not read can give a denial too, so it bears on both directions.
	isOnData := c.Kind == effective.Data || c.Kind == effective.Mask || c.Kind == effective.RowFilter
	sides := []blindSpots{d.earlier, d.present}
	for i, spots := range sides {
		lacksIt := c.Direction == []effective.Direction{effective.Gain, effective.Loss}[i]
		if c.Certain && (lacksIt || isOnData) && spots.mayHide(c.Kind, causes, sides[1-i].inst) {
			c.Doubt(spots.name + " may have left it out")
		}
	}
	return c
}

// locate returns the domain and the bundle in which something has changed. There is neither if only a group or a data policy has.
func locate(causes []effective.Object, inst inventory.Installation) (domainID string, b *inventory.Bundle) {
	for _, cause := range causes {
		switch cause.Type {
		case kind.Bundle, kind.BundlePermission:
			if d, b := inst.FindBundle(cause.Parent); b != nil {
				return d.ID, b
			}
		case kind.DomainMember, kind.DomainCatalog:
			return cause.Parent, nil
		}
	}
	return "", nil
}

func (s blindSpots) mayHide(of effective.Kind, causes []effective.Object, other inventory.Installation) bool {
	if len(s.leftOut) == 0 && !s.namespacesMayBeHidden {
		return false
	}
	domainID, b := locate(causes, other)
	if b != nil && b.Namespace.Name != "" && s.namespacesMayBeHidden {
		if _, seen := s.inst.FindBundle(b.ID); seen == nil {
			return true
		}
	}
	return slices.ContainsFunc(s.leftOut, func(l LeftOut) bool {
		switch l.Part {
		case inventory.AdminsPart, inventory.OriginsPart: // the list of groups leads to the roles of groups
			return of == effective.AdminRole
		case inventory.DomainsPart:
			return domainID != "" && s.inst.FindDomain(domainID) == nil
		case inventory.DomainBundlesPart:
			return domainID != ""
		case inventory.MembersPart, inventory.CatalogsPart, inventory.DataPoliciesPart:
			return false // those are not compared at all
		}
		return l.Domain == nil || *l.Domain == domainID
	})
}
