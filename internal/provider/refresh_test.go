package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// everything has one resource of each type.
const everything = `
resource "iomete_domain" "it" {
  id                  = "ops"
  owner               = { type = "GROUP", id = "leads" }
  deletion_protection = false
}
resource "iomete_domain_member" "it" {
  domain_id  = iomete_domain.it.id
  actor_type = "USER"
  actor_id   = "ana"
}
resource "iomete_bundle_permission" "it" {
  bundle_id   = iomete_domain.it.bundle_id
  actor_type  = "USER"
  actor_id    = "ana"
  permissions = { DOMAIN = ["LIST_SECRETS"] }
}
resource "iomete_bundle" "it" {
  domain_id = iomete_domain.it.id
  name      = "jobs"
  owner     = { type = "GROUP", id = "leads" }
}
resource "iomete_bundle_policy" "it" {
  bundle_id = iomete_bundle.it.id
  groups    = { "Data Team" = { COMPUTE = ["VIEW"] } }
}`

// Each resource is refreshed alone, because Terraform skips those that depend on a failed one.
func TestFailedRefreshDropsNothing(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		fault mock.Fault
		cause string
	}{
		"401":               {mock.Fault{Status: 401}, "Token refused"},
		"403":               {mock.Fault{Status: 403}, "Access denied"},
		"502":               {mock.Fault{Status: 502}, "IOMETE failed to answer"},
		"a proxy's 404":     {mock.Fault{Status: 404, Body: "<html>nginx</html>"}, "404 with a web page"},
		"404 to all":        {mock.Fault{Status: 404}, "answered 404"},
		"a login page":      {mock.Fault{Status: 200, Body: "<html>Sign in</html>"}, "200 with a web page"},
		"a missing field":   {mock.Fault{Status: 200, Body: `{"data":[]}`}, "without a usable"},
		"null":              {mock.Fault{Status: 200, Body: `null`}, "Unexpected response"},
		"a dead connection": {mock.Fault{Drop: true}, "Cannot reach IOMETE"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			jobs := s.AddBundle("sales", "jobs", leads)
			config := []string{
				domain(leads), grant(ana, list), member(ana), bundle("other", leads),
				block("resource", "bundle_policy", fmt.Sprintf("bundle_id = %q", jobs), "users = { bo = { COMPUTE = [\"VIEW\"] } }"),
			}
			s.apply(config...)
			before := s.State()
			c.fault.Match = "^GET /api/v./(admin|bundles|user)"
			s.Inject(c.fault)
			out := s.applyFails(config...).Has(c.cause)
			tftest.Equal(t, "errors", strings.Count(out.Text, "Error: "), len(config))
			tftest.Equal(t, "the state", s.State(), before)
			s.wrote()
		})
	}
}

func TestBrokenPageIsNeverAShorterList(t *testing.T) {
	t.Parallel()
	firstPage := `{"items":[` + strings.TrimSuffix(repeatf(`{"actorId":"u%02d","actorType":"USER"},`, 20), ",") + `]}`
	for name, fault := range map[string]mock.Fault{
		"fails":          {Match: "members.*page=1", Status: 500},
		"is a 404":       {Match: "members.*page=1", Status: 404},
		"repeats":        {Match: "members.*page=1", Status: 200, Body: firstPage},
		"repeats later":  {Match: "members.*page=2", Status: 200, Body: firstPage},
		"is empty early": {Match: "members.*page=1", Status: 200, Body: `{"items":[]}`},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			for i := range 45 {
				s.SetGrant(s.bundle, mock.User(fmt.Sprintf("u%02d", i)), listSecrets)
			}
			s.Inject(fault)
			s.planFails(block("data", "bundle_members", "bundle_id = local.bundle")).Has("Incomplete list")
		})
	}
}

func repeatf(format string, n int) string {
	var all strings.Builder
	for i := range n {
		fmt.Fprintf(&all, format, i)
	}
	return all.String()
}

func TestDeletedElsewhere(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{
		"400": {}, "404": {MissingIs404: true, NoBundleRoute: true, ActorRoute: mock.ActorRouteAbsent},
	} {
		for _, refresh := range []string{"-refresh=true", "-refresh=false"} {
			t.Run(name+" "+refresh, func(t *testing.T) {
				s := newSite(t, opts)
				s.apply(everything)
				s.DeleteDomain("ops")
				s.plan(everything).Has("5 to add, 0 to change, 0 to destroy")
				s.Run("destroy", "-auto-approve", refresh)
				s.stateIsEmpty()
			})
		}
	}
}

func TestArchivedElsewhere(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(everything)
	s.ArchiveBundle(s.Bundles("ops")[0].ID)
	s.apply(everything).Has("2 added, 0 changed, 0 destroyed")
	tftest.Equal(t, "grants", s.Grants(s.Bundles("ops")[0].ID), grants{team: {"COMPUTE": {"VIEW"}}})
}

func TestFlagTurnedOffDropsNoGrant(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.apply(grant(ana, list))
	s.Inject(mock.Fault{Match: "/modules", Status: 200, Body: `{}`})
	s.Inject(mock.Fault{Match: "/bundles/", Status: 404})
	s.applyFails(grant(ana, list)).Has("domainLevelBundleAuthorization")
	s.stateHas(aGrant, "actor_id", `"ana"`)
}

func TestImportThenPlanIsEmpty(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{"defaults": {}, "no route for one bundle": {NoBundleRoute: true}} {
		t.Run(name, func(t *testing.T) {
			opts.AdminsManagePrivate = true
			s := newSite(t, opts)
			s.EditDomain("sales", func(d *mock.Domain) { d.Description, d.Color, d.Private = "a ${b}\n", "#abc", true })
			s.AddMember("sales", team)
			s.SetGrant(s.bundle, ana, perms{"DOMAIN": {"VIEW"}}) // a name that the catalog lacks
			jobs := s.AddBundle("sales", "jobs", ana)
			s.SetGrant(jobs, team, perms{"SPARK_JOB": {"RUN", "CONSUME"}})
			imports := []string{
				importBlock("iomete_domain.it", "sales"), importBlock("iomete_domain_member.it", "sales/GROUP/Data Team"),
				importBlock(aGrant, s.bundle+"/USER/ana"), importBlock("iomete_bundle.it", jobs), importBlock("iomete_bundle_policy.it", jobs),
			}
			s.do(0, imports, "plan", "-generate-config-out=generated.tf")
			s.Run("validate")
			s.apply(imports...).Has("5 imported, 0 added, 0 changed, 0 destroyed")
			s.wrote()
			s.PlanIsEmpty()
		})
	}
}

func TestImportOfWhatIsNotThere(t *testing.T) {
	s := newSite(t, mock.Options{})
	out := s.planFails(
		grant(ana, list), importBlock(aGrant, s.bundle+"/USER/ana"), member(ana), importBlock("iomete_domain_member.it", "sales/USER/ana"),
		domain(leads), importBlock("iomete_domain.it", "ops"), bundle("sales", leads), importBlock("iomete_bundle.it", s.bundle),
	).Has("own bundle of the domain")
	tftest.Equal(t, "errors", strings.Count(out.Text, "Cannot import non-existent remote object"), 3)
}

func TestRemovalBetweenPagesHidesNobody(t *testing.T) {
	t.Parallel()
	for name, paging := range map[string]mock.Paging{"with a total": mock.PagedWithTotal, "without": mock.PagedWithoutTotal} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{Paging: paging, ListsPermissions: true})
			for i := range 20 {
				s.AddMember("sales", mock.User(fmt.Sprint("a", i)))
				s.SetGrant(s.bundle, mock.User(fmt.Sprint("a", i)), listSecrets)
			}
			s.apply(member(bo), grant(bo, list)) // the first entry of the second page
			s.Inject(mock.Fault{Match: "sales/members.*page=1", Times: 1, Meanwhile: func() { s.RemoveMember("sales", mock.User("a0")) }})
			s.Inject(mock.Fault{Match: "bundles/.*/members.*page=1", Times: 1, Meanwhile: func() { s.SetGrant(s.bundle, mock.User("a0"), nil) }})
			s.applyFails().Has("Incomplete list")
			tftest.Equal(t, "resources in the state", len(s.State()), 2)
			s.apply().Has("2 destroyed")
			tftest.Equal(t, "the grants and the members", len(s.Grants(s.bundle))+len(s.Members("sales")), 2*19)
		})
	}
}
