package provider_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const (
	destroysCreated = "Error: One block destroys what another creates"
	nameTakenOver   = "Error: A name passes between data policies"
)

func TestRenamingWithoutMovedFailsThePlan(t *testing.T) {
	eachKind(t, canComeBack, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("a"))
		out := s.applyFails(k.as("b")).Has(destroysCreated)
		s.wrote()
		s.apply(k.as("b"), printedBlock(t, out, "moved", "OLD", "a", "NEW", "b")).Has("0 added, 0 changed, 0 destroyed").Lacks("Warning")
		tftest.Equal(t, "whether it exists", k.exists(s.Server), true)
	})
}

// countedTeam has a member for each name, and a grant that refers to it.
func countedTeam(bundleID string, names []string) string {
	const each = "count = length(local.names)"
	return joinLines(fmt.Sprintf(`locals { names = split(" ", %q) }`, strings.Join(names, " ")),
		block("resource", "domain_member", each, inSales, `actor_type = "USER"`, "actor_id = local.names[count.index]"),
		block("resource", "bundle_permission", each, fmt.Sprintf("bundle_id = %q", bundleID), `actor_type = "USER"`,
			"actor_id = iomete_domain_member.it[count.index].actor_id", "permissions = "+list))
}

func (s *guardSite) addUsers(n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprintf("u%02d", i))
		s.AddUser(names[i])
	}
	return names
}

func (s *guardSite) hasTeam(names []string) {
	s.t.Helper()
	var members []mock.Actor
	want := grants{}
	for _, name := range names {
		members, want[mock.User(name)] = append(members, mock.User(name)), listSecrets
	}
	s.holds(want)
	tftest.Equal(s.t, "the members", s.Members("sales"), members)
}

func TestMovingATeamIntoAModuleTakesNothingAway(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	names := s.addUsers(10)
	s.apply(countedTeam(s.bundle, names))
	if err := os.Mkdir(filepath.Join(s.Dir, "team"), 0o700); err != nil {
		t.Fatal(err)
	}
	s.Write("team/main.tf", joinLines(tftest.Header, countedTeam(s.bundle, names)))
	config := []string{`module "team" { source = "./team" }`}
	s.do(0, config, "get")
	s.do(1, config, "apply", "-auto-approve", "-parallelism=1").Has(destroysCreated)
	s.wrote()
	for _, address := range []string{"iomete_domain_member.it", aGrant} {
		config = append(config, fmt.Sprintf("moved {\n from = %[1]s\n to = module.team.%[1]s\n}", address))
	}
	s.apply(config...).Has("0 added, 0 changed, 0 destroyed")
	s.hasTeam(names)
}

func TestShiftingCountIndexesKeepWorking(t *testing.T) {
	t.Parallel()
	for _, parallelism := range []string{"-parallelism=1", "-parallelism=10", "-parallelism=50"} {
		t.Run(parallelism, func(t *testing.T) {
			s := newGuardSite(t, mock.Options{})
			all := s.addUsers(15)
			// With three new instances, Terraform all but surely starts one before the deletion that makes way for it.
			for _, names := range [][]string{all[3:], all, all[1:]} {
				s.do(0, []string{countedTeam(s.bundle, names)}, "apply", "-auto-approve", parallelism)
				s.hasTeam(names)
			}
		})
	}
}

func TestShiftingCountIndexesOfBundlesAndGroupMembers(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	s.AddGroups("auditors")
	const each, name = "count = length(local.names)", "local.names[count.index]"
	for _, names := range [][]string{{"bo", "lead"}, {"ana", "bo", "lead"}, {"bo", "lead"}} {
		s.do(0, []string{
			fmt.Sprintf(`locals { names = split(" ", %q) }`, strings.Join(names, " ")),
			block("resource", "bundle", each, inSales, "name = "+name, ownedBy(leads)),
			block("resource", "bundle_policy", each, "bundle_id = iomete_bundle.it[count.index].id", users(`ana = { COMPUTE = ["VIEW"] }`),
				"depends_on = [iomete_group_member.it]"),
			block("resource", "group_member", each, `group = "auditors"`, "username = "+name),
		}, "apply", "-auto-approve", "-parallelism=1")
		for _, name := range names {
			tftest.Equal(t, "the grants on "+name, s.Grants(bundleNamed(s.Server, "sales", name).ID), grants{ana: {"COMPUTE": {"VIEW"}}})
		}
		tftest.Equal(t, "the group", s.GroupMembers("auditors"), names)
	}
}

// Another provider's block is destroyed first here, and passes nothing on. So the new instance often takes the
// only slot before the deletion that makes way for it, and cannot know that the deletion will come.
func TestNewInstanceThatTakesTheOnlySlotLosesNobody(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	members := func(names string) string {
		return joinLines("locals { names = "+names+" }", `resource "terraform_data" "it" { triggers_replace = iomete_domain_member.it[*].id }`,
			block("resource", "domain_member", "count = length(local.names)", inSales, `actor_type = "USER"`, "actor_id = local.names[count.index]"))
	}
	s.apply(members(`["bo", "lead"]`))
	shifted := members(`["ana", "bo", "lead"]`)
	s.Write("main.tf", shifted)
	printed, err := s.Command("apply", "-auto-approve", "-parallelism=1").CombinedOutput()
	tftest.Equal(t, "the members", s.Members("sales"), []mock.Actor{ana, bo, lead})
	if err != nil {
		out := tftest.Text(t, string(printed)).Has("Already exists")
		s.apply(shifted, printedBlock(t, out, "import", "NAME", "it[2]"))
		s.wrote()
	}
	s.PlanIsEmpty()
}

func TestDeletionSparesWhatAnotherBlockFailedToCreate(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	const createdFirst = "lifecycle { create_before_destroy = true }"
	members := func(names, more string) string {
		return block("resource", "domain_member", "count = 2", inSales, `actor_type = "USER"`, "actor_id = "+names+"[count.index]", more)
	}
	s.apply(members(`["bo", "lead"]`, createdFirst))
	s.Write("main.tf", members(`["ana", "bo"]`, createdFirst))
	// With one slot, both creations come before the deletion of "bo", which waits for the first of them.
	s.Exit(1, "apply", "-auto-approve", "-parallelism=1").Has("Already exists", "stays on IOMETE")
	tftest.Equal(t, "the members", s.Members("sales"), []mock.Actor{ana, bo, lead})

	// The instance still holds "lead", so Terraform would ignore an import block. Troubleshooting gives these steps.
	out := s.applyFails(members(`["ana", "bo"]`, "")).Has("Already exists")
	s.apply(members(`["ana", "bo"]`, ""), printedBlock(t, out, "import", "NAME", "it[1]")).Has("1 imported, 0 added, 0 changed, 0 destroyed")
	tftest.Equal(t, "the members in the end", s.Members("sales"), []mock.Actor{ana, bo})
}

func denyPolicies(each, name string) string {
	return block("resource", "data_access_policy", each, "name = "+name,
		`resources = [{ databases = ["sales.${`+name+`}"] }]`, `deny = [{ users = ["ana"], accesses = ["SELECT"] }]`)
}

func TestShiftingCountedDenyPoliciesFailsThePlan(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	counted := func(names string) []string {
		return []string{fmt.Sprintf(`locals { names = split(" ", %q) }`, names), denyPolicies("count = length(local.names)", "local.names[count.index]")}
	}
	s.apply(counted("a b c d e f")...)
	for _, names := range []string{"b c d e f", "z a b c d e f", "a b c d e z f", "a b c d f", "b a c d e f"} {
		s.applyFails(counted(names)...).Has(nameTakenOver)
		s.wrote()
	}

	out := s.planFails(counted("b c d e f")...)
	config := []string{denyPolicies(`for_each = toset(["b", "c", "d", "e", "f"])`, "each.key")}
	for i, name := range strings.Fields("a b c d e f") {
		config = append(config, printedBlock(t, out, "moved", "OLD", fmt.Sprintf("it[%d]", i), "NEW", fmt.Sprintf("it[%q]", name)))
	}
	s.apply(config...)
	s.wrote("DELETE")
	var left []string
	for _, p := range s.Policies() {
		left = append(left, p.Name)
	}
	tftest.Equal(t, "the policies", slices.Sorted(slices.Values(left)), strings.Fields("b c d e f"))
}

func TestNewPolicyTakesTheNameThatAnotherFrees(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	named := func(label, name, database, more string) string {
		return fmt.Sprintf("resource \"iomete_data_access_policy\" %q {\n name = %q\n resources = [{ databases = [%q] }]\n"+
			" deny = [{ users = [\"ana\"], accesses = [\"SELECT\"] }]\n%s\n}", label, name, database, more)
	}
	s.apply(named("old", "sales", "sales.orders", ""))
	id := dataPolicyNamed(s.Server, "sales").ID
	s.do(0, []string{named("old", "sales-2025", "sales.orders", ""), named("new", "sales", "sales.leads", "depends_on = [iomete_data_access_policy.old]")},
		"apply", "-auto-approve", "-parallelism=1")
	s.wrote("PUT", "POST")
	tftest.Equal(t, "the renamed policy", dataPolicyNamed(s.Server, "sales-2025").ID, id)

	s.applyFails(named("old", "sales", "sales.orders", ""), named("new", "sales-2025", "sales.leads", "")).Has(nameTakenOver, "swap their names")
	s.wrote()
	s.apply(named("old", "spare", "sales.orders", ""), named("new", "sales", "sales.leads", ""))
	s.apply(named("old", "spare", "sales.orders", ""), named("new", "sales-2025", "sales.leads", ""))
	tftest.Equal(t, "the policy that gave up its name", dataPolicyNamed(s.Server, "spare").ID, id)
}
