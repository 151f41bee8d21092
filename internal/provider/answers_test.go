package provider_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// lastAccessQuestion is the last open question about domains, members, bundles and grants.
const lastAccessQuestion = 23

// allowsALifeCycle leaves out the servers on which no domain can be created, or none deleted.
func allowsALifeCycle(opts mock.Options) bool { return !opts.FlagOff && opts.NoDeleteStatus == 0 }

// answerSets returns sets that give each answer, and a few with another answer to every question.
func answerSets() map[string]mock.Options {
	sets := tftest.AnswerSets(mock.Questions[:lastAccessQuestion], allowsALifeCycle)
	together := make([]mock.Options, 4)
	for _, q := range mock.Questions[:lastAccessQuestion] {
		others := slices.DeleteFunc(slices.Clone(q.Answers[1:]), func(a mock.Answer) bool { return !allowsALifeCycle(a.Options()) })
		for i := range together {
			if len(others) > 0 && (q.Number > 12 || i >= 2) {
				// The offset pairs each answer with other neighbours in each set.
				others[(i+q.Number*(i/2))%len(others)].Apply(&together[i])
			}
		}
	}
	for i, opts := range together {
		sets[fmt.Sprint("together ", i)] = opts
	}
	return sets
}

// estate has one resource of each of five types. The member comes after the grant, which may have made it one already.
func estate(domainArguments, description, granted, inPolicy string) string {
	return fmt.Sprintf(`
resource "iomete_domain" "it" {
  id                  = "ops"
  owner               = { type = "GROUP", id = "leads" }
  deletion_protection = false
  %s
}
resource "iomete_bundle_permission" "it" {
  bundle_id   = iomete_domain.it.bundle_id
  actor_type  = "USER"
  actor_id    = "ana"
  permissions = %s
}
resource "iomete_domain_member" "it" {
  domain_id  = iomete_domain.it.id
  actor_type = "USER"
  actor_id   = iomete_bundle_permission.it.actor_id
}
resource "iomete_bundle" "it" {
  domain_id   = iomete_domain.it.id
  name        = "jobs"
  description = %s
  owner       = { type = "GROUP", id = "leads" }
}
resource "iomete_bundle_policy" "it" {
  bundle_id = iomete_bundle.it.id
  %s
}`, domainArguments, granted, description, inPolicy)
}

func TestWholeLifeCycleUnderEveryAnswer(t *testing.T) {
	t.Parallel()
	first := estate(`description = "First"`+"\n"+`color_hex = "#123456"`, `"First"`, listView, `
users  = { bo = { COMPUTE = ["VIEW"], SPARK_JOB = ["VIEW"] } }
groups = { "Data Team" = { SPARK_JOB = ["RUN"] } }`)
	second := estate("", "null", `{ DOMAIN = ["CREATE_COMPUTE", "LIST_SECRETS"] }`, `
users = { bo = { COMPUTE = ["VIEW"], SPARK_JOB = ["RUN", "VIEW"] }, ana = { SPARK_JOB = ["VIEW"] } }`)

	for name, opts := range answerSets() {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, opts)
			s.apply(first).Has("5 added")
			ops, _ := s.Domain("ops")
			jobs := func() mock.Bundle {
				all := s.Bundles("ops")
				return all[slices.IndexFunc(all, func(b mock.Bundle) bool { return b.Name == "jobs" })]
			}
			tftest.Equal(t, "the colour", ops.Color, "#123456")
			tftest.Equal(t, "the policy", s.Grants(jobs().ID), grants{bo: {"COMPUTE": {"VIEW"}, "SPARK_JOB": {"VIEW"}}, team: {"SPARK_JOB": {"RUN"}}})
			holdsSecond := func() {
				t.Helper()
				now, _ := s.Domain("ops")
				tftest.Equal(t, "the descriptions", now.Description+jobs().Description, "")
				tftest.Equal(t, "whether the old colour stayed", now.Color == ops.Color, false)
				tftest.Equal(t, "the members", s.Members("ops"), []mock.Actor{ana})
				tftest.Equal(t, "the grant", s.Grants(ops.BundleID), grants{ana: {"DOMAIN": {"CREATE_COMPUTE", "LIST_SECRETS"}}})
				tftest.Equal(t, "the policy", s.Grants(jobs().ID), grants{bo: {"COMPUTE": {"VIEW"}, "SPARK_JOB": {"RUN", "VIEW"}}, ana: {"SPARK_JOB": {"VIEW"}}})
			}

			changed := s.apply(second).Has("0 added, 4 changed, 0 destroyed")
			tftest.Equal(t, "the warning of a lapse", strings.Contains(changed.Text, "Access lapsed briefly"), opts.GrantPut != 0)
			holdsSecond()

			s.ArchiveBundle(jobs().ID)
			s.RemoveMember("ops", ana)
			s.SetGrant(ops.BundleID, ana, perms{"DOMAIN": {"LIST_SECRETS"}, "SPARK_JOB": {"RUN"}})
			s.apply(second).Has("3 added, 1 changed, 0 destroyed")
			holdsSecond()

			// deletion_protection is not on the server, so an import always changes it.
			s.Write("terraform.tfstate", "")
			s.apply(second, importBlock("iomete_domain.it", "ops"), importBlock("iomete_domain_member.it", "ops/USER/ana"),
				importBlock(aGrant, ops.BundleID+"/USER/ana"), importBlock(aBundle, jobs().ID), importBlock("iomete_bundle_policy.it", jobs().ID),
			).Has("5 imported, 0 added, 1 changed, 0 destroyed")
			s.wrote()

			s.apply().Has("5 destroyed")
			_, exists := s.Domain("ops")
			tftest.Equal(t, "whether the domain exists", exists, false)
		})
	}
}

func TestColourIsComparedOnlyWhereConfigured(t *testing.T) {
	s := newSite(t, mock.Options{ServerPicksColor: true})
	colour := func(want string) {
		t.Helper()
		d, _ := s.Domain("ops")
		tftest.Equal(t, "the colour", d.Color, want)
	}
	s.apply(domain(leads)).Lacks("Warning")
	s.wrote("POST")
	s.EditDomain("ops", func(d *mock.Domain) { d.Color = "#000001" })
	s.PlanIsEmpty()
	s.apply(domain(leads, `description = "New"`))
	colour("#000001")

	s.apply(domain(leads, `color_hex = "#000002"`))
	s.EditDomain("ops", func(d *mock.Domain) { d.Color = "#000003" })
	s.apply(domain(leads, `color_hex = "#000002"`)).Has("1 changed")
	colour("#000002")

	s.apply(domain(leads)).Has("1 changed")
	colour(mock.PickedColor)
	s.PlanIsEmpty()
}

func TestOnlyAMembershipOfThisRunsGrantIsAdopted(t *testing.T) {
	s := newSite(t, mock.Options{GrantMakesMember: true})
	afterGrant := func(a mock.Actor) string {
		return block("resource", "domain_member", `domain_id = "sales"`, actorArguments(a), "depends_on = ["+aGrant+"]")
	}
	s.AddMember("sales", ana)
	s.applyFails(grant(ana, list), afterGrant(ana)).Has("Already exists")

	// The grant of an earlier run counts as someone else's doing.
	s.apply(grant(bo, list))
	out := s.applyFails(grant(bo, list), afterGrant(bo)).Has("Already exists")
	s.apply(grant(bo, list), afterGrant(bo), pasted(t, out)).Has("1 imported")

	// Side by side, either may come first.
	s.apply(grant(team, list), member(team)).Has("2 added, 0 changed, 2 destroyed")
	tftest.Equal(t, "the members", s.Members("sales"), []mock.Actor{team, ana})
	s.apply()
	tftest.Equal(t, "the members", s.Members("sales"), []mock.Actor{ana})
}

func TestUnreadableDomainIsLeftOutWithAWarning(t *testing.T) {
	s := newSite(t, mock.Options{UnreadableEntries: true})
	s.Inject(mock.Fault{Match: "domain=" + mock.RestrictedDomain, Status: 403})
	s.apply(block("data", "domains"), `output "ids" { value = data.iomete_domains.it.domains[*].id }`).
		Has("Warning: Some entries are left out", mock.UnmigratedDomain, mock.RestrictedDomain)
	tftest.Equal(t, "the domains", s.OutputJSON("ids"), `["sales"]`)
	s.planFails(block("data", "domain", fmt.Sprintf("id = %q", mock.UnmigratedDomain))).Has("migration job")

	// A passing fault is no reason to leave a domain out.
	s.Inject(mock.Fault{Match: "domain=sales", Status: 503})
	s.planFails(block("data", "domains")).Has("IOMETE failed to answer")
}
