package iomete

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"slices"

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

// Catalogs returns the names of the installation's Spark catalogs, in order.
func (c *Client) Catalogs(ctx context.Context) ([]string, error) {
	return c.catalogs.read(ctx, thisRun, c.catalogNames(ctx))
}

func (c *Client) catalogNames(ctx context.Context) func() ([]string, error) {
	return func() ([]string, error) { return sortedKeys(shortList[namedJSON](ctx, c, getCatalogs)) }
}

// CatalogExists reports whether the installation has a Spark catalog of this name.
func (c *Client) CatalogExists(ctx context.Context, catalog string) (bool, error) {
	names, err := c.catalogs.find(ctx, func(names []string) bool { return slices.Contains(names, catalog) }, c.catalogNames(ctx))
	return slices.Contains(names, catalog), err
}

// DomainCatalogs returns the names of the catalogs that are granted to a domain, in order.
func (c *Client) DomainCatalogs(ctx context.Context, domainID string) ([]string, error) {
	names, err := sortedKeys(shortList[stringJSON](ctx, c, getDomainCatalogs, domainID))
	return names, c.explainMissingDomain(ctx, domainID, err)
}

// catalogDomain is the id of a domain, as a member of a catalog's list.
type catalogDomain string

func (d catalogDomain) String() string { return fmt.Sprintf("the domain %q", string(d)) }

func (c *Client) domainsOfCatalog(catalog string) memberList[catalogDomain] {
	return memberList[catalogDomain]{
		client: c, state: c.catalogDomains.of(catalog), keepsMembers: &c.quirks.catalogKeepsDomains,
		name: fmt.Sprintf("the catalog %q", catalog),
		list: func(ctx context.Context, _ bool) (memberships[catalogDomain], error) {
			ids, err := shortList[stringJSON](ctx, c, getCatalogGrants, catalog)
			all := memberships[catalogDomain]{}
			for _, id := range ids {
				all[catalogDomain(id)] = string(id)
			}
			return all, c.explainMissingCatalog(ctx, catalog, err)
		},
		search: func(context.Context, catalogDomain) (searchResult, error) { return searchResult{}, nil }, // no route can
		addition: func(d catalogDomain) rest.Request {
			return postCatalogGrant.at(catalog).Sending(catalogGrantBody(string(d)))
		},
		removal: func(_ catalogDomain, id string) rest.Request { return deleteCatalogGrant.at(catalog, id) },
	}
}

func (c *Client) explainMissingCatalog(ctx context.Context, catalog string, err error) error {
	if !rest.HasStatus(err, http.StatusBadRequest, http.StatusNotFound) {
		return err
	}
	if names, listErr := c.catalogs.read(ctx, rightNow, c.catalogNames(ctx)); listErr != nil || slices.Contains(names, catalog) {
		return err
	}
	return failure.Errorf(failure.NotFound, "there is no catalog %q", catalog)
}

// CatalogDomains returns the ids of the domains that a catalog is granted to, in order.
func (c *Client) CatalogDomains(ctx context.Context, catalog string) ([]string, error) {
	all, err := c.domainsOfCatalog(catalog).all(ctx, thisRun)
	return slices.Sorted(maps.Values(all)), err
}

// HasCatalog reports whether a catalog is granted to a domain. NotFound means that the catalog is confirmed gone.
func (c *Client) HasCatalog(ctx context.Context, domainID, catalog string) (bool, error) {
	return c.domainsOfCatalog(catalog).contains(ctx, catalogDomain(domainID))
}

// GrantCatalog grants a catalog to a domain. With the errors Unconfirmed and MembersLost, it is or may be granted.
func (c *Client) GrantCatalog(ctx context.Context, domainID, catalog string) error {
	err := c.domainsOfCatalog(catalog).add(ctx, catalogDomain(domainID))
	if failure.Is(err, failure.Forbidden) {
		if d, readErr := c.bareDomain(ctx, domainID); readErr == nil && d.IsPrivate() {
			return failure.Errorf(failure.Forbidden, "the domain %q is private, and IOMETE grants no catalog to a private domain: %v", domainID, err).
				WithRemedy("Remove this resource from the configuration.")
		}
	}
	return c.explainMissingDomain(ctx, domainID, err)
}

// RevokeCatalog takes a catalog from a domain, and confirms it.
func (c *Client) RevokeCatalog(ctx context.Context, domainID, catalog string) error {
	return c.domainsOfCatalog(catalog).remove(ctx, catalogDomain(domainID))
}
