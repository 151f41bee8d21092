package provider_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const otherInstallation = "Error: State of another installation"

// production starts a second installation with the same names and other ids, and creates there what the site has just created.
func (s *guardSite) production(config ...string) (m *mock.Server, url string) {
	m, _ = newInstallation(mock.Options{IDSeed: 7})
	stock(m)
	url = s.serve(m)
	staging := s.Read("terraform.tfstate")
	s.Write("terraform.tfstate", "")
	s.pointAt(url)
	s.apply(config...)
	s.pointAt(s.url)
	s.Write("terraform.tfstate", staging)
	m.ForgetRequests()
	return m, url
}

// savePlans saves a plan that destroys the kind's object and, if it can be, one that updates it.
func (s *guardSite) savePlans(k kind) (files []string) {
	if canBeUpdated(k) {
		s.do(0, []string{k.block("it", k.updated)}, "plan", "-out=update")
		files = append(files, "update")
	}
	s.do(0, nil, "plan", "-out=destroy")
	return append(files, "destroy")
}

// applyRefused requires that a saved plan fails and leaves the resources in the state as they were.
func (s *guardSite) applyRefused(file, summary string) {
	s.t.Helper()
	text, before := s.Read("terraform.tfstate"), s.State()
	s.Exit(1, "apply", file).Has(summary)
	tftest.Equal(s.t, "the state", s.State(), before)
	s.Write("terraform.tfstate", text) // with its serial number, so that the other saved plan is not stale
}

func TestStateNeverTouchesANamesake(t *testing.T) {
	eachKind(t, inADomain, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		production, url := s.production(k.as("it"))
		saved, before := s.savePlans(k), s.State()

		s.pointAt(url)
		for _, file := range saved {
			s.applyRefused(file, otherInstallation)
		}
		s.do(1, nil, "apply", "-auto-approve", "-refresh=false").Has(otherInstallation)
		out := s.applyFails(k.as("it")).Has(otherInstallation)
		tftest.Equal(t, "the state", s.State(), before)

		s.Run(printedCommand(t, out, "NAME", "it")...)
		if !strings.Contains(out.Text, "import {") {
			out = s.applyFails(k.as("it"))
		}
		s.apply(k.as("it"), pasted(t, out)).Has("1 imported, 0 added")
		tftest.Equal(t, "the writes to production", production.Writes(), nil)
	})
}

func TestSameInstallationUnderANewAddressAndAnEmptyOne(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	s.apply(everything)
	changed := []string{strings.ReplaceAll(everything, `"ana"`, `"bo"`), bundle("more", leads)}
	changed[1] = strings.Replace(changed[1], `"it"`, `"more"`, 1)
	s.do(0, changed, "plan", "-out=saved")
	s.pointAt(s.serve(s.Server))
	s.Run("apply", "saved").Has("3 added, 0 changed, 2 destroyed").Lacks("Warning")
	s.pointAt(s.serve(s.Server))
	s.apply(everything).Lacks("Warning")
	tftest.Equal(t, "the members", s.Members("ops"), []mock.Actor{ana})

	empty, _ := newInstallation(mock.Options{IDSeed: 7})
	s.pointAt(s.serve(empty))
	s.apply(everything).Has("5 added, 0 changed, 0 destroyed").Lacks("Warning")
	tftest.Equal(t, "the members", empty.Members("ops"), []mock.Actor{ana})
	s.PlanIsEmpty()
}

func TestSavedDestroyNeverSucceedsWhereTheDomainIsAbsent(t *testing.T) {
	eachKind(t, inADomain, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		s.savePlans(k)
		s.pointAt(s.serve(mock.New(mock.Options{IDSeed: 7})))
		s.applyRefused("destroy", "Error: The host has changed")
		s.pointAt(s.url)
		s.Run("apply", "destroy")
		tftest.Equal(t, "whether it exists", k.exists(s.Server), false)
	})
}

func TestUnreadableDomainNeverOpensTheWayToANamesake(t *testing.T) {
	const readsDomain = "^GET .*/domains/sales$"
	s := newGuardSite(t, mock.Options{})
	s.apply(member(ana))
	production, url := s.production(member(ana))
	s.Inject(mock.Fault{Match: readsDomain, Status: http.StatusForbidden})
	s.apply(member(ana)).Has("No changes")

	s.pointAt(url)
	production.Inject(mock.Fault{Match: readsDomain, Status: http.StatusOK, Body: "<html>Sign in</html>"})
	s.applyFails().Has("Error: Unexpected")
	production.Heal()
	s.applyFails().Has(otherInstallation)
	tftest.Equal(t, "the writes to production", production.Writes(), nil)
}

func TestChangedAddressWarnsWhereNothingCanTell(t *testing.T) {
	eachKind(t, inNoDomain, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		saved := s.savePlans(k)
		s.pointAt(s.serve(s.Server))
		for _, file := range saved {
			s.applyRefused(file, "Error: The host has changed")
		}
		s.wrote()
		s.apply(k.as("it")).Has("Warning: The host has changed", s.url)
		s.apply().Lacks("host has changed")
		tftest.Equal(t, "whether it exists", k.exists(s.Server), false)
	})
}

func TestDeletedBlockIsDestroyedUnderANewAddress(t *testing.T) {
	eachKind(t, anyKind, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		s.pointAt(s.serve(s.Server))
		out := s.apply().Has("1 destroyed")
		tftest.Equal(t, "whether it warns", strings.Contains(out.Text, "Warning: The host has changed"), inNoDomain(k))
		tftest.Equal(t, "whether it exists", k.exists(s.Server), false)
	})
}

// A saved plan tells the provider nothing about a creation, so here it is Terraform that refuses.
func TestSavedPlanCreatesNothingOnAnotherInstallation(t *testing.T) {
	eachKind(t, anyKind, func(t *testing.T, s *guardSite, k kind) {
		s.do(0, []string{k.as("it")}, "plan", "-out=saved")
		production, _ := newInstallation(mock.Options{IDSeed: 7})
		stock(production)
		s.pointAt(s.serve(production))
		output, err := s.Command("apply", "saved").CombinedOutput()
		if err == nil {
			t.Fatalf("the apply succeeded:\n%s", output)
		}
		tftest.Text(t, string(output)).Has(map[bool]string{true: "there is no bundle", false: ".installation"}[strings.HasPrefix(k.name, "bundle_p")])
		tftest.Equal(t, "the writes to production", production.Writes(), nil)
		s.stateIsEmpty()
	})
}

func TestTaintedObjectOfASavedPlanIsNotDeletedFromANamesake(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	s.apply(member(ana))
	production, url := s.production(member(ana))
	s.Run("plan", "-replace=iomete_domain_member.it", "-out=replace")
	s.pointAt(url)
	s.applyRefused("replace", otherInstallation)

	s.pointAt(s.url)
	s.Run("taint", "iomete_domain_member.it")
	s.Run("plan", "-out=tainted")
	s.pointAt(url)
	s.applyRefused("tainted", otherInstallation)
	tftest.Equal(t, "the writes to production", production.Writes(), nil)
}

func TestHostFromTheEnvironmentCannotReachANamesake(t *testing.T) {
	s := newInstalledSite(t)
	production, _ := newInstallation(mock.Options{IDSeed: 7})
	production.AddDomain(mock.Domain{ID: "ops"}, bo)
	server := httptest.NewServer(production)
	defer server.Close()
	s.settings(fmt.Sprintf("token = %q", mock.Token(mock.Admin)))
	s.Env = append(s.Env, "IOMETE_HOST="+s.url)
	s.apply(everything)
	s.Run("plan", "-destroy", "-out=saved")

	s.Env = append(s.Env, "IOMETE_HOST="+server.URL)
	s.Exit(1, "apply", "saved").Has(otherInstallation)
	s.Exit(1, "destroy", "-auto-approve").Has(otherInstallation)
	tftest.Equal(t, "the writes to production", production.Writes(), nil)
	tftest.Equal(t, "the resources in the state", len(s.State()), 5)
}

func TestStateOfTheFirstReleaseGainsTheProtection(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	sample := func(seed uint16) (*mock.Server, string) {
		m := mock.New(mock.Options{IDSeed: seed})
		m.AddSample()
		return m, s.serve(m)
	}
	_, staging := sample(0)
	production, url := sample(7)
	s.Write("terraform.tf", "")
	s.Write("main.tf", readFile("testdata/released/0.1.0/main.tf"))
	s.Write("terraform.tfstate", readFile("testdata/released/0.1.0/terraform.tfstate"))
	s.pointAt(url)
	s.Exit(1, "plan").Has(otherInstallation) // a domain has had its bundle in the state all along

	s.pointAt(staging)
	s.Run("plan", "-refresh-only").Has("No changes")
	s.Run("apply", "-auto-approve").Has("No changes")
	s.Run("state", "rm", aDomain, aBundle)
	s.Write("main.tf", tftest.Header)
	s.pointAt(url)
	out := s.Exit(1, "apply", "-auto-approve")
	tftest.Equal(t, "the refusals of the member, the grant and the policy", strings.Count(out.Text, otherInstallation), 3)
	tftest.Equal(t, "the writes to production", production.Writes(), nil)
}
