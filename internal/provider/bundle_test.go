package provider_test

import (
	"fmt"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const aBundle = "iomete_bundle.it"

func bundle(name string, owner mock.Actor, more ...string) string {
	return block("resource", "bundle", append(more, `domain_id = "sales"`, fmt.Sprintf("name = %q", name), ownedBy(owner))...)
}

func TestBundleUnderEveryInference(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{"no route for one": {NoBundleRoute: true}, "no scope for all": {NoScopeAll: true}} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, opts)
			const odd = "a/b ?&= 数据"
			s.apply(bundle(odd, leads))
			s.apply(bundle(odd, team, `description = "Nightly"`)).Has("1 changed")
			b := s.Bundles("sales")[0]
			tftest.Equal(t, "the bundle", b, mock.Bundle{ID: b.ID, Domain: "sales", Name: odd, Description: "Nightly", Type: "RESOURCE", Owner: team})
			s.PlanIsEmpty()
			s.apply()
			tftest.Equal(t, "the bundle", s.Bundle(b.ID), mock.Bundle{})
		})
	}
}

func TestUnlistedBundleIsNotTakenForGone(t *testing.T) {
	s := newSite(t, mock.Options{NoBundleRoute: true, NoScopeAll: true, NarrowDomainScope: true})
	s.apply(bundle("jobs", mock.User(mock.Admin)))
	s.EditBundle(s.Bundles("sales")[0].ID, func(b *mock.Bundle) { b.Owner = bo })
	s.applyFails(bundle("jobs", mock.User(mock.Admin))).Has("no search that this token may make lists it")
	s.stateHas(aBundle, "name", `"jobs"`)
}

func TestBundleWithAssetsIsNotArchived(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(bundle("jobs", leads))
	s.EditBundle(s.Bundles("sales")[0].ID, func(b *mock.Bundle) { b.Assets = 1 })
	s.applyFails().Has("Bundle not archived", "still holds assets")
	s.stateHas(aBundle, "name", `"jobs"`)
}

func TestExistingBundleIsNotAdopted(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddBundle("sales", "jobs", leads)
	out := s.applyFails(bundle("jobs", leads))
	s.wrote()
	s.apply(bundle("jobs", leads), pasted(t, out)).Has("1 imported, 0 added, 0 changed")
}

func TestTransferThatShutsTheCallerOut(t *testing.T) {
	s := newSite(t, mock.Options{DomainOwnerManagesNothing: true})
	s.as("lead")
	s.apply(bundle("jobs", lead)).Lacks("Warning")
	s.apply(bundle("jobs", leads)).Lacks("Warning")
	s.plan(bundle("jobs", team)).Has("Warning: Owner does not include you", "can neither read nor change")
	s.apply(bundle("jobs", team, `description = "Yours"`)).Has("may no longer read it")
	s.wrote("PUT")
	s.stateHas(aBundle, "owner", `{"id":"Data Team","type":"GROUP"}`)
	tftest.Equal(t, "the owner", s.Bundles("sales")[0].Owner, team)
}

func TestBundleCreatedForSomeoneElse(t *testing.T) {
	s := newSite(t, mock.Options{DomainOwnerManagesNothing: true})
	s.as("lead")
	s.apply(bundle("jobs", bo)).Has("Owner does not include you", "may not read it")
	s.stateHas(aBundle, "id", `"`+s.Bundles("sales")[0].ID+`"`)
}

func TestTransferWhoseReplyIsLost(t *testing.T) {
	s := newSite(t, mock.Options{DomainOwnerManagesNothing: true})
	s.as("lead")
	s.apply(bundle("jobs", leads))
	s.Inject(mock.Fault{Match: "^PUT", Drop: true, Commit: true})
	s.apply(bundle("jobs", bo)).Has("may no longer read it")
	s.stateHas(aBundle, "owner", `{"id":"bo","type":"USER"}`)
	tftest.Equal(t, "the owner", s.Bundles("sales")[0].Owner, bo)
}

func TestPartialListDoesNotProveThatALostCreationFailed(t *testing.T) {
	s := newSite(t, mock.Options{NoScopeAll: true, NarrowDomainScope: true})
	s.Inject(mock.Fault{Match: "^POST", Times: 1, Drop: true, Commit: true})
	s.applyFails(bundle("jobs", leads)).Has("Change not confirmed", "import it by its id")
	s.wrote("POST")
	s.applyFails(bundle("jobs", leads)).Has("import it by its id")
	tftest.Equal(t, "the bundles, with the domain's own", len(s.Bundles("sales")), 2)
}
