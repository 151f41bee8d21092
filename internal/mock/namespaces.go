package mock

type namespace struct{ name, dataPlane, bundleID string }

// AddNamespace gives a domain a namespace on a data plane, and returns the id of its bundle.
func (s *Server) AddNamespace(domainID, name, dataPlane string) string {
	defer s.lock()()
	d := s.domains[domainID]
	b := s.addBundle(Bundle{
		Domain: domainID, Name: "namespace-" + name + "-" + dataPlane, Type: "RESOURCE",
		Owner: s.bundles[d.BundleID].Owner, Assets: 1,
	})
	d.namespaces = append(d.namespaces, namespace{name, dataPlane, b.ID})
	return b.ID
}

func (s *Server) listNamespaces(c *call) reply {
	d, refusal := s.enter(c, c.PathValue("domainId"))
	if d == nil {
		return refusal
	}
	type namespaceJSON struct {
		Name   string            `json:"name"`
		Bundle map[string]string `json:"bundle"`
	}
	all := []namespaceJSON{}
	for _, ns := range d.namespaces {
		if plane := c.FormValue("dataPlane"); plane == "" || plane == ns.dataPlane {
			all = append(all, namespaceJSON{ns.name, map[string]string{"id": ns.bundleID}})
		}
	}
	return ok(all)
}
