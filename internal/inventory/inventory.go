// Package inventory is the one reading of an installation that export, review and the
// list resources share. What it cannot read, it names: no result is quietly partial.
package inventory

import (
	"fmt"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// Request says what to read. Only what it asks for costs requests.
type Request struct {
	Domains []string // empty means all that the token can see

	Settings     bool // each domain's name, description and owner
	Members      bool
	Namespaces   bool
	Catalogs     bool
	Bundles      bool
	Grants       bool // needs Bundles
	DataPolicies bool

	// Actors, unless it is nil, limits the grants to theirs. The members of a
	// domain in which they hold something are then read even without Members.
	Actors []access.Actor

	// SurviveFaults makes a gap of a failure that may pass, such as a 503. Otherwise only a refusal is a gap.
	SurviveFaults bool

	Progress func(done, total int) // counts domains; optional, and never called concurrently
}

// Installation is what was read, in a stable order.
type Installation struct {
	Domains      []Domain
	DataPolicies []datapolicy.Policy
	Gaps         []Gap // those that concern no single domain

	// HiddenNamespaces is a warning, set if the server may have shown no namespace only because the caller is no member.
	HiddenNamespaces error
}

// Domain is what was read of one domain.
type Domain struct {
	ID          string
	Settings    *iomete.Domain
	Members     []access.Actor
	MembersRead bool
	Namespaces  []iomete.Namespace // the assignments, with their data planes
	Catalogs    []string
	Bundles     []Bundle // its own comes first
	Gaps        []Gap

	namespacesListed, listsNoNamespace bool
	catalogsRefused                    error
}

// Own returns the domain's own bundle, or the zero value if it was not read.
func (d Domain) Own() Bundle {
	if len(d.Bundles) > 0 && d.Bundles[0].Type == iomete.DomainBundle {
		return d.Bundles[0]
	}
	return Bundle{}
}

// Bundle is a domain's, a namespace's or a resource bundle.
type Bundle struct {
	iomete.Bundle
	Held       iomete.Holdings
	Unreadable bool // a list showed it and its owner, but no more can be read

	Namespace   iomete.Namespace // whose bundle it is, if that is known
	IsResource  bool             // it can be managed as an iomete_bundle
	LacksGrants bool             // KeepManageable took a grant out of Held
}

// Gap is something that is missing from a result.
type Gap struct {
	Domain string // empty if it concerns no single domain
	What   string
	Why    error
}

// String words the gap as whole sentences.
func (g Gap) String() string {
	if g.Domain == "" {
		return fmt.Sprintf("Left out: %s. %s", g.What, failure.Sentence(g.Why))
	}
	return fmt.Sprintf("Left out of %s: %s. %s", g.Domain, g.What, failure.Sentence(g.Why))
}

// AllGaps returns the installation's gaps, and then each domain's.
func (inst Installation) AllGaps() []Gap {
	all := append([]Gap{}, inst.Gaps...)
	for _, d := range inst.Domains {
		all = append(all, d.Gaps...)
	}
	return all
}

func (d *Domain) leaveOut(what string, why error) {
	d.Gaps = append(d.Gaps, Gap{Domain: d.ID, What: what, Why: why})
}

// IsRefusal tells an answer that another try would get again from a fault that may pass.
func IsRefusal(err error) bool {
	return failure.Is(err, failure.Forbidden, failure.Refused, failure.NotFound, failure.Unexpected)
}

// IsFatal reports whether no further request of this run can succeed after err.
func IsFatal(err error) bool {
	return failure.Is(err, failure.Unauthorized, failure.Interrupted)
}
