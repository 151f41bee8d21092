package mock

import (
	"cmp"
	"fmt"
	"net/http"
	"regexp"
)

// PickedColor is the colour that Options.ServerPicksColor gives.
const PickedColor = "#6B7280"

// Domain is a tenant. Its owner is that of its bundle.
type Domain struct {
	ID, Name, Description, Color string
	Private                      bool
	Unmigrated                   bool // the migration job has not given it a bundle, so no route shows one
	BundleID                     string
}

type domain struct {
	Domain
	firstOwner Actor // what the legacy "owners" field goes on showing
	own        *bundle
	bundles    *table[bundleKey, *bundle]
	archived   []Bundle
	members    *table[Actor, string] // to membership ids
	namespaces []assignment
	catalogs   *table[string, struct{}]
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
	if d := s.domains.get(id); d != nil {
		return d.Domain, true
	}
	return Domain{}, false
}

// DomainIDs returns the ids of all domains, in order.
func (s *Server) DomainIDs() []string {
	defer s.lock()()
	return s.domains.list()
}

// EditDomain changes a domain as someone at the console would.
func (s *Server) EditDomain(id string, edit func(*Domain)) {
	defer s.lock()()
	edit(&s.domains.get(id).Domain)
}

// DeleteDomain removes a domain and its bundles, and reserves its id.
func (s *Server) DeleteDomain(id string) {
	defer s.lock()()
	s.dropDomain(id)
}

func (s *Server) addDomain(spec Domain, owner Actor) *domain {
	spec.Name, spec.Color = cmp.Or(spec.Name, spec.ID), s.color(spec.Color)
	d := &domain{
		Domain: spec, firstOwner: owner,
		bundles: newTable[bundleKey, *bundle](compareBundleKeys), members: newTable[Actor, string](compareActors),
		catalogs: newTable[string, struct{}](cmp.Compare),
	}
	s.domains.put(d.ID, d)
	d.own = s.addBundle(Bundle{Domain: d.ID, Name: d.ID, Type: domainBundle, Owner: owner})
	d.BundleID = d.own.ID
	if s.opts.UnreadableEntries {
		s.assignWithoutBundle(d, Namespace{Name: UnmigratedNamespace, DataPlane: DefaultPlane})
	}
	return d
}

func (s *Server) color(given string) string {
	if given == "" && s.opts.ServerPicksColor {
		return PickedColor
	}
	return given
}

func (s *Server) dropDomain(id string) {
	if d := s.domains.get(id); d != nil {
		for _, key := range d.bundles.keys {
			delete(s.bundles, key.id)
		}
	}
	s.domains.remove(id)
	s.reserved[id] = true
}

func (s *Server) newID() string {
	s.serial++
	serial, seed := s.serial, uint32(s.opts.IDSeed)
	return fmt.Sprintf("%08x-%04x-4000-8000-%012x", (serial+seed<<16)*2654435761, seed, serial)
}

// warmingUp spends one of the denials that a new domain answers with.
func (d *domain) warmingUp() bool {
	d.denials--
	return d.denials >= 0
}

func (s *Server) missingDomain() reply {
	if s.opts.MissingIs404 {
		return notFound("Domain")
	}
	return badInput("Domain not found")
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
	if !s.hidden(d.own) {
		out.Bundle = map[string]string{"bundleId": d.BundleID}
	}
	return out
}

func (s *Server) listDomains(*call) reply { return ok(convert(s.domains.values(), s.domainJSON)) }

func (s *Server) getDomain(_ *call, d *domain) reply { return ok(s.domainJSON(d)) }

var domainIDPattern = regexp.MustCompile(`^[a-z0-9_-]{1,36}$`)

func (s *Server) createDomain(c *call) reply {
	in, err := decode[domainInput](c)
	switch {
	case err != nil || !domainIDPattern.MatchString(in.ID) || !in.Owner.valid():
		return badInput("Invalid domain")
	case s.domains.has(in.ID) || s.reserved[in.ID]:
		return refuse(http.StatusConflict, "Domain id is already in use")
	case !s.acceptable(in.Owner.stored()):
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
	switch {
	case err != nil || in.Name == "" || !in.Owner.valid() || cmp.Or(in.ID, d.ID) != d.ID:
		return badInput("Invalid domain")
	case s.opts.UpdatesNeedAllFields && (in.ID == "" || in.Description == nil):
		return badInput("A required field is missing")
	case !s.acceptable(in.Owner.stored()):
		return badInput("Owner not found")
	}
	// Omitted fields are cleared.
	d.Name, d.Description, d.Color = in.Name, text(in.Description), s.color(text(in.ColorHex))
	d.Private = d.Private && in.IsPrivate
	if !s.opts.OwnerStays {
		d.own.Owner = in.Owner.stored()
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
