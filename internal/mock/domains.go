package mock

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
)

// Domain is a tenant. Its owner is that of its bundle.
type Domain struct {
	ID, Name, Description, Color string
	Private                      bool
	BundleID                     string
}

type domain struct {
	Domain
	firstOwner Actor // what the legacy "owners" field goes on showing
	members    map[Actor]string
	namespaces []namespace
	denials    int
	conflicts  int
}

// AddDomain creates a domain with no grants, and returns the id of its bundle.
func (s *Server) AddDomain(d Domain, owner Actor) string {
	defer s.lock()()
	return s.addDomain(d, owner).BundleID
}

// Domain returns a domain, if it exists.
func (s *Server) Domain(id string) (Domain, bool) {
	defer s.lock()()
	if d := s.domains[id]; d != nil {
		return d.Domain, true
	}
	return Domain{}, false
}

// EditDomain changes a domain as someone at the console would.
func (s *Server) EditDomain(id string, edit func(*Domain)) {
	defer s.lock()()
	edit(&s.domains[id].Domain)
}

// DeleteDomain removes a domain and its bundles, and reserves its id.
func (s *Server) DeleteDomain(id string) {
	defer s.lock()()
	s.dropDomain(id)
}

func (s *Server) addDomain(d Domain, owner Actor) *domain {
	d.Name = cmp.Or(d.Name, d.ID)
	d.BundleID = s.addBundle(Bundle{Domain: d.ID, Name: d.ID, Type: "DOMAIN", Owner: owner}).ID
	s.domains[d.ID] = &domain{Domain: d, firstOwner: owner, members: map[Actor]string{}}
	return s.domains[d.ID]
}

func (s *Server) dropDomain(id string) {
	delete(s.domains, id)
	maps.DeleteFunc(s.bundles, func(_ string, b *bundle) bool { return b.Domain == id })
	s.reserved[id] = true
}

func (s *Server) sortedDomains() []*domain {
	return slices.SortedFunc(maps.Values(s.domains), func(a, b *domain) int { return cmp.Compare(a.ID, b.ID) })
}

func (s *Server) newID() string {
	s.serial++
	return fmt.Sprintf("%08x-0000-4000-8000-%012x", s.serial*2654435761%(1<<32), s.serial)
}

func (s *Server) belongs(c *call, d *domain) bool {
	for member := range d.members {
		if c.is(member) {
			return true
		}
	}
	return c.is(s.bundles[d.BundleID].Owner)
}

// warmingUp spends one of the denials that a new domain answers with.
func (d *domain) warmingUp() bool {
	d.denials--
	return d.denials >= 0
}

func (s *Server) missingDomain() reply {
	if s.opts.MissingIs404 {
		return refuse(http.StatusNotFound, "Domain not found")
	}
	return badInput("Domain not found")
}

// onDomain guards the admin routes of one domain.
func (s *Server) onDomain(handle func(*call, *domain) reply) func(*call) reply {
	return func(c *call) reply {
		d := s.domains[c.PathValue("domainId")]
		switch {
		case !c.user.admin:
			return forbidden
		case d == nil:
			return s.missingDomain()
		case d.warmingUp():
			return forbidden
		}
		return handle(c, d)
	}
}

type domainJSON struct {
	ID          string            `json:"id"`
	Name        string            `json:"name"`
	Description *string           `json:"description"`
	ColorHex    *string           `json:"colorHex"`
	IsPrivate   *bool             `json:"isPrivate,omitempty"`
	Owners      []string          `json:"owners"`
	Bundle      map[string]string `json:"bundle,omitempty"`
}

type domainInput struct {
	ID          string  `json:"id"`
	Name        string  `json:"name"`
	Description *string `json:"description"`
	ColorHex    *string `json:"colorHex"`
	IsPrivate   bool    `json:"isPrivate"`
	Owner       Actor   `json:"owner"`
}

func text(s *string) string { return *cmp.Or(s, new("")) }

func nullIfEmpty(s string) *string {
	if s == "" {
		return nil
	}
	return &s
}

func (s *Server) domainJSON(d *domain) domainJSON {
	out := domainJSON{
		ID: d.ID, Name: d.Name, Description: nullIfEmpty(d.Description), ColorHex: nullIfEmpty(d.Color),
		Owners: []string{d.firstOwner.ID},
	}
	if !s.opts.NoPrivateDomains {
		out.IsPrivate = &d.Private
	}
	if !s.opts.FlagOff {
		out.Bundle = map[string]string{"bundleId": d.BundleID}
	}
	return out
}

func (s *Server) listDomains(c *call) reply {
	if !c.user.admin {
		return forbidden
	}
	all := []domainJSON{}
	for _, d := range s.sortedDomains() {
		all = append(all, s.domainJSON(d))
	}
	return ok(all)
}

func (s *Server) getDomain(_ *call, d *domain) reply { return ok(s.domainJSON(d)) }

var domainIDPattern = regexp.MustCompile(`^[a-z0-9_-]{1,36}$`)

func (s *Server) createDomain(c *call) reply {
	in, err := decode[domainInput](c)
	switch {
	case !c.user.admin:
		return forbidden
	case err != nil || !domainIDPattern.MatchString(in.ID) || !in.Owner.valid():
		return badInput("Invalid domain")
	case s.domains[in.ID] != nil || s.reserved[in.ID]:
		return refuse(http.StatusConflict, "Domain id is already in use")
	case s.opts.RefusesUnknownActor && !s.exists(in.Owner.stored()):
		return badInput("Owner not found")
	}
	spec := Domain{ID: in.ID, Name: in.Name, Private: in.IsPrivate && !s.opts.NoPrivateDomains}
	if !s.opts.CreateIgnoresExtras {
		spec.Description, spec.Color = text(in.Description), text(in.ColorHex)
	}
	d := s.addDomain(spec, in.Owner.stored())
	d.denials = s.opts.NewDomainDenies
	return respond(http.StatusCreated, s.domainJSON(d))
}

func (s *Server) updateDomain(c *call, d *domain) reply {
	in, err := decode[domainInput](c)
	if err != nil || in.Name == "" || !in.Owner.valid() {
		return badInput("Invalid domain")
	}
	// Omitted fields are cleared.
	d.Name, d.Description, d.Color = in.Name, text(in.Description), text(in.ColorHex)
	d.Private = d.Private && in.IsPrivate
	if !s.opts.OwnerStays {
		s.bundles[d.BundleID].Owner = in.Owner.stored()
	}
	return ok(s.domainJSON(d))
}

func (s *Server) deleteDomain(_ *call, d *domain) reply {
	if d.conflicts < s.opts.DeleteConflicts {
		d.conflicts++
		return refuse(http.StatusConflict, "Domain has running workloads")
	}
	s.dropDomain(d.ID)
	return noContent
}
