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

// SharedCatalog is the catalog that every domain can read without a grant.
const SharedCatalog = "spark_catalog"

const (
	catalogsPath      = "/api/v1/admin/spark/settings/catalogs"
	catalogGrantsPath = catalogsPath + "/{catalog}/permissions"
	noCatalogGrants   = "iomete_domain_catalog cannot be used"
)

var (
	getCatalogs       = route("core", http.MethodGet, catalogsPath, "catalogs are not checked at plan").needing(DataSecurityRole)
	getDomainCatalogs = route("core", http.MethodGet, catalogsPath+"/domain/{domain}/permissions", "catalog grants are not exported").needing(DataSecurityRole)
	getCatalogGrants  = route("core", http.MethodGet, catalogGrantsPath, noCatalogGrants).needing(DataSecurityRole)
	// The bulk route is not used: it reports success for a catalog that does not exist.
	postCatalogGrant   = route("core", http.MethodPost, catalogGrantsPath, noCatalogGrants, Body{JSON: catalogGrantBody("sales")}).needing(DataSecurityRole)
	deleteCatalogGrant = route("core", http.MethodDelete, catalogGrantsPath+"/{domain}", noCatalogGrants).needing(DataSecurityRole)
)

// stringJSON is an entry of a list of names or ids.
type stringJSON string

func (s stringJSON) MissingField() string { return rest.FirstEmpty("name", string(s)) }
func (s stringJSON) Key() string          { return string(s) }

func catalogGrantBody(domainID string) []byte {
	return rest.Encode(map[string][]string{"domains": {domainID}})
}

// sortedKeys returns the names in a list whose entries are keyed by name.
func sortedKeys[T rest.Entry](entries []T, err error) ([]string, error) {
	names := []string{}
	for _, entry := range entries {
		names = append(names, entry.Key())
	}
	slices.Sort(names)
	return names, err
}

func containing(name string) func([]string) bool {
	return func(names []string) bool { return slices.Contains(names, name) }
}

// Catalogs returns the names of the installation's Spark catalogs, in order.
func (c *Client) Catalogs(ctx context.Context) ([]string, error) {
	return c.catalogs.read(ctx, thisRun, c.catalogNames(ctx))
}

func (c *Client) catalogNames(ctx context.Context) func() ([]string, error) {
	return func() ([]string, error) { return sortedKeys(shortList[namedJSON](ctx, c, getCatalogs)) }
}

// CatalogExists reports whether the installation has a Spark catalog of this name.
func (c *Client) CatalogExists(ctx context.Context, catalog string) (bool, error) {
	names, err := c.catalogs.find(ctx, containing(catalog), c.catalogNames(ctx))
	return slices.Contains(names, catalog), err
}

// DomainCatalogs returns the names of the catalogs that are granted to a domain, in order.
func (c *Client) DomainCatalogs(ctx context.Context, domainID string) ([]string, error) {
	names, err := sortedKeys(shortList[stringJSON](ctx, c, getDomainCatalogs, domainID))
	return names, c.explainMissingDomain(ctx, domainID, err)
}

// CatalogDomains returns the ids of the domains that a catalog is granted to, in order.
func (c *Client) CatalogDomains(ctx context.Context, catalog string) ([]string, error) {
	return c.catalogDomains.of(catalog).read(ctx, thisRun, func() ([]string, error) { return c.readCatalogGrants(ctx, catalog) })
}

// catalogGrants returns the ids of a catalog's domains right now. NotFound means that the catalog is confirmed gone.
func (c *Client) catalogGrants(ctx context.Context, catalog string) ([]string, error) {
	return c.catalogDomains.of(catalog).read(ctx, rightNow, func() ([]string, error) { return c.readCatalogGrants(ctx, catalog) })
}

func (c *Client) readCatalogGrants(ctx context.Context, catalog string) ([]string, error) {
	ids, err := sortedKeys(shortList[stringJSON](ctx, c, getCatalogGrants, catalog))
	if !rest.HasStatus(err, http.StatusBadRequest, http.StatusNotFound) {
		return ids, err
	}
	if names, listErr := c.catalogs.read(ctx, rightNow, c.catalogNames(ctx)); listErr != nil || slices.Contains(names, catalog) {
		return nil, err
	}
	return nil, failure.Errorf(failure.NotFound, "there is no catalog %q", catalog)
}

// HasCatalog reports whether a catalog is granted to a domain. NotFound means that the catalog is confirmed gone.
func (c *Client) HasCatalog(ctx context.Context, domainID, catalog string) (bool, error) {
	ids, err := c.catalogDomains.of(catalog).find(ctx, containing(domainID), func() ([]string, error) { return c.readCatalogGrants(ctx, catalog) })
	return slices.Contains(ids, domainID), err
}

// takeTurn has the writes to a catalog wait for each other, until one was seen to keep the other domains.
// Some servers may take a grant for the catalog's whole new list, and the loss must be noticed.
func (c *Client) takeTurn(catalog string) (done func()) {
	turn := c.catalogTurns.of(catalog)
	turn.Lock()
	if !c.quirks.catalogKeepsDomains.Load() {
		return turn.Unlock
	}
	turn.Unlock()
	return func() {}
}

// GrantCatalog grants a catalog to a domain. With the errors Unconfirmed and MembersLost, it is or may be granted.
func (c *Client) GrantCatalog(ctx context.Context, domainID, catalog string) error {
	defer c.takeTurn(catalog)()
	before, err := c.catalogGrants(ctx, catalog)
	if err != nil {
		return err
	} else if slices.Contains(before, domainID) {
		return failure.Errorf(failure.Exists, "the catalog %q is granted to the domain %q", catalog, domainID)
	}
	var after []string
	request := postCatalogGrant.at(catalog).Sending(catalogGrantBody(domainID))
	err = c.commit(ctx, write{
		what: fmt.Sprintf("the grant of the catalog %q to the domain %q", catalog, domainID), creates: true,
		send: c.catalogDomains.of(catalog).sender(c, request),
		readBack: func(ctx context.Context, _ writeResponse) (_ readBackResult, err error) {
			after, err = c.catalogGrants(ctx, catalog)
			return storedIf(slices.Contains(after, domainID)), err
		},
	})
	if err == nil {
		return c.checkOtherDomainsStayed(ctx, catalog, before, after)
	}
	if failure.Is(err, failure.Forbidden) {
		if d, readErr := c.bareDomain(ctx, domainID); readErr == nil && d.IsPrivate() {
			return failure.Errorf(failure.Forbidden, "the domain %q is private, and IOMETE grants no catalog to a private domain: %v", domainID, err).
				WithRemedy("Remove this resource from the configuration.")
		}
	}
	return c.explainMissingDomain(ctx, domainID, err)
}

func (c *Client) checkOtherDomainsStayed(ctx context.Context, catalog string, before, after []string) error {
	if len(after) > 1 {
		c.quirks.catalogKeepsDomains.Store(true)
	}
	if c.quirks.catalogKeepsDomains.Load() {
		return nil
	}
	lost := slices.DeleteFunc(slices.Clone(before), func(id string) bool {
		_, err := c.bareDomain(ctx, id)
		return failure.Is(err, failure.NotFound) // it was deleted meanwhile
	})
	if len(lost) == 0 {
		return nil
	}
	// All of them, because this message is the only record of who had it.
	return failure.Errorf(failure.MembersLost, "when the catalog %q was granted to the domain %q, these domains lost it: %s", catalog, after[0], strings.Join(lost, ", ")).
		WithRemedy("Unless someone revoked it on purpose, grant it to them again in the console, and manage this catalog's domains there.")
}

// RevokeCatalog takes a catalog from a domain, and confirms it.
func (c *Client) RevokeCatalog(ctx context.Context, domainID, catalog string) error {
	defer c.takeTurn(catalog)()
	return c.commit(ctx, write{
		what: fmt.Sprintf("the revocation of the catalog %q from the domain %q", catalog, domainID),
		send: c.catalogDomains.of(catalog).sender(c, deleteCatalogGrant.at(catalog, domainID)),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			after, err := c.catalogGrants(ctx, catalog)
			if err != nil {
				return storedIfGone(err)
			}
			return storedIf(!slices.Contains(after, domainID)), nil
		},
	})
}
