package provider_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func onBundle(config, reference string) string {
	return strings.Replace(config, "local.bundle", reference, 1)
}

func TestBundleIDThatIsADomainsIDOrABundlesName(t *testing.T) {
	t.Parallel()
	const view = `{ COMPUTE = ["VIEW"] }`
	for name, config := range map[string]string{"grant": grant(ana, view), "policy": policy(users("ana = " + view))} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			jobs := s.AddBundle("sales", "nightly-jobs", leads)
			s.apply(config)
			s.applyFails(onBundle(config, `"00000000-0000-4000-8000-000000000000"`)).Has("would destroy the present object first")
			s.planFails(domain(leads), onBundle(config, aDomain+".id")).Has("Not a bundle id", "iomete_domain.NAME.bundle_id")
			s.planFails(bundle("new", leads), onBundle(config, aBundle+".name")).Has("Not a bundle id", "iomete_bundle.NAME.id")
			out := s.applyFails(onBundle(config, `"sales"`)).Has("Not a bundle id", "is the id of a domain")
			s.wrote()
			s.plan(onBundle(config, "data.iomete_bundle.it.id"), printedBlock(t, out, "data", "NAME", "it")).Has("No changes")

			out = s.applyFails(onBundle(config, `"nightly-jobs"`)).Has("Not a bundle id", "is the name of a bundle")
			s.apply(onBundle(config, "data.iomete_bundle.it.id"), printedBlock(t, out, "data", "NAME", "it", "DOMAIN", "sales"))
			tftest.Equal(t, "the grants", s.Grants(jobs), grants{ana: {"COMPUTE": {"VIEW"}}})

			s.ArchiveBundle(jobs)
			s.plan(onBundle(config, fmt.Sprintf("%q", jobs))).Has("1 to add", "Warning: Not found")
			s.Run("destroy", "-auto-approve")
			s.stateIsEmpty()
		})
	}
}

func TestReplacementIntoADomainThatDoesNotExistFailsThePlan(t *testing.T) {
	eachKind(t, func(k kind) bool { return strings.Contains(k.arguments, inSales) }, func(_ *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		s.applyFails(strings.Replace(k.as("it"), inSales, `domain_id = "sails"`, 1)).Has(`there is no domain "sails"`)
		s.wrote()
	})
}

func TestRenamingABundleWarnsThatItsGrantsGoFirst(t *testing.T) {
	s := newSite(t, mock.Options{})
	onIt := onBundle(grant(ana, `{ COMPUTE = ["VIEW"] }`), aBundle+".id")
	s.apply(bundle("jobs", leads), onIt).Lacks("Warning")
	s.plan(bundle("tasks", leads), onIt).Has("Warning: Access will lapse", "revokes its grants first").Lacks("similar warning")

	second := strings.NewReplacer(`"it"`, `"second"`, ".it.", ".second.").Replace(joinLines(bundle("tasks", leads), onIt))
	s.apply(bundle("jobs", leads), onIt, second).Lacks("Warning")
	s.apply(second).Lacks("Warning")
	tftest.Equal(t, "the grants", s.Grants(bundleNamed(s.Server, "sales", "tasks").ID), grants{ana: {"COMPUTE": {"VIEW"}}})
}

func TestModuleWithDependsOnWarnsOfTheLapse(t *testing.T) {
	s := newSite(t, mock.Options{})
	if err := os.Mkdir(filepath.Join(s.Dir, "team"), 0o700); err != nil {
		t.Fatal(err)
	}
	s.Write("team/main.tf", joinLines(tftest.Header, lookUpSales, onBundle(grant(ana, list), "data.iomete_bundle.sales.id")))
	config := func(version int) []string {
		return []string{
			fmt.Sprintf(`resource "terraform_data" "it" { input = %d }`, version),
			"module \"team\" {\n source = \"./team\"\n depends_on = [terraform_data.it]\n}",
		}
	}
	s.do(0, config(1), "get")
	s.apply(config(1)...).Lacks("Warning")
	s.plan(config(2)...).Has("Warning: Access will lapse", "bundle_id is not known until the apply", "depends_on")

	s.Run("apply", "-auto-approve", "-target=terraform_data.it")
	s.apply(config(2)...).Has("No changes")
	s.holds(grants{ana: listSecrets})
}

func TestNewNameWithAControlCharacterFailsThePlan(t *testing.T) {
	eachKind(t, anyKind, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		broken := strings.NewReplacer(`"ana"`, `"ana\r"`, "ana =", `"ana\r" =`, `"leads" }`, `"leads\r" }`, `"compute"`, `"compute\r"`,
			`catalog = "sales"`, `catalog = "sales\r"`, `"On Call"`, `"On Call\r"`).Replace(k.as("it"))
		s.applyFails(broken).Has("Error: Control character in a name", `\r"`)
		s.wrote()
		tftest.Equal(t, "whether it exists", k.exists(s.Server), true)
	})
}

func TestNamesFromAWindowsFile(t *testing.T) {
	s := newSite(t, mock.Options{})
	config := func(names string) string {
		return block("resource", "bundle_permission", "for_each = toset("+names+")", "bundle_id = local.bundle",
			`actor_type = "USER"`, "actor_id = each.key", "permissions = "+list)
	}
	careless := config(`split("\n", file("names.txt"))`)
	s.Write("names.txt", "ana\nbo")
	s.apply(careless)
	s.Write("names.txt", "\uFEFFana\r\nbo\r\nlead")
	out := s.applyFails(careless).Has("Windows line ends")
	s.wrote()
	s.apply(config(regexp.MustCompile(`compact\(.*`).FindString(out.Text))).Has("1 added, 0 changed, 0 destroyed")
	s.holds(grants{ana: listSecrets, bo: listSecrets, lead: listSecrets})
}

func TestSpaceAtEitherEndIsCalledOut(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.plan(grant(mock.User("ana "), list), bundle(" jobs", leads)).
		Has(`no user "ana ". The name has a space at its start or end`, `Warning: Space at the end of a name: " jobs"`)
}

func TestEachMissingNameCanBeRead(t *testing.T) {
	s := newSite(t, mock.Options{})
	var names []string
	for i := range 13 {
		names = append(names, fmt.Sprintf(`IOMETE has no user "u%d"`, i))
	}
	s.plan(manyGrants(13)).Has(names...).Lacks("similar warning")
	s.plan(policy(manyUsers(13, list))).Has(names...).Lacks("similar warning")
}

func TestHintForAMissingNameFits(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.plan(policy(users(`"ana@example.com" = `+list, `"Data Team" = `+list, "nobody = "+list),
		`groups = { "data team" = `+list+`, bo = `+list+`, laeds = `+list+`, leadz = `+list+`, chiefs = `+list+` }`)).Has(
		`user "ana@example.com". That looks like an e-mail address`,
		`user "data team". There is a group "Data Team". If you mean that, give it as a GROUP`,
		`user "nobody". Check the spelling of the username`,
		`group "data team". Group names are exact, and there is one spelled "Data Team"`,
		`group "bo". There is a user of that name`,
		`group "leadz". Did you mean "leads"?`,
		`group "laeds". Did you mean "leads"?`,
		`group "chiefs". Check the spelling`,
	)
}

func TestRequireExistingActors(t *testing.T) {
	eachKind(t, func(k kind) bool { return regexp.MustCompile(`ana|owner`).MatchString(k.arguments) }, func(_ *testing.T, s *guardSite, k kind) {
		s.as(mock.Admin, "require_existing_actors = true")
		s.applyFails(strings.NewReplacer("ana", "ghost", `"leads" }`, `"ghost" }`).Replace(k.as("it"))).Has("Error: No such user or group", `"ghost"`)
		s.wrote()
	})
}

func TestRequireExistingActorsAcceptsOnlyWhatItCanConfirm(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.as(mock.Admin, "require_existing_actors = true")
	s.Inject(mock.Fault{Match: "/users", Status: 500})
	s.planFails(grant(ana, list)).Has("a name that cannot be checked")
	s.Heal()

	onCall := strings.Replace(grant(mock.Group("x"), list), `"x"`, "iomete_group.it.name", 1)
	s.apply(block("resource", "group", `name = "On Call"`), onCall).Lacks("Warning")
	s.holds(grants{mock.Group("On Call"): listSecrets})
}

func TestSuggestionsAreNeverFarFetched(t *testing.T) {
	s := newSite(t, mock.Options{})
	const wrong = `{ SPARK_JOB = ["EXECUTE"], COMPUTE = ["CREATE_COMPUTE"], DOMAIN = ["*"] }`
	for _, config := range []string{grant(ana, wrong), policy(users("ana = " + wrong))} {
		s.planFails(config).Lacks("Did you mean").Has(
			`"EXECUTE" on "SPARK_JOB". Its permissions are DELETE, RUN, UPDATE, VIEW. EXECUTE is a permission on COMPUTE.`,
			"CREATE_COMPUTE is a permission on DOMAIN.", `"*" on "DOMAIN". Its permissions are CREATE_COMPUTE,`)
	}
}

func TestAssetTypesAreChecked(t *testing.T) {
	s := newSite(t, mock.Options{})
	jobs := fmt.Sprintf("%q", s.AddBundle("sales", "jobs", leads))
	for _, granting := range []func(string) string{
		func(p string) string { return grant(ana, p) }, func(p string) string { return policy(users("ana = " + p)) },
	} {
		s.planFails(granting(`{ domain = ["LIST_SECRETS"], SPARK_JOBS = ["RUN"] }`)).
			Has(`asset type "domain". Did you mean "DOMAIN"?`, `asset type "SPARK_JOBS". Did you mean "SPARK_JOB"?`)
		s.plan(granting(`{ STORAGE_CONFIG = ["VIEW"] }`)).Has("Warning: Permission names not checked")
		s.plan(onBundle(granting(list), jobs)).Has("Warning: Permissions without effect", "is a resource bundle")
	}
}

func TestRevokedNameThatTheCatalogLacksMustBeDeleted(t *testing.T) {
	eachKind(t, func(k kind) bool { return strings.HasPrefix(k.name, "bundle_p") }, func(_ *testing.T, s *guardSite, k kind) {
		holding := func(names string) string { return strings.Replace(k.as("it"), list, "{ SPARK_JOB = ["+names+"] }", 1) }
		s.apply(holding(`"RUN"`))
		s.SetGrant(s.bundle, ana, perms{"SPARK_JOB": {"CONSUME", "RUN"}})
		s.apply(holding(`"CONSUME", "RUN"`)).Has("No changes")

		s.SetGrant(s.bundle, ana, perms{"SPARK_JOB": {"RUN"}})
		s.planFails(holding(`"CONSUME", "RUN"`)).Has("it cannot be granted again. Delete it").Lacks("Did you mean", "validate_permissions")
		s.apply(holding(`"RUN"`)).Has("No changes")
	})
}

func TestReplacementWarnsAsACreationDoes(t *testing.T) {
	eachKind(t, func(k kind) bool { return strings.Contains(k.arguments, `_id = "ana"`) }, func(_ *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		s.plan(strings.Replace(k.as("it"), `"ana"`, `"anna"`, 1)).Has("must be replaced", `Warning: No such user or group: user "anna"`)
	})
}
