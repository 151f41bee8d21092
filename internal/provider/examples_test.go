package provider_test

import (
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

const examples = "../../examples/"

var analysts, auditors, engineers, bot = mock.Group("analysts-group"), mock.Group("auditors"), mock.Group("Data Engineers"), mock.User("etl-bot")

func readFile(path ...string) string {
	return string(must(os.ReadFile(filepath.Join(path...)))) //nolint:gosec // The project's own files.
}

// newExample returns a site with the sample data and with files of an example, unedited.
// As in the docs, the settings come from the environment, so it runs the real binary.
func newExample(t *testing.T, dir string, files ...string) *site {
	t.Helper()
	t.Parallel()
	s := &site{Server: mock.New(mock.Options{}), Workspace: tftest.Installed(t), t: t}
	s.AddSample()
	server := httptest.NewServer(s.Server)
	t.Cleanup(server.Close)
	s.Env = append(s.Env, rest.EnvHost+"="+server.URL, rest.EnvToken+"="+mock.Token(mock.Admin))
	for _, name := range files {
		s.Write(name, readFile(examples, dir, name))
	}
	if !slices.Contains(files, "main.tf") {
		s.Write("provider.tf", readFile(examples, "provider/provider.tf"))
	}
	s.Run("init")
	return s
}

// bundleNamed finds a bundle. In the mock, a domain's own has the domain's name.
func (s *site) bundleNamed(domain, name string) string {
	s.t.Helper()
	for _, b := range s.Bundles(domain) {
		if b.Name == name {
			return b.ID
		}
	}
	s.t.Fatalf("no bundle %s in %s", name, domain)
	return ""
}

func (s *site) bundleHolds(domain, name string, want grants) {
	s.t.Helper()
	tftest.Equal(s.t, "the grants on "+name, s.Grants(s.bundleNamed(domain, name)), want)
}

// eachExample runs check on every folder of a kind, so that a new one cannot go untested.
func eachExample[T any](t *testing.T, kind string, cases map[string]T, check func(t *testing.T, dir string, c T)) {
	t.Helper()
	t.Parallel()
	for _, entry := range must(os.ReadDir(examples + kind)) {
		t.Run(entry.Name(), func(t *testing.T) {
			c, covered := cases[entry.Name()]
			if !covered {
				t.Fatal("this example has no test")
			}
			check(t, kind+"/"+entry.Name(), c)
		})
	}
}

func TestDataSourceExamples(t *testing.T) {
	eachExample(t, "data-sources", map[string][2]string{
		"iomete_access":                {"viewers_of_secrets", `["engineer"]`},
		"iomete_available_permissions": {"about_secrets", `["LIST_SECRETS","MANAGE_SECRETS","VIEW_SECRETS"]`},
		"iomete_bundle":                {"owner_of_jobs", `"Data Engineers"`},
		"iomete_bundle_members":        {"users_with_direct_grants", `["etl-bot"]`},
		"iomete_bundles":               {"namespaces", `["analytics-compute"]`},
		"iomete_data_access":           {"readers", `["analyst","engineer","etl-bot"]`},
		"iomete_domain_members":        {"member_groups", `["Data Engineers","analysts-group"]`},
		"iomete_group":                 {"engineers", `["engineer"]`},
		"iomete_user":                  {"groups", `["analysts-group"]`},
		"iomete_current_user":          {"username", `"admin"`},
		"iomete_domain":                {"owner", `"Data Engineers"`},
		"iomete_domains":               {"owners", `{"analytics":"Data Engineers"}`},
		"iomete_effective_access":      {"granted_through", `["analysts-group"]`},
		"iomete_modules":               {"ready", `true`},
	}, func(t *testing.T, dir string, output [2]string) {
		s := newExample(t, dir, "data-source.tf")
		s.Run("apply", "-auto-approve").Lacks("Warning")
		tftest.Equal(t, output[0], s.OutputJSON(output[0]), output[1])
		s.wrote()
	})
}

func TestCheckBlockExampleNoticesAGrant(t *testing.T) {
	s := newExample(t, "data-sources/iomete_effective_access", "data-source.tf")
	s.SetGrant(s.bundleNamed("analytics", "analytics"), analysts, perms{"DOMAIN": {"VIEW_SECRETS"}})
	s.Run("plan").Has("The analyst can read secrets", "analysts-group")
}

func TestResourceExamples(t *testing.T) {
	// Each checks the server, and returns the id that the server issued, which the import examples need.
	eachExample(t, "resources", map[string]func(*site) string{
		"iomete_domain": func(s *site) string {
			tftest.Equal(s.t, "the owner", s.Bundle(s.bundleNamed("marketing-dept", "marketing-dept")).Owner, mock.Group("marketing-leads-group"))
			return ""
		},
		"iomete_domain_member": func(s *site) string {
			tftest.Equal(s.t, "the members", s.Members("analytics"), []mock.Actor{engineers, analysts, auditors, bot})
			return ""
		},
		"iomete_bundle": func(s *site) string { return s.bundleNamed("analytics", "reporting") },
		"iomete_bundle_permission": func(s *site) string {
			id := s.bundleNamed("analytics", "nightly-jobs")
			tftest.Equal(s.t, "the grant", s.Grants(id)[auditors], perms{"COMPUTE": {"VIEW"}, "SPARK_JOB": {"VIEW"}})
			return id
		},
		"iomete_bundle_policy": func(s *site) string {
			s.bundleHolds("analytics", "reporting", grants{bot: {"SPARK_JOB": {"RUN", "VIEW"}}, analysts: {"COMPUTE": {"CONSUME", "VIEW"}}})
			return s.bundleNamed("analytics", "reporting")
		},
		"iomete_domain_namespace": func(s *site) string {
			bundle := s.NamespaceBundle("analytics", "finance-compute", mock.DefaultPlane)
			tftest.Equal(s.t, "the grants", s.Grants(bundle), grants{engineers: use})
			return ""
		},
		"iomete_domain_catalog": func(s *site) string {
			tftest.Equal(s.t, "the catalogs", s.DomainCatalogs("analytics"), []string{"analytics", "finance"})
			return ""
		},
		"iomete_group": func(s *site) string {
			group, _ := s.GroupInfo("data-scientists")
			tftest.Equal(s.t, "the description", group.Description, "Builds and trains models")
			return ""
		},
		"iomete_group_member": func(s *site) string {
			tftest.Equal(s.t, "the members", s.GroupMembers("auditors"), []string{"analyst"})
			return ""
		},
		"iomete_data_access_policy": func(s *site) string {
			policy := s.dataPolicyNamed("invoices-read")
			tftest.Equal(s.t, "the columns' inclusion", policy.Resources[0].ColumnsInclusion, "EXCLUDE")
			return fmt.Sprint(policy.ID)
		},
		"iomete_data_mask_policy": func(s *site) string {
			policy := s.PoliciesOf(mock.MaskPolicy)[1]
			tftest.Equal(s.t, "the custom mask", policy.Rules[1].Expression, "concat(left({col}, 6), '******')")
			return fmt.Sprint(policy.ID)
		},
		"iomete_row_filter_policy": func(s *site) string {
			policy := s.PoliciesOf(mock.FilterPolicy)[1]
			tftest.Equal(s.t, "the filters", []string{policy.Rules[0].Filter, policy.Rules[1].Filter}, []string{"", "region = 'EU'"})
			return fmt.Sprint(policy.ID)
		},
	}, func(t *testing.T, dir string, check func(*site) string) {
		s := newExample(t, dir, "resource.tf")
		s.Run("apply", "-auto-approve").Lacks("Warning")
		id := check(s)
		withID := strings.NewReplacer("7f2a8b3c-1234-5678-abcd-ef9012345678", id, "42", id)
		s.ForgetRequests()

		command := regexp.MustCompile(`terraform import (\S+) '(.*)'`).FindStringSubmatch(withID.Replace(readFile(examples, dir, "import.sh")))
		s.Run("state", "rm", command[1])
		blocks := []string{"import-by-string-id.tf"}
		if tftest.HasIdentity(t) {
			blocks = append(blocks, "import-by-identity.tf")
		}
		for _, name := range blocks {
			s.Write("import.tf", withID.Replace(readFile(examples, dir, name)))
			s.Run("plan").Has("1 to import, 0 to add", "0 to destroy")
		}
		s.Write("import.tf", "")
		s.Run("import", command[1], command[2])
		s.stateHas(command[1], "id", `"`+command[2]+`"`)
		s.wrote()
	})
}

func TestMainExample(t *testing.T) {
	s := newExample(t, "marketing", "main.tf")
	s.Run("apply", "-auto-approve").Lacks("Warning")
	s.bundleHolds("marketing-dept", "marketing-dept", grants{analysts: {"DOMAIN": {"CREATE_COMPUTE", "CREATE_SPARK_JOB"}}})
	tftest.Equal(t, "the members", s.Members("marketing-dept"), []mock.Actor{analysts})
}
