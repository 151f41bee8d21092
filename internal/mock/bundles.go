package mock

import (
	"cmp"
	"net/http"
	"slices"
)

// The types of bundle.
const (
	domainBundle   = "DOMAIN"
	resourceBundle = "RESOURCE"
)

// Bundle is what permissions are granted on.
type Bundle struct {
	ID          string `json:"bundleId"`
	Domain      string `json:"domain"`
	Name        string `json:"name"`
	Description string `json:"description"`
	Type        string `json:"bundleType"`
	Owner       Actor  `json:"owner"`
	Assets      int    `json:"-"`
	Forbidden   bool   `json:"-"` // lists show it, but its own routes answer 403 to everyone
}

type bundle struct {
	Bundle
	rows        *table[Actor, Permissions]
	missedLists int // how many more lists will lack it
}

// bundleKey orders a domain's bundles.
type bundleKey struct{ name, id string }

func compareBundleKeys(a, b bundleKey) int {
	return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.id, b.id))
}

func (b *bundle) key() bundleKey { return bundleKey{name: b.Name, id: b.ID} }

func (b *bundle) public() Bundle { return b.Bundle }

// stillComing spends one of the lists that a late bundle is missing from.
func (b *bundle) stillComing() bool {
	b.missedLists--
	return b.missedLists >= 0
}

// AddBundle creates a resource bundle, and returns its id.
func (s *Server) AddBundle(domainID, name string, owner Actor) string {
	defer s.lock()()
	return s.addBundle(Bundle{Domain: domainID, Name: name, Type: resourceBundle, Owner: owner}).ID
}

// Bundle returns a bundle, or the zero value if it does not exist or is archived.
func (s *Server) Bundle(id string) Bundle {
	defer s.lock()()
	if b := s.bundles[id]; b != nil {
		return b.Bundle
	}
	return Bundle{}
}

// Bundles returns a domain's bundles, its own included, ordered by name.
func (s *Server) Bundles(domainID string) []Bundle {
	defer s.lock()()
	if d := s.domains.get(domainID); d != nil {
		return convert(d.bundles.values(), (*bundle).public)
	}
	return nil
}

// ArchivedBundles returns a domain's archived bundles under their new names, oldest first.
func (s *Server) ArchivedBundles(domainID string) []Bundle {
	defer s.lock()()
	return slices.Clone(s.domains.get(domainID).archived)
}

// EditBundle changes a bundle as someone at the console would.
func (s *Server) EditBundle(id string, edit func(*Bundle)) {
	defer s.lock()()
	b := s.bundles[id]
	s.domains.get(b.Domain).bundles.remove(b.key())
	edit(&b.Bundle)
	s.domains.get(b.Domain).bundles.put(b.key(), b)
}

// ArchiveBundle hides a bundle from every route, and renames it, which frees its name.
func (s *Server) ArchiveBundle(id string) {
	defer s.lock()()
	s.archive(id)
}

func (s *Server) addBundle(spec Bundle) *bundle {
	spec.ID = s.newID()
	b := &bundle{Bundle: spec, rows: newTable[Actor, Permissions](compareActors)}
	s.bundles[b.ID] = b
	s.domains.get(b.Domain).bundles.put(b.key(), b)
	return b
}

func (s *Server) archive(id string) {
	b := s.bundles[id]
	if b == nil {
		return
	}
	d := s.domains.get(b.Domain)
	delete(s.bundles, id)
	d.bundles.remove(b.key())
	b.Name += "-archived-" + id
	d.archived = append(d.archived, b.Bundle)
}

// hidden reports whether a bundle is that of a domain which, on the wire, has none.
func (s *Server) hidden(b *bundle) bool {
	return b.Type == domainBundle && (s.opts.FlagOff || s.domains.get(b.Domain).Unmigrated)
}

func (s *Server) missingBundle() reply {
	switch s.opts.Archived {
	case ArchivedBare404:
		return bareNotFound
	case ArchivedBadInput:
		return badInput("Bundle not found")
	default:
		return notFound("Bundle")
	}
}

// inScope returns the test for the bundles that a scope shows, or else the refusal.
func (s *Server) inScope(c *call, scope string) (func(*bundle) bool, reply) {
	owned := func(b *bundle) bool { return c.is(b.Owner) }
	serverError := refuse(http.StatusInternalServerError, "Internal error")
	switch scope {
	case "":
		return nil, serverError
	case "OWNED":
		return owned, reply{}
	case "DOMAIN":
		return func(b *bundle) bool { return b.Type == domainBundle || !s.opts.NarrowDomainScope }, reply{}
	case "ALL":
		switch s.opts.ScopeAll {
		case ScopeAllWorks:
			return func(*bundle) bool { return true }, reply{}
		case ScopeAllIsOwned:
			return owned, reply{}
		case ScopeAllBadInput:
			return nil, badInput("Invalid scope")
		case ScopeAllServerError:
			return nil, serverError
		case ScopeAllBare404:
		}
	}
	return nil, bareNotFound
}

func (s *Server) listBundles(c *call) reply {
	kind := c.FormValue("bundleType")
	if !slices.Contains([]string{"", domainBundle, resourceBundle}, kind) {
		return bareNotFound
	}
	inScope, refusal := s.inScope(c, c.FormValue("scope"))
	if inScope == nil {
		return refusal
	}
	d, refusal := s.enter(c, c.FormValue("domain"))
	if d == nil {
		return refusal
	}
	shown := filter(d.bundles.values(), func(b *bundle) bool {
		wanted := (kind == "" || b.Type == kind) && inScope(b)
		return wanted && !s.hidden(b) && !b.stillComing()
	})
	return paged(s.opts, c, shown, (*bundle).public)
}

type bundleInput struct {
	Domain      string  `json:"domain"`
	Name        string  `json:"name"`
	Description *string `json:"description"`
	Type        string  `json:"bundleType"`
	Owner       Actor   `json:"owner"`
}

func (s *Server) createBundle(c *call) reply {
	in, err := decode[bundleInput](c)
	if err != nil || in.Name == "" || in.Type != resourceBundle || !in.Owner.valid() {
		return badInput("Invalid bundle")
	}
	d, refusal := s.enter(c, in.Domain)
	switch {
	case d == nil:
		return refusal
	case !s.mayCreateBundle(c, d):
		return forbidden
	case slices.ContainsFunc(d.bundles.keys, func(key bundleKey) bool { return key.name == in.Name && key.id != d.BundleID }):
		return refuse(http.StatusConflict, "A bundle of this name exists")
	}
	b := s.addBundle(Bundle{Domain: d.ID, Name: in.Name, Description: text(in.Description), Type: in.Type, Owner: in.Owner.stored()})
	return ok(map[string]string{"bundleId": b.ID})
}

func (s *Server) mayCreateBundle(c *call, d *domain) bool {
	return s.administers(c, d) || c.is(d.own.Owner) || c.holds(d.own, "DOMAIN", "CREATE_RESOURCE_BUNDLE")
}

func (s *Server) getBundle(_ *call, b *bundle) reply {
	if s.opts.BundleUnderItem {
		return ok(item[Bundle]{Item: b.Bundle})
	}
	return ok(b.Bundle)
}

func (s *Server) updateBundle(c *call, b *bundle) reply {
	in, err := decode[bundleInput](c)
	keepsFixedFields := cmp.Or(in.Name, b.Name) == b.Name && cmp.Or(in.Domain, b.Domain) == b.Domain && cmp.Or(in.Type, b.Type) == b.Type
	hasAllFields := in.Name != "" && in.Domain != "" && in.Type != "" && in.Description != nil
	switch {
	case err != nil || !in.Owner.valid() || !keepsFixedFields:
		return badInput("Invalid bundle")
	case s.opts.UpdatesNeedAllFields && !hasAllFields:
		return badInput("A required field is missing")
	}
	b.Description = text(in.Description)
	if !s.opts.OwnerStays {
		b.Owner = in.Owner.stored()
	}
	return s.getBundle(c, b)
}

func (s *Server) archiveBundle(_ *call, b *bundle) reply {
	switch {
	case b.Type == domainBundle:
		return badInput("A domain's bundle cannot be archived")
	case b.Assets > 0:
		return badInput("Bundle is not empty")
	}
	s.archive(b.ID)
	return noContent
}
