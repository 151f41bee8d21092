// Package inventory is the one reading of an installation that the commands, the data sources about
// access and the list resources share. What it cannot read, it names: no result is quietly partial.
package inventory

import (
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// Request says what to read. Only what it asks for costs requests.
type Request struct {
	Domains []string // empty means all that the token can see, unless Partial is set

	// Partial reads only Domains and BundleIDs, at a cost that does not grow with the installation. What does not exist is skipped.
	Partial bool
	// BundleIDs are read with their grants, and with the owner of their domain. It needs Partial.
	BundleIDs []string

	Settings     bool // each domain's name, description and owner
	Members      bool
	Namespaces   bool
	Catalogs     bool
	Bundles      bool
	Grants       bool // needs Bundles
	DataPolicies bool
	People       bool // who is behind each user and group that the rest names
	AdminRoles   bool // of every user and group, or of User and that user's groups

	// User, unless it is empty, limits the grants and the people to that user and the user's groups. It replaces Actors.
	User string

	// Actors, unless it is nil, limits the grants to theirs. The members of a
	// domain in which they hold something are then read even without Members.
	Actors []access.Actor

	// PolicyKinds, unless it is nil, limits DataPolicies to those kinds.
	PolicyKinds []datapolicy.Kind

	// SurviveFaults leaves out what fails for a transient reason, such as a 503. Otherwise only what is refused is left out.
	SurviveFaults bool

	// These count the domains, and the users whose roles are read. They are optional, and never called concurrently.
	Progress, UserProgress func(done, total int)
}

// Installation is what was read, in a stable order. It is plain data: change a Clone to see what would follow.
type Installation struct {
	People
	Domains      []Domain
	DataPolicies []datapolicy.Policy // of every kind
	UnreadKinds  []datapolicy.Kind   // the kinds of data policy that were asked for, and could not be read
	LeftOut      []LeftOut           // those that concern no single domain

	// HiddenNamespaces is a warning, set if the server may have shown no namespace only because the caller is no member.
	HiddenNamespaces error
}

// PolicySet returns the data policies for evaluation.
func (inst Installation) PolicySet() datapolicy.Set {
	return datapolicy.Set{Policies: inst.DataPolicies, Unread: inst.UnreadKinds}
}

// Domain is what was read of one domain.
type Domain struct {
	ID           string
	Partial      bool // only some of its bundles were read
	Settings     *iomete.Domain
	Members      []access.Actor
	MembersRead  bool
	Namespaces   []iomete.Namespace // the assignments, with their data planes
	Catalogs     []string
	CatalogsRead bool
	Bundles      []Bundle // its own comes first
	LeftOut      []LeftOut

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

// HasTwin reports whether a bundle of the domain can be told from another only by its id.
func (d Domain) HasTwin(b Bundle) bool {
	return slices.ContainsFunc(d.Bundles, func(other Bundle) bool { return other.ID != b.ID && other.Name == b.Name && other.Type == b.Type })
}

// Bundle is a domain's, a namespace's or a resource bundle.
type Bundle struct {
	iomete.Bundle
	Held       iomete.BundleGrants
	Unreadable bool // a list showed it and its owner, but no more can be read

	Namespace   iomete.Namespace // whose bundle it is, if that is known
	IsResource  bool             // it can be managed as an iomete_bundle
	LacksGrants bool             // KeepManageable took a grant out of Held
}

// LeftOut is something that is missing from a result.
type LeftOut struct {
	Domain string // empty if it concerns no single domain
	Part   Part
	What   string
	Why    error
}

// Part says which answers a LeftOut puts in doubt. Saved reviews hold these names.
type Part string

// The parts of a reading.
const (
	AnyPart           Part = ""               // owners, grants, or the people in a group
	DomainsPart       Part = "domains"        // whole domains
	DomainBundlesPart Part = "domain_bundles" // every domain's own bundle
	MembersPart       Part = "members"        // of a domain
	CatalogsPart      Part = "catalogs"       // those granted to a domain
	DataPoliciesPart  Part = "data_policies"  // UnreadKinds says which
	AdminsPart        Part = "admins"
	OriginsPart       Part = "origins" // of groups
)

// LeftOutEntry is a LeftOut as the commands print and save it.
type LeftOutEntry struct {
	Domain *string `json:"domain"`
	What   string  `json:"what"`
	Why    string  `json:"why"`
	Part   Part    `json:"part,omitempty"`
}

// Entry puts it into words.
func (l LeftOut) Entry() LeftOutEntry {
	entry := LeftOutEntry{What: l.What, Why: failure.Sentence(l.Why), Part: l.Part}
	if l.Domain != "" {
		entry.Domain = &l.Domain
	}
	return entry
}

func (l LeftOut) String() string { return l.Entry().String() }

// String words it as whole sentences.
func (l LeftOutEntry) String() string {
	if l.Domain == nil {
		return "Left out: " + l.What + ". " + l.Why
	}
	return "Left out of " + *l.Domain + ": " + l.What + ". " + l.Why
}

func (inst *Installation) leaveOut(what string, why error) { inst.leaveOutPart(AnyPart, what, why) }

func (inst *Installation) leaveOutPart(part Part, what string, why error) {
	inst.LeftOut = append(inst.LeftOut, LeftOut{Part: part, What: what, Why: why})
}

// AllLeftOut returns what is left out of the installation, and then of each domain.
func (inst Installation) AllLeftOut() []LeftOut {
	all := append([]LeftOut{}, inst.LeftOut...)
	for _, d := range inst.Domains {
		all = append(all, d.LeftOut...)
	}
	return all
}

func (d *Domain) leaveOut(what string, why error) { d.leaveOutPart(AnyPart, what, why) }

func (d *Domain) leaveOutPart(part Part, what string, why error) {
	d.LeftOut = append(d.LeftOut, LeftOut{Domain: d.ID, Part: part, What: what, Why: why})
}

// IsFatal reports whether no further request of this run can succeed after err.
func IsFatal(err error) bool {
	return failure.Is(err, failure.Unauthorized, failure.Interrupted)
}
