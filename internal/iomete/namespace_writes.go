package iomete

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

const localAssignmentPath = "/api/v2/domains/{domain}/namespaces/{namespace}"

var (
	postAssignment = route("cluster", http.MethodPost, "/api/v3/domains/{domain}/namespaces", onlyDefaultPlane,
		Body{JSON: Namespace{Name: "spark", DataPlane: DefaultDataPlane}.body()}).needing(AdminRole)
	postLocalAssignment = route("cluster", http.MethodPost, localAssignmentPath, "namespaces are assigned through the v3 route").needing(AdminRole)
	deleteAssignment    = route("cluster", http.MethodDelete, localAssignmentPath, noNamespaces).needing(AdminRole)
)

// bundleWaitRounds bounds the wait for a new namespace's bundle, to about a minute.
const bundleWaitRounds = 15

func (n Namespace) body() []byte {
	return rest.Encode(assignmentJSON{Namespace: n.Name, DataPlane: n.DataPlane})
}

// AssignNamespace gives a domain a namespace, and waits for its bundle. With the error Unconfirmed, it is or may be assigned.
func (c *Client) AssignNamespace(ctx context.Context, domainID string, ns Namespace) (Namespace, error) {
	// One at a time, and no bundle's creation beside it, so that this run makes no other new bundle meanwhile.
	defer c.lockAssignments(domainID)()
	before, err := c.assignments(ctx, domainID, rightNow)
	if err != nil {
		return ns, err
	} else if err := before.checkDataPlane(ns); err != nil {
		return ns, err
	}
	exists := failure.Errorf(failure.Exists, "the domain %q has the %s", domainID, ns)
	if _, listed := before.find(ns); listed {
		return ns, exists
	}
	// A server may store a name that Kubernetes does not have.
	if found, err := c.NamespaceExists(ctx, ns); err == nil && !found {
		return ns, failure.Errorf(failure.NotFound, "there is no %s", ns)
	}
	watch := assignmentWatch{client: c, domainID: domainID, namespace: ns}
	watch.oldBundles, watch.oldBundlesErr = c.resourceBundles(ctx, domainID, rightNow)

	request := postAssignment.at(domainID).Sending(ns.body())
	if !before.hasDataPlanes {
		request = postLocalAssignment.at(domainID, ns.Name)
	}
	send := c.assigned.of(domainID).sender(c, request)
	defer c.bundles.of(domainID).forget()
	duplicate := false
	err = c.commit(ctx, write{
		what: fmt.Sprintf("the assignment of the %s to the domain %q", ns, domainID), creates: true,
		send: func(ctx context.Context) ([]byte, error) {
			reply, err := send(ctx)
			duplicate = rest.HasStatus(err, http.StatusConflict)
			return reply, err
		},
		readBack: func(ctx context.Context, response writeResponse) (readBackResult, error) {
			return watch.readBack(ctx, response.accepted || response.lost && duplicate)
		},
	})
	switch {
	case duplicate && failure.Is(err, failure.Refused): // the list hides it
		return ns, exists
	case failure.Is(err, failure.NotStored) && !c.seesNamespaces(ctx, domainID, before):
		return ns, failure.Errorf(failure.Unconfirmed, "IOMETE accepted the assignment of the %s to the domain %q, "+
			"but shows neither it nor its bundle to this token", ns, domainID).WithRemedy(failure.JoinTheDomain)
	case err == nil && watch.namespace.BundleID == "":
		return ns, failure.Errorf(failure.Unconfirmed, "the %s is assigned to the domain %q, but its bundle has not appeared", ns, domainID)
	}
	return watch.namespace, err
}

func (c *Client) lockAssignments(domainID string) (unlock func()) {
	mu := c.assigning.of(domainID)
	mu.Lock()
	return mu.Unlock
}

// assignmentWatch looks for the signs of an assignment: its entry in the domain's list or, where that is hidden, a new bundle.
type assignmentWatch struct {
	client        *Client
	domainID      string
	namespace     Namespace // gets its BundleID once that is seen
	oldBundles    BundleList
	oldBundlesErr error
}

// readBack waits for the bundle as long as there is reason to expect one.
func (w *assignmentWatch) readBack(ctx context.Context, expected bool) (readBackResult, error) {
	for round := 0; ; round++ {
		a, err := w.client.assignments(ctx, w.domainID, rightNow)
		if err != nil {
			return unchanged, err
		}
		entry, listed := a.find(w.namespace)
		if w.namespace.BundleID = entry.BundleID; !listed {
			w.namespace.BundleID = w.newBundle(ctx)
		}
		if w.namespace.BundleID != "" {
			return stored, nil
		} else if !listed && !expected || round == bundleWaitRounds || !w.client.rest.Pause(ctx, round) {
			return storedIf(listed), nil
		}
	}
}

// newBundle returns the id of the one bundle that is new since the assignment and is named for the namespace, or "".
func (w *assignmentWatch) newBundle(ctx context.Context) string {
	if w.oldBundlesErr != nil {
		return ""
	}
	now, _ := w.client.resourceBundles(ctx, w.domainID, rightNow) // if it fails, the assignment stays unconfirmed
	var ids []string
	for _, b := range now.Bundles {
		isOld := slices.ContainsFunc(w.oldBundles.Bundles, func(old Bundle) bool { return old.ID == b.ID })
		if !isOld && strings.Contains(strings.ToLower(b.Name), "namespace") && strings.Contains(b.Name, w.namespace.Name) {
			ids = append(ids, b.ID)
		}
	}
	if len(ids) != 1 {
		return ""
	}
	return ids[0]
}

// UnassignNamespace takes a namespace from a domain, and confirms it. ns.BundleID may be empty.
func (c *Client) UnassignNamespace(ctx context.Context, domainID string, ns Namespace) (warning, err error) {
	defer c.lockAssignments(domainID)()
	before, err := c.assignments(ctx, domainID, rightNow)
	if err != nil {
		_, err = storedIfGone(err)
		return nil, err
	}
	defer c.bundles.of(domainID).forget()
	defer c.bundle.of(ns.BundleID).forget()
	_, wasListed := before.find(ns)
	// The server denies the removal of what is not assigned, so that must be ruled out first.
	if _, err := c.AssignedNamespace(ctx, domainID, ns); err != nil && !failure.Is(err, failure.NamespacesHidden) {
		_, err = storedIfGone(err)
		return nil, err
	}
	request := deleteAssignment.at(domainID, ns.Name).Where("dataPlane", ns.DataPlane)
	err = c.commit(ctx, write{
		what: fmt.Sprintf("the removal of the %s from the domain %q", ns, domainID),
		send: c.assigned.of(domainID).sender(c, request),
		readBack: func(ctx context.Context, response writeResponse) (readBackResult, error) {
			if wasListed {
				after, err := c.assignments(ctx, domainID, rightNow)
				if _, listed := after.find(ns); err == nil {
					return storedIf(!listed), nil
				}
				return storedIfGone(err)
			}
			left, err := c.AssignedNamespace(ctx, domainID, ns)
			if failure.Is(err, failure.NamespacesHidden) {
				return storedIf(response.accepted && left.BundleID == ""), nil // no read can say more
			}
			return storedIfGone(err)
		},
	})
	deniedByIOMETE := failure.Is(err, failure.Forbidden) && rest.FromAPI(err)
	if !wasListed && deniedByIOMETE && c.managesDomains(ctx) {
		return failure.Errorf(failure.Unconfirmed, "IOMETE does not list the %s for the domain %q, and denied its removal to an admin, "+
			"as it does for one that is not assigned. So it is taken to be gone", ns, domainID).
			WithRemedy("Check in the console, and if it is still assigned, remove it there."), nil
	}
	return nil, err
}

func (c *Client) managesDomains(ctx context.Context) bool {
	me, err := c.Username(ctx)
	if err != nil {
		return false
	}
	roles, _ := c.UserAdminRoles(ctx, me) // if it fails, the denial stands
	return slices.Contains(roles, AdminRole)
}
