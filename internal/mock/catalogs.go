package mock

import "net/http"

// SparkCatalog is the catalog that every installation has. A domain needs no grant to read it.
const SparkCatalog = "spark_catalog"

// AddCatalogs creates Spark catalogs, and grants them to no domain.
func (s *Server) AddCatalogs(names ...string) {
	defer s.lock()()
	for _, name := range names {
		s.catalogs.put(name, struct{}{})
	}
}

// DeleteCatalog removes a catalog and its grants.
func (s *Server) DeleteCatalog(name string) {
	defer s.lock()()
	s.catalogs.remove(name)
	s.revokeFromAll(name)
}

func (s *Server) revokeFromAll(catalog string) {
	for _, d := range s.domains.values() {
		d.catalogs.remove(catalog)
	}
}

// Catalogs returns all catalog names, in order.
func (s *Server) Catalogs() []string {
	defer s.lock()()
	return s.catalogs.list()
}

// GrantCatalog gives a domain a catalog, which is created if it is missing.
func (s *Server) GrantCatalog(catalog, domainID string) {
	s.AddCatalogs(catalog)
	defer s.lock()()
	s.domains.get(domainID).catalogs.put(catalog, struct{}{})
}

// RevokeCatalog takes a catalog from a domain.
func (s *Server) RevokeCatalog(catalog, domainID string) {
	defer s.lock()()
	s.domains.get(domainID).catalogs.remove(catalog)
}

// DomainCatalogs returns the catalogs granted to a domain in order, or nil.
func (s *Server) DomainCatalogs(domainID string) []string {
	defer s.lock()()
	if d := s.domains.get(domainID); d != nil {
		return d.catalogs.list()
	}
	return nil
}

func (s *Server) onCatalog(handle func(*call, string) reply) handler {
	return needs(DataSecurityManager, func(c *call) reply {
		name := c.PathValue("catalog")
		if !s.catalogs.has(name) {
			return notFound("Catalog")
		}
		return handle(c, name)
	})
}

func (s *Server) listCatalogs(c *call) reply { return paged(s.opts, c, s.catalogs.keys, nameJSON) }

func getCatalog(_ *call, name string) reply { return ok(nameJSON(name)) }

func (s *Server) listCatalogDomains(_ *call, name string) reply {
	return ok(filter(s.domains.keys, func(id string) bool { return s.domains.get(id).catalogs.has(name) }))
}

func (s *Server) listDomainCatalogs(c *call) reply {
	d := s.domains.get(c.PathValue("domainId"))
	if d == nil {
		return s.missingDomain()
	}
	return ok(append([]string{}, d.catalogs.keys...))
}

type catalogGrant struct {
	Catalog string   `json:"catalogName"`
	Domains []string `json:"domains"`
}

func (s *Server) grantCatalog(c *call, name string) reply {
	in, err := decode[struct {
		Domains []string `json:"domains"`
	}](c)
	if err != nil {
		return badInput("Invalid request body")
	}
	return s.storeCatalogGrants(catalogGrant{Catalog: name, Domains: in.Domains})
}

// grantCatalogsInBulk does not check that the catalogs exist, and neither does IOMETE.
func (s *Server) grantCatalogsInBulk(c *call) reply {
	in, err := decode[[]catalogGrant](c)
	if err != nil {
		return badInput("Invalid request body")
	}
	return s.storeCatalogGrants(in...)
}

// storeCatalogGrants stores all of the grants or none.
func (s *Server) storeCatalogGrants(grants ...catalogGrant) reply {
	for _, grant := range grants {
		if grant.Catalog == "" || grant.Domains == nil {
			return badInput("Invalid request body")
		}
		for _, id := range grant.Domains {
			switch d := s.domains.get(id); {
			case d == nil:
				return s.missingDomain()
			case d.Private:
				return forbidden
			case d.catalogs.has(grant.Catalog) && s.opts.RepeatStatus != http.StatusOK:
				return refuse(s.opts.RepeatStatus, "Permission already exists")
			}
		}
	}
	for _, grant := range grants {
		if s.opts.CatalogPostReplaces {
			s.revokeFromAll(grant.Catalog)
		}
		for _, id := range grant.Domains {
			s.domains.get(id).catalogs.put(grant.Catalog, struct{}{})
		}
	}
	return emptyOK
}

func (s *Server) revokeCatalog(c *call, name string) reply {
	d := s.domains.get(c.PathValue("domainId"))
	switch {
	case d == nil:
		return s.missingDomain()
	case !d.catalogs.has(name) && !s.opts.IdleRevokeSucceeds:
		return notFound("Permission")
	}
	d.catalogs.remove(name)
	return emptyOK
}
