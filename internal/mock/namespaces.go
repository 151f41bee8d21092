package mock

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
)

// DefaultPlane is the installation's own data plane.
const DefaultPlane = "default"

// Namespace is a Kubernetes namespace on one data plane.
type Namespace struct {
	Name      string `json:"namespace"`
	DataPlane string `json:"dataPlane,omitempty"`
}

func compareNamespaces(a, b Namespace) int {
	return cmp.Or(strings.Compare(a.Name, b.Name), strings.Compare(a.DataPlane, b.DataPlane))
}

// assignment is a namespace that a domain has.
type assignment struct {
	Namespace
	bundle *bundle // nil for one from before 3.15
}

// AddClusterNamespaces creates namespaces on a data plane, and assigns them to no domain.
func (s *Server) AddClusterNamespaces(dataPlane string, names ...string) {
	defer s.lock()()
	for _, name := range names {
		s.namespaces.put(Namespace{Name: name, DataPlane: dataPlane}, struct{}{})
	}
}

// DeleteClusterNamespace removes a namespace from its data plane. Assignments of it stay.
func (s *Server) DeleteClusterNamespace(dataPlane, name string) {
	defer s.lock()()
	s.namespaces.remove(Namespace{Name: name, DataPlane: dataPlane})
}

// AddNamespace gives a domain a namespace, which is created if it is missing, and returns the id of its bundle.
func (s *Server) AddNamespace(domainID, name, dataPlane string) string {
	s.AddClusterNamespaces(dataPlane, name)
	defer s.lock()()
	return s.assign(s.domains.get(domainID), Namespace{Name: name, DataPlane: dataPlane}).ID
}

// AddUnmigratedNamespace gives a domain a namespace that has no bundle, as before 3.15.
func (s *Server) AddUnmigratedNamespace(domainID, name, dataPlane string) {
	defer s.lock()()
	s.assignWithoutBundle(s.domains.get(domainID), Namespace{Name: name, DataPlane: dataPlane})
}

// RemoveNamespace takes a namespace from a domain.
func (s *Server) RemoveNamespace(domainID, name, dataPlane string) {
	defer s.lock()()
	s.unassign(s.domains.get(domainID), Namespace{Name: name, DataPlane: dataPlane})
}

// Namespaces returns a domain's namespaces in order, or nil. It leaves out
// UnmigratedNamespace, so that one expectation holds under every answer.
func (s *Server) Namespaces(domainID string) []Namespace {
	defer s.lock()()
	var all []Namespace
	if d := s.domains.get(domainID); d != nil {
		for _, a := range d.namespaces {
			if a.Name != UnmigratedNamespace {
				all = append(all, a.Namespace)
			}
		}
	}
	slices.SortFunc(all, compareNamespaces)
	return all
}

// NamespaceBundle returns the id of the bundle of a domain's namespace, or "".
func (s *Server) NamespaceBundle(domainID, name, dataPlane string) string {
	defer s.lock()()
	if d := s.domains.get(domainID); d != nil {
		if at := d.indexOf(Namespace{Name: name, DataPlane: dataPlane}); at >= 0 && d.namespaces[at].bundle != nil {
			return d.namespaces[at].bundle.ID
		}
	}
	return ""
}

func (d *domain) indexOf(ns Namespace) int {
	return slices.IndexFunc(d.namespaces, func(a assignment) bool { return a.Namespace == ns })
}

func (s *Server) assign(d *domain, ns Namespace) *bundle {
	b := s.addBundle(Bundle{Domain: d.ID, Name: "namespace-" + ns.Name + "-" + ns.DataPlane, Type: resourceBundle, Owner: d.own.Owner, Assets: 1})
	d.namespaces = append(d.namespaces, assignment{Namespace: ns, bundle: b})
	return b
}

func (s *Server) assignWithoutBundle(d *domain, ns Namespace) {
	s.namespaces.put(ns, struct{}{})
	d.namespaces = append(d.namespaces, assignment{Namespace: ns})
}

func (s *Server) unassign(d *domain, ns Namespace) (wasAssigned bool) {
	at := d.indexOf(ns)
	if at < 0 {
		return false
	}
	if b := d.namespaces[at].bundle; b != nil && !s.opts.NamespaceBundleStays {
		s.archive(b.ID)
	}
	d.namespaces = slices.Delete(d.namespaces, at, at+1)
	return true
}

// usable returns the namespaces that a domain's lists show to the caller.
func (s *Server) usable(c *call, d *domain) []assignment {
	if s.opts.NamespacesNeedMembership && !c.belongs(d) {
		return nil
	}
	return filter(d.namespaces, func(a assignment) bool {
		return c.has(DomainManager) || a.bundle == nil || s.manages(c, a.bundle) || c.holds(a.bundle, "NAMESPACE", "USE")
	})
}

func (s *Server) namespaceJSON(ns Namespace) Namespace {
	if s.opts.NoDataPlaneField && ns.DataPlane == DefaultPlane {
		ns.DataPlane = ""
	}
	return ns
}

func (s *Server) listClusterNamespaces(*call) reply {
	return ok(convert(s.namespaces.keys, s.namespaceJSON))
}

func (s *Server) listAssignments(c *call) reply {
	d, refusal := s.enter(c, c.PathValue("domainId"))
	if d == nil {
		return refusal
	}
	return ok(convert(s.usable(c, d), func(a assignment) Namespace { return s.namespaceJSON(a.Namespace) }))
}

func (s *Server) listNamespaceBundles(c *call) reply {
	d, refusal := s.enter(c, c.PathValue("domainId"))
	if d == nil {
		return refusal
	}
	type entry struct {
		Name   string            `json:"name"`
		Bundle map[string]string `json:"bundle,omitempty"`
	}
	plane := c.FormValue("dataPlane")
	onPlane := filter(s.usable(c, d), func(a assignment) bool { return plane == "" || plane == a.DataPlane })
	return ok(convert(onPlane, func(a assignment) entry {
		if a.bundle == nil || a.bundle.stillComing() {
			return entry{Name: a.Name}
		}
		return entry{Name: a.Name, Bundle: map[string]string{"id": a.bundle.ID}}
	}))
}

func (s *Server) assignOnAnyPlane(c *call, d *domain) reply {
	in, err := decode[Namespace](c)
	if err != nil || in.Name == "" || in.DataPlane == "" {
		return badInput("Invalid namespace")
	}
	return s.assignNew(d, in)
}

func (s *Server) assignOnDefaultPlane(c *call, d *domain) reply {
	return s.assignNew(d, Namespace{Name: c.PathValue("namespace"), DataPlane: DefaultPlane})
}

func (s *Server) assignNew(d *domain, ns Namespace) reply {
	switch {
	case d.indexOf(ns) >= 0:
		return refuse(http.StatusConflict, "Namespace is already assigned")
	case !s.namespaces.has(ns) && !s.opts.StoresUnknownNamespace:
		return badInput("Namespace not found")
	}
	s.assign(d, ns).missedLists = s.opts.NamespaceBundleLag
	return emptyOK
}

func (s *Server) unassignNamespace(c *call, d *domain) reply {
	if !s.unassign(d, Namespace{Name: c.PathValue("namespace"), DataPlane: cmp.Or(c.FormValue("dataPlane"), DefaultPlane)}) {
		return forbidden
	}
	return emptyOK
}
