package mock

import (
	"cmp"
	"net/http"
	"slices"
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
}

type bundle struct {
	Bundle
	rows map[Actor]Permissions
}

// AddBundle creates a resource bundle, and returns its id.
func (s *Server) AddBundle(domainID, name string, owner Actor) string {
	defer s.lock()()
	return s.addBundle(Bundle{Domain: domainID, Name: name, Type: "RESOURCE", Owner: owner}).ID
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
	return s.bundlesOf(domainID)
}

// EditBundle changes a bundle as someone at the console would.
func (s *Server) EditBundle(id string, edit func(*Bundle)) {
	defer s.lock()()
	edit(&s.bundles[id].Bundle)
}

// ArchiveBundle hides a bundle from every route.
func (s *Server) ArchiveBundle(id string) {
	defer s.lock()()
	delete(s.bundles, id)
}

func (s *Server) addBundle(b Bundle) Bundle {
	b.ID = s.newID()
	s.bundles[b.ID] = &bundle{Bundle: b, rows: map[Actor]Permissions{}}
	return b
}

func (s *Server) bundlesOf(domainID string) []Bundle {
	var all []Bundle
	for _, b := range s.bundles {
		if b.Domain == domainID {
			all = append(all, b.Bundle)
		}
	}
	slices.SortFunc(all, func(a, b Bundle) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	return all
}

// enter returns a domain that the caller may look into, or else the refusal.
func (s *Server) enter(c *call, domainID string) (*domain, reply) {
	d := s.domains[domainID]
	switch {
	case d == nil:
		return nil, s.missingDomain()
	case d.warmingUp(), !c.user.admin && !s.belongs(c, d):
		return nil, forbidden
	}
	return d, reply{}
}

// onBundle guards the routes of one bundle: no grant lets anyone manage it.
func (s *Server) onBundle(handle func(*call, *bundle) reply) func(*call) reply {
	return func(c *call) reply {
		b := s.bundles[c.PathValue("bundleId")]
		switch {
		case b == nil || b.Type == "DOMAIN" && s.opts.FlagOff:
			return refuse(http.StatusNotFound, "Bundle not found")
		case s.domains[b.Domain].warmingUp(), !c.user.admin && !c.is(b.Owner):
			return forbidden
		}
		return handle(c, b)
	}
}

func (s *Server) listBundles(c *call) reply {
	scope, kind := c.FormValue("scope"), c.FormValue("bundleType")
	switch {
	case scope == "":
		return refuse(http.StatusInternalServerError, "Internal error")
	case scope != "OWNED" && scope != "DOMAIN" && (scope != "ALL" || s.opts.NoScopeAll):
		return badInput("Invalid scope")
	}
	d, refusal := s.enter(c, c.FormValue("domain"))
	if d == nil {
		return refusal
	}
	return paged(s.opts, c, slices.DeleteFunc(s.bundlesOf(d.ID), func(b Bundle) bool {
		return kind != "" && b.Type != kind ||
			scope == "OWNED" && !c.is(b.Owner) ||
			scope == "DOMAIN" && b.Type != "DOMAIN" ||
			b.Type == "DOMAIN" && s.opts.FlagOff
	}))
}

func (s *Server) createBundle(c *call) reply {
	in, err := decode[Bundle](c)
	if err != nil || in.Name == "" || in.Type != "RESOURCE" || !in.Owner.valid() {
		return badInput("Invalid bundle")
	}
	d, refusal := s.enter(c, in.Domain)
	switch {
	case d == nil:
		return refusal
	case !s.mayCreateBundle(c, s.bundles[d.BundleID]):
		return forbidden
	case slices.ContainsFunc(s.bundlesOf(d.ID), func(b Bundle) bool { return b.Type == in.Type && b.Name == in.Name }):
		return refuse(http.StatusConflict, "A bundle of this name exists")
	}
	in.Owner = in.Owner.stored()
	return ok(map[string]string{"bundleId": s.addBundle(in).ID})
}

func (s *Server) mayCreateBundle(c *call, domainBundle *bundle) bool {
	for a, held := range domainBundle.rows {
		if c.is(a) && slices.Contains(held["DOMAIN"], "CREATE_RESOURCE_BUNDLE") {
			return true
		}
	}
	return c.user.admin || c.is(domainBundle.Owner)
}

func getBundle(_ *call, b *bundle) reply { return ok(b.Bundle) }

func (s *Server) updateBundle(c *call, b *bundle) reply {
	in, err := decode[Bundle](c)
	if err != nil || !in.Owner.valid() || cmp.Or(in.Name, b.Name) != b.Name {
		return badInput("Invalid bundle")
	}
	b.Description = in.Description
	if !s.opts.OwnerStays {
		b.Owner = in.Owner.stored()
	}
	return ok(b.Bundle)
}

func (s *Server) archiveBundle(_ *call, b *bundle) reply {
	switch {
	case b.Type == "DOMAIN":
		return badInput("A domain's bundle cannot be archived")
	case b.Assets > 0:
		return badInput("Bundle is not empty")
	}
	delete(s.bundles, b.ID)
	return noContent
}
