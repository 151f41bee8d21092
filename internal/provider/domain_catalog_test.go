package provider_test

import (
	"net/http"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestNewCatalogIsCheckedBeforeTheOldOneIsRevoked(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.AddDomain(mock.Domain{ID: "other"}, leads)
	s.GrantCatalog("lake", "other")
	s.apply(catalogBlock("lake"))
	s.applyFails(catalogBlock("archve")).Has(`no catalog "archve". Did you mean "archive"?`)
	s.applyFails(catalogBlock("warehouse")).Has(`It has ["archive" "lake" "spark_catalog"].`)
	tftest.Equal(t, "the catalogs", s.DomainCatalogs("sales"), []string{"lake"})

	// Failing to find out blocks nothing.
	s.Inject(mock.Fault{Match: `^GET .*/catalogs(\?|$)`, Status: http.StatusNotFound})
	s.apply(catalogBlock("archive")).Has("1 added, 0 changed, 1 destroyed")
	tftest.Equal(t, "the catalogs", s.DomainCatalogs("sales"), []string{"archive"})
	tftest.Equal(t, "the other domain's catalogs", s.DomainCatalogs("other"), []string{"lake"})
}

func TestPrivateDomainGetsNoCatalog(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.EditDomain("sales", func(d *mock.Domain) { d.Private = true })
	s.applyFails(catalogBlock("lake")).Has(`the domain "sales" is private`).Lacks("Give the token's user")
	s.stateIsEmpty()
}

func TestCatalogGrantThatDisplacesAnotherIsReported(t *testing.T) {
	s := newTeamSite(t, mock.Options{CatalogPostReplaces: true})
	s.AddDomain(mock.Domain{ID: "other"}, leads)
	s.GrantCatalog("lake", "other")
	s.applyFails(catalogBlock("lake")).Has(`stopped being members: the domain "other"`)
	tftest.Equal(t, "the catalogs", s.DomainCatalogs("sales"), []string{"lake"})
	tftest.Equal(t, "the resources in the state", len(s.State()), 1)
}
