package iomete

import (
	"context"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// namespaceBundlePrefix begins the name that the vendor's migration job gives a namespace's bundle.
const namespaceBundlePrefix = "namespace-"

// IsNamedForANamespace reports whether the bundle's name suggests that it is a namespace's.
func (b Bundle) IsNamedForANamespace() bool { return strings.HasPrefix(b.Name, namespaceBundlePrefix) }

// assignments is what the server shows this token of a domain's namespaces.
type assignments struct {
	listed        []Namespace
	hasDataPlanes bool // the v3 routes exist
}

func (a assignments) find(ns Namespace) (Namespace, bool) {
	if i := slices.IndexFunc(a.listed, ns.is); i >= 0 {
		return a.listed[i], true
	}
	return Namespace{}, false
}

// checkDataPlane refuses what the v2 routes would do to the default data plane instead.
func (a assignments) checkDataPlane(ns Namespace) error {
	if a.hasDataPlanes || ns.DataPlane == DefaultDataPlane {
		return nil
	}
	return failure.Errorf(failure.NoDataPlanes, "the %s needs IOMETE 4.0 or later: this installation does not answer %s %s",
		ns, getAssignments.Method, getAssignments.Path)
}

// DomainNamespaces returns a domain's namespaces with their data planes and bundles, in order. The server lists only
// those that the caller may use, which may be none for an admin who is no member. NotFound means that the domain is gone.
func (c *Client) DomainNamespaces(ctx context.Context, domainID string) ([]Namespace, error) {
	a, err := c.assignments(ctx, domainID, thisRun)
	return slices.Clone(a.listed), err
}

func (c *Client) assignments(ctx context.Context, domainID string, fresh freshness) (assignments, error) {
	return c.assigned.of(domainID).read(ctx, fresh, func() (assignments, error) { return c.readAssignments(ctx, domainID) })
}

// readAssignments joins the two lists of a domain's namespaces, since one has the data planes and the other the bundles.
func (c *Client) readAssignments(ctx context.Context, domainID string) (a assignments, err error) {
	rows, err := shortList[assignmentJSON](ctx, c, getAssignments, domainID)
	if a.hasDataPlanes = err == nil; err != nil && !rest.IsRouteMissing(err) {
		return a, c.explainMissingDomain(ctx, domainID, err)
	} else if a.hasDataPlanes && len(rows) == 0 {
		return a, nil
	}
	withBundles, err := c.Namespaces(ctx, domainID, "")
	switch {
	case err != nil:
		return a, c.explainMissingDomain(ctx, domainID, err)
	case a.hasDataPlanes:
		a.listed, err = c.addBundles(ctx, domainID, namespacesOf(rows), withBundles)
	case len(withBundles) > 0:
		a.listed, err = c.markDefaultPlane(ctx, domainID, withBundles)
	}
	sortNamespaces(a.listed)
	return a, err
}

func (c *Client) addBundles(ctx context.Context, domainID string, all, withBundles []Namespace) (_ []Namespace, err error) {
	for i, ns := range all {
		matches := named(withBundles, ns.Name)
		if len(matches) > 1 || len(named(all, ns.Name)) > 1 {
			if matches, err = c.Namespaces(ctx, domainID, ns.DataPlane); err != nil {
				return nil, err
			}
			matches = named(matches, ns.Name)
		}
		if len(matches) == 1 {
			all[i].BundleID = matches[0].BundleID
		}
	}
	return all, nil
}

// markDefaultPlane names the one data plane that can be asked for without the v3 routes.
func (c *Client) markDefaultPlane(ctx context.Context, domainID string, all []Namespace) ([]Namespace, error) {
	local, err := c.Namespaces(ctx, domainID, DefaultDataPlane)
	for i, ns := range all {
		if ns.DataPlane = DefaultDataPlane; slices.Contains(local, ns) {
			all[i] = ns
		}
	}
	return all, err
}

// AssignedNamespace returns a domain's namespace as the server has it. NotFound means that its absence is confirmed, and
// NamespacesHidden that nothing can tell. The result then has a BundleID if the list is hidden and the namespace's bundle exists.
func (c *Client) AssignedNamespace(ctx context.Context, domainID string, known Namespace) (Namespace, error) {
	a, err := c.assigned.of(domainID).find(ctx,
		func(a assignments) bool { return known.isIn(a.listed) },
		func() (assignments, error) { return c.readAssignments(ctx, domainID) })
	if err != nil {
		return Namespace{}, err
	} else if err := a.checkDataPlane(known); err != nil {
		return Namespace{}, err
	} else if ns, listed := a.find(known); listed {
		return ns, nil
	}
	if known.BundleID != "" {
		_, err = c.Bundle(ctx, known.BundleID, domainID)
	}
	switch {
	case failure.Is(err, failure.NotFound), known.BundleID == "" && c.seesNamespaces(ctx, domainID, a):
		return Namespace{}, failure.Errorf(failure.NotFound, "the domain %q has no %s", domainID, known)
	case err != nil:
		return Namespace{}, err
	case c.seesNamespaces(ctx, domainID, a):
		return Namespace{}, failure.Errorf(failure.NamespacesHidden, "IOMETE does not list the %s for the domain %q, but still has its bundle, "+
			"so it may or may not be assigned", known, domainID).
			WithRemedy("If the console shows that it is no longer assigned, apply with -replace and this resource's address.")
	case known.BundleID == "" && known.DataPlane == DefaultDataPlane: // the vendor's migration job knows no other
		b, _ := c.BundleNamed(ctx, domainID, namespaceBundlePrefix+domainID+"-"+known.Name)
		known.BundleID = b.ID
	}
	// A bundle may outlive its assignment, so it confirms nothing.
	return known, failure.Errorf(failure.NamespacesHidden, "IOMETE lists no namespace of the domain %q to this token, "+
		"whose user is not a member, so it could not be confirmed that the %s is assigned", domainID, known)
}

// seesNamespaces reports whether the list of a domain's namespaces should be whole for this token.
func (c *Client) seesNamespaces(ctx context.Context, domainID string, a assignments) bool {
	if len(a.listed) > 0 {
		return true
	}
	mine, _ := c.myDomain(ctx, domainID) // if it fails, nothing is concluded
	return mine.ID != ""
}

// CheckDataPlane returns NoDataPlanes if the installation is too old for the namespace's data plane.
func (c *Client) CheckDataPlane(ctx context.Context, domainID string, ns Namespace) error {
	a, err := c.assignments(ctx, domainID, thisRun)
	if err != nil {
		return err
	}
	return a.checkDataPlane(ns)
}
