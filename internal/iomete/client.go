// Package iomete is the client of IOMETE's identity API. It keeps the API's
// quirks to itself: callers see values and kinds of error, never a status code.
package iomete

import (
	"fmt"
	"sync"
	"sync/atomic"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/rest"
)

// Client talks to one installation for the length of one run. It is safe for concurrent use.
type Client struct {
	rest    *rest.Client
	config  rest.Config
	warming sync.Map // the id of a new domain or its bundle → when its 403s start to count

	// hasWritten tells an apply from a plan.
	hasWritten atomic.Bool
	// deleted has the domains and groups that this run deletes, which leave every list of members with that.
	deleted perKey[fmt.Stringer, atomic.Bool]

	quirks quirks

	flags           cachedRead[map[string]bool]
	username        cachedRead[string]
	myDomains       cachedRead[[]MyDomain]
	domains         cachedRead[[]domainJSON]
	groups          cachedRead[[]Group]
	namespaces      cachedRead[[]Namespace]
	catalogs        cachedRead[[]string]
	catalogDomains  perKey[string, memberState[catalogDomain]]
	membersOfGroup  perKey[string, memberState[access.Actor]]
	permissionLists cachedReads[string, PermissionList]
	exists          cachedReads[access.Actor, bool]
	directories     perKey[access.ActorType, index[access.Actor]]
	groupsOfUser    cachedReads[string, []string]
	roles           cachedReads[string, []string]

	// By the bundle's id.
	bundle       cachedReads[string, Bundle]
	bundleIsGone cachedReads[string, bool]
	actors       cachedReads[string, BundleGrants]
	grantees     perKey[string, index[access.Actor]]

	// By the domain's id.
	ownBundleID cachedReads[string, string]
	members     perKey[string, memberState[access.Actor]]
	bundles     cachedReads[string, BundleList]
	bundleNames perKey[string, index[string]]
	assigned    cachedReads[string, assignments]
	assigning   perKey[string, sync.RWMutex] // an assignment holds it alone, and creations of bundles share it

	dataPolicies perKey[datapolicy.Kind, dataPolicyState]
}

// quirks is what the run has seen of the installation's answers to the open questions in the API assumptions guide.
type quirks struct {
	takesMapBody, takesDocumentedBody atomic.Bool
	putWorks, putRefused              atomic.Bool
	putRevokesOthers                  atomic.Bool // a PUT on one asset type revoked the actor's others
	noActorRoute                      atomic.Bool
	listsCarryPermissions             cachedRead[bool]
	scopeAllWorks, scopeAllRefused    atomic.Bool
	archivedAnswersVaguely            atomic.Bool // a bundle that answered a bare 404 or 400 was in no list
	domainKeepsMembers                atomic.Bool // when one is added
	catalogKeepsDomains               atomic.Bool
	groupKeepsMembers                 atomic.Bool
}

// New checks the settings and returns a client. It sends nothing. The error joins one failure for each bad setting.
func New(config rest.Config) (_ *Client, err error) {
	c := &Client{config: config}
	config.RetryForbidden = c.warmingUp
	if c.rest, err = rest.New(config); err != nil {
		return nil, err
	}
	return c, nil
}

// Address is the installation's base URL.
func (c *Client) Address() string { return c.rest.Address() }

// Warnings returns what is unsafe about the settings.
func (c *Client) Warnings() []error { return c.rest.Warnings() }

// Concurrency is how many requests may be under way at once.
func (c *Client) Concurrency() int { return c.rest.Concurrency() }

// Quote makes text from the server safe to print: short, on one line, and without secrets.
func (c *Client) Quote(text string) string { return c.rest.Quote(text) }

// Close drops the idle connections.
func (c *Client) Close() { c.rest.Close() }
