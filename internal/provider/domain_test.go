package provider_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const (
	aDomain     = "iomete_domain.it"
	unprotected = "deletion_protection = false"
)

// domain is the domain "ops".
func domain(owner mock.Actor, more ...string) string {
	return block("resource", "domain", append(more, `id = "ops"`, ownedBy(owner))...)
}

var grantOnDomain = strings.Replace(grant(ana, list), "local.bundle", aDomain+".bundle_id", 1)

func (s *site) ops() mock.Domain {
	s.t.Helper()
	d, exists := s.Domain("ops")
	if !exists {
		s.t.Fatal("the domain does not exist")
	}
	return d
}

func TestDeletionProtectionFailsThePlan(t *testing.T) {
	s := newSite(t, mock.Options{})
	config := []string{domain(leads), grantOnDomain}
	s.apply(config...)
	advice := []string{"Domain is protected from deletion", "deletion_protection = false", "removed {"}

	s.do(1, config, "destroy", "-auto-approve").Has(advice...)
	s.wrote()
	s.applyFails().Has(advice...)
	s.wrote()
	// Lifting it in the same change as the replacement is too late.
	s.applyFails(strings.Replace(domain(leads, unprotected), "ops", "ops2", 1), grantOnDomain).Has(advice...)
	s.wrote()
	s.do(1, config, "apply", "-auto-approve", "-replace="+aDomain).Has("deletion_protection", "can never be used again")
	s.wrote()
	s.Run("taint", aDomain)
	s.applyFails(config...).Has("untaint")
	s.wrote()
	s.Run("untaint", aDomain)
	tftest.Equal(t, "grants", s.Grants(s.ops().BundleID), grants{ana: listSecrets})

	s.apply(domain(leads, unprotected), grantOnDomain)
	s.wrote()
	s.apply()
	s.wrote("DELETE", "DELETE")
	s.applyFails(domain(leads)).Has("stays reserved")
	s.stateIsEmpty()
}

// No CLI gets this far, since the plan fails.
func TestDeleteChecksTheProtectionAgain(t *testing.T) {
	s := newSite(t, mock.Options{})
	resp := must(startPlugin(t.Context(), s.Server).ApplyResourceChange(t.Context(), &tfprotov6.ApplyResourceChangeRequest{
		TypeName: "iomete_domain", PriorState: dynamicf(`{"id":"sales","deletion_protection":true}`), PlannedState: dynamicf("null"), Config: dynamicf("null"),
	}))
	tftest.Text(t, diagnostics(resp.Diagnostics).String()).Has("ERROR: Domain is protected from deletion")
	s.wrote()
}

func TestRemovedBlockFromTheMessageKeepsTheDomain(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(domain(leads))
	_, printed, _ := strings.Cut(s.planFails().Text, "  removed {")
	printed, _, _ = strings.Cut(printed, "\n  }")
	s.apply("removed {" + strings.Replace(printed, "NAME", "it", 1) + "\n}")
	s.stateIsEmpty()
	s.ops()
}

func TestPrivate(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(domain(leads, "private = true", unprotected))
	s.planFails(domain(leads, unprotected)).Has("Privacy cannot be changed", "Set private = true")
	s.apply(domain(leads, "private = true", `name = "Ops"`))
	tftest.Equal(t, "the domain", s.ops(), mock.Domain{ID: "ops", Name: "Ops", Private: true, BundleID: s.ops().BundleID})
}

func TestIgnoredPrivateIsNeverSilent(t *testing.T) {
	s := newSite(t, mock.Options{NoPrivateDomains: true})
	s.apply(domain(leads, "private = true")).Has("does not show the domain \"ops\" as private")
	s.PlanIsEmpty().Has("does not say whether")
}

func TestDomainSpellingsStay(t *testing.T) {
	s := newSite(t, mock.Options{})
	config := domain(mock.User("ANA"), `description = ""`, `color_hex = "#AABBCC"`)
	s.apply(config)
	s.EditDomain("ops", func(d *mock.Domain) { d.Color = "#aabbcc" })
	s.apply(config).Has("No changes")
	s.stateHas(aDomain, "owner", `{"id":"ANA","type":"USER"}`)
	s.plan(strings.Replace(config, "ANA", "Ana", 1)).Has("No changes")
}

func TestDomainDriftIsRepaired(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(domain(leads))
	want := s.ops()
	s.EditDomain("ops", func(d *mock.Domain) { d.Name, d.Description = "Renamed", "by hand" })
	s.EditBundle(want.BundleID, func(b *mock.Bundle) { b.Owner = bo })
	s.apply(domain(leads)).Has(`"bo" -> "leads"`, `"Renamed" -> "ops"`)
	tftest.Equal(t, "the domain", s.ops(), want)
	tftest.Equal(t, "the owner", s.Bundle(want.BundleID).Owner, leads)
}

func TestCreationThatDropsDetailsIsFinished(t *testing.T) {
	s := newSite(t, mock.Options{CreateIgnoresExtras: true})
	s.apply(domain(leads, `description = "On call"`)).Lacks("Warning")
	s.wrote("POST", "PUT")
	tftest.Equal(t, "the description", s.ops().Description, "On call")
}

func TestCreatedDomainIsNeverTainted(t *testing.T) {
	t.Parallel()
	for name, fault := range map[string]mock.Fault{
		"the read-back fails": {Match: "^GET /api/v1/bundles", Status: 500},
		"the follow-up fails": {Match: "^PUT", Status: 400},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{CreateIgnoresExtras: true})
			s.Inject(fault)
			config := domain(leads, `description = "On call"`)
			s.apply(config).Has("Warning", "was created, but a later step failed")
			tftest.Equal(t, "the status", s.State()[aDomain].Status, "")
			s.stateHas(aDomain, "bundle_id", `"`+s.ops().BundleID+`"`)
			s.Heal()
			s.apply(config).Has("0 added, 1 changed, 0 destroyed")
			tftest.Equal(t, "the description", s.ops().Description, "On call")
		})
	}
}

func TestLostRepliesMakeOneOfEach(t *testing.T) {
	t.Parallel()
	for name, committed := range map[string]bool{"after the commit": true, "before the commit": false} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			for _, route := range []string{"^POST .*/domains$", "^POST .*/members$", "^POST .*/bundles$", "^DELETE .*/ops$", "^DELETE .*/members/", "^DELETE .*/bundles/[^/]*$"} {
				s.Inject(mock.Fault{Match: route, Times: 1, Drop: true, Commit: committed})
			}
			s.apply(everything).Lacks("Warning")
			s.requested("^POST", map[bool]int{true: 5, false: 8}[committed])
			tftest.Equal(t, "bundles", len(s.Bundles("ops")), 2)
			s.PlanIsEmpty()
			s.apply()
			tftest.Equal(t, "bundles", s.Bundles("ops"), nil)
		})
	}
}

func TestExistingDomainIsNotAdopted(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: "^POST", Meanwhile: func() { s.AddDomain(mock.Domain{ID: "ops"}, leads) }})
	s.applyFails(domain(leads)).Has("Already exists", "import {")
	s.stateIsEmpty()
	out := s.planFails(domain(leads))
	s.apply(domain(leads), pasted(t, out)).Has("1 imported, 0 added, 0 changed")
}

func TestNewDomainMayDenyForAWhile(t *testing.T) {
	s := newSite(t, mock.Options{NewDomainDenies: 8})
	s.Inject(mock.Fault{Match: "^POST .*/permissions", Times: 3, Status: 403})
	s.apply(everything).Lacks("Warning")
	tftest.Equal(t, "grants", s.Grants(s.ops().BundleID), grants{ana: listSecrets})

	// To the next run it is no longer new.
	s.Inject(mock.Fault{Match: "^GET .*/domains/ops$", Status: 403})
	s.planFails(everything).Has("Access denied")
	s.requested("^GET .*/domains/ops$", 1)
}

func TestUnmovedOwnerIsAnError(t *testing.T) {
	s := newSite(t, mock.Options{OwnerStays: true})
	s.apply(domain(leads), bundle("jobs", leads))
	out := s.applyFails(domain(bo, `name = "Ops"`), bundle("jobs", bo))
	tftest.Equal(t, "errors", strings.Count(out.Text, "Error: Owner not changed"), 2)
	s.stateHas(aDomain, "owner", `{"id":"leads","type":"GROUP"}`)
	s.stateHas(aDomain, "name", `"Ops"`)
	s.stateHas(aBundle, "owner", `{"id":"leads","type":"GROUP"}`)
}

func TestDomainTransferIsRecordedThoughDenied(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(domain(mock.User(mock.Admin)))
	s.plan(domain(bo)).Has("Warning: Owner does not include you")
	s.Inject(mock.Fault{Match: "^PUT", Meanwhile: func() { s.Inject(mock.Fault{Match: "^GET", Status: 403}) }})
	s.apply(domain(bo, `name = "Ops"`)).Has("may no longer read it")
	s.wrote("PUT")
	s.stateHas(aDomain, "owner", `{"id":"bo","type":"USER"}`)
	tftest.Equal(t, "the owner", s.Bundle(s.ops().BundleID).Owner, bo)
}

func TestDeleteWaitsForWorkloads(t *testing.T) {
	s := newSite(t, mock.Options{DeleteConflicts: 3})
	s.apply(domain(leads, unprotected))
	s.apply()
	s.wrote("DELETE", "DELETE", "DELETE", "DELETE")
	tftest.Equal(t, "bundles", s.Bundles("ops"), nil)
}

func TestDomainThatStays(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		opts  mock.Options
		cause string
	}{
		"404":  {mock.Options{NoDeleteStatus: http.StatusNotFound}, "4.0.2"},
		"405":  {mock.Options{NoDeleteStatus: http.StatusMethodNotAllowed}, "4.0.2"},
		"busy": {mock.Options{DeleteConflicts: 1 << 30}, "timeouts.delete"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, c.opts)
			s.apply(domain(leads, unprotected, `timeouts = { delete = "3s" }`))
			s.applyFails().Has("Domain not deleted", c.cause, "removed {")
			s.stateHas(aDomain, "id", `"ops"`)
			s.ops()
		})
	}
}

func TestBadRequestForADomainThatExistsIsNoAbsence(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(domain(leads))
	s.Inject(mock.Fault{Match: "/domains/ops$", Status: 400})
	s.applyFails(domain(leads)).Has("answered 400")
	s.stateHas(aDomain, "id", `"ops"`)
}

func TestFlagOff(t *testing.T) {
	s := newSite(t, mock.Options{FlagOff: true})
	for _, config := range []string{domain(leads), grant(ana, list), block("data", "bundle", `domain_id = "sales"`)} {
		s.applyFails(config).Has("domainLevelBundleAuthorization", "IOMETE 3.16")
		s.wrote()
	}
	s.apply(bundle("jobs", leads), strings.Replace(grant(ana, `{ COMPUTE = ["VIEW"] }`), "local.bundle", aBundle+".id", 1))
	tftest.Equal(t, "grants", s.Grants(s.Bundles("sales")[0].ID), grants{ana: {"COMPUTE": {"VIEW"}}})
}

func TestReplacementFailsThePlanWithoutAskingTheServer(t *testing.T) {
	s := newSite(t, mock.Options{})
	config := []string{domain(leads, unprotected), grantOnDomain}
	s.apply(config...)
	s.settings(fmt.Sprintf("host = %q\ntoken = terraform_data.it.output", s.url))
	config = append(config, fmt.Sprintf(`resource "terraform_data" "it" { input = %q }`, mock.Token(mock.Admin)))
	s.do(1, config, "apply", "-auto-approve", "-replace="+aDomain).Has("Drop -replace")
	s.requested(".", 0)
}

func TestTaintedDomainFailsThePlanWhenTheServerCannotBeAsked(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(domain(leads), grantOnDomain)
	s.Run("taint", aDomain)
	s.Inject(mock.Fault{Match: "^GET .*/domains/ops$", Skip: 1, Status: 429})
	s.applyFails(domain(leads), grantOnDomain).Has("Rate limit exceeded")
	s.wrote()
}

func TestUnknownValuesThatCannotBePlanned(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(domain(ana, unprotected))
	const later = `resource "terraform_data" "it" { input = { id = "ops", type = "USER" } }`
	s.applyFails(later, block("resource", "domain", "id = terraform_data.it.output.id", ownedBy(ana), unprotected)).Has("would use up the id")
	s.wrote()
	s.applyFails(later, block("resource", "domain", `id = "ops"`, `owner = { type = terraform_data.it.output.type, id = "Ana" }`)).
		Has("spell the name as the state does").Lacks("inconsistent")
	s.wrote()
}

func TestTimeoutMustBePositive(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.applyFails(domain(leads, `timeouts = { read = "0s" }`)).Has("timeouts.read", "not a positive duration")
	s.wrote()
}

func TestLostReplyAndThenAFailedStepKeepTheDomain(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: "^POST", Status: 504, Commit: true})
	s.Inject(mock.Fault{Match: "^GET /api/v1/bundles", Status: 503})
	s.apply(domain(leads)).Has("a later step failed")
	s.wrote("POST")
	s.Heal()
	s.PlanIsEmpty()
	s.stateHas(aDomain, "bundle_id", `"`+s.ops().BundleID+`"`)
}

func TestTimeRunsOutInTheMiddleOfADeletion(t *testing.T) {
	s := newSite(t, mock.Options{DeleteConflicts: 1})
	s.apply(domain(leads, unprotected, `timeouts = { delete = "2s" }`))
	s.Inject(mock.Fault{Match: "^DELETE", Skip: 1, Delay: time.Minute})
	s.applyFails().Has("Domain not deleted", "raise timeouts.delete")
	s.stateHas(aDomain, "id", `"`+s.ops().ID+`"`)
}
