package iomete

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// DefaultDataPlane is the local data plane, and the only one before IOMETE 4.0.
const DefaultDataPlane = "default"

const (
	onlyDefaultPlane = "namespaces can be assigned only on the data plane default"
	noNamespaces     = "iomete_domain_namespace cannot be used"
)

var (
	getNamespaces    = route("cluster", http.MethodGet, "/api/v2/domains/{domain}/namespaces/list", "")
	getAssignments   = route("cluster", http.MethodGet, "/api/v3/domains/{domain}/namespaces", onlyDefaultPlane).needing(AdminRole)
	getAllNamespaces = route("cluster", http.MethodGet, "/api/v2/admin/namespaces", "namespaces are not checked at plan").needing(AdminRole)
)

// Namespace is a Kubernetes namespace, in which a domain's workloads run.
type Namespace struct {
	Name      string
	DataPlane string // empty where the server does not say
	BundleID  string // empty if it has no bundle, or not yet
}

func (n Namespace) String() string {
	return fmt.Sprintf("namespace %q on the data plane %q", n.Name, n.DataPlane)
}

func (n Namespace) is(other Namespace) bool {
	return n.Name == other.Name && n.DataPlane == other.DataPlane
}

func (n Namespace) isIn(all []Namespace) bool { return slices.ContainsFunc(all, n.is) }

func sortNamespaces(all []Namespace) {
	slices.SortFunc(all, func(a, b Namespace) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.DataPlane, b.DataPlane), cmp.Compare(a.BundleID, b.BundleID))
	})
}

// namespaceJSON is an entry of the list that has bundles and no data planes.
type namespaceJSON struct {
	Name   string
	Bundle struct{ ID string }
}

func (n namespaceJSON) MissingField() string { return rest.FirstEmpty("name", n.Name) }
func (n namespaceJSON) Key() string          { return n.Name + "/" + n.Bundle.ID }

// assignmentJSON is an entry of the lists that have data planes and no bundles.
type assignmentJSON struct {
	Namespace string `json:"namespace"`
	DataPlane string `json:"dataPlane"`
}

func (a assignmentJSON) MissingField() string { return rest.FirstEmpty("namespace", a.Namespace) }
func (a assignmentJSON) Key() string          { return a.DataPlane + "/" + a.Namespace }

func namespacesOf(rows []assignmentJSON) []Namespace {
	var all []Namespace
	for _, row := range rows {
		all = append(all, Namespace{Name: row.Namespace, DataPlane: cmp.Or(row.DataPlane, DefaultDataPlane)})
	}
	sortNamespaces(all)
	return slices.Compact(all)
}

// AllNamespaces returns every namespace that exists, in order and without bundles. It needs the admin role.
func (c *Client) AllNamespaces(ctx context.Context) ([]Namespace, error) {
	return c.namespaces.read(ctx, thisRun, func() ([]Namespace, error) { return c.readAllNamespaces(ctx) })
}

func (c *Client) readAllNamespaces(ctx context.Context) ([]Namespace, error) {
	rows, err := shortList[assignmentJSON](ctx, c, getAllNamespaces)
	return namespacesOf(rows), err
}

// NamespaceExists reports whether the installation has a namespace on that data plane.
func (c *Client) NamespaceExists(ctx context.Context, ns Namespace) (bool, error) {
	all, err := c.namespaces.find(ctx, ns.isIn, func() ([]Namespace, error) { return c.readAllNamespaces(ctx) })
	return ns.isIn(all), err
}

// Namespaces returns the names and bundles of a domain's namespaces on one data plane, or on all if dataPlane is empty.
// The server lists only those that the caller may use.
func (c *Client) Namespaces(ctx context.Context, domainID, dataPlane string) ([]Namespace, error) {
	r := getNamespaces.at(domainID).ShortList()
	if dataPlane != "" {
		r = r.Where("dataPlane", dataPlane)
	}
	listed, err := rest.List[namespaceJSON](ctx, c.rest, r)
	var all []Namespace
	for _, entry := range listed {
		c.shareWarmUp(domainID, entry.Bundle.ID)
		all = append(all, Namespace{Name: entry.Name, DataPlane: dataPlane, BundleID: entry.Bundle.ID})
	}
	return all, err
}

// BundleOfNamespace returns the bundle of the namespace of exactly this name.
func (c *Client) BundleOfNamespace(ctx context.Context, domainID, name, dataPlane string) (Bundle, error) {
	all, err := c.Namespaces(ctx, domainID, dataPlane)
	if err != nil {
		return Bundle{}, err
	}
	what := fmt.Sprintf("namespace %q in the domain %q", name, domainID)
	ns, err := only(named(all, name), what+" among those that this token may use", "Set data_plane to choose one")
	if err != nil {
		return Bundle{}, err
	} else if ns.BundleID == "" {
		return Bundle{}, failure.Errorf(failure.NotFound, "the %s has no bundle. Has the migration job run?", what)
	}
	return c.Bundle(ctx, ns.BundleID, domainID)
}

func named(all []Namespace, name string) []Namespace {
	return slices.DeleteFunc(slices.Clone(all), func(n Namespace) bool { return n.Name != name })
}
