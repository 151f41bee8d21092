package provider_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// The forms that the file may take are tested in package teams.

func TestDecodeTeamsExample(t *testing.T) {
	s := newExample(t, "functions/decode_teams", "function.tf")
	s.Run("apply", "-auto-approve")
	tftest.Equal(t, "the users", s.OutputJSON("users"), `{"007":["VIEW_DATA_CATALOG"]}`)
}

func TestTeamsModuleFailsThePlanOnAMistake(t *testing.T) {
	s := newTeamsModule(t, mock.Options{})
	const crew = "sales:\n  owner: auditors\n  managed_groups:\n    crew: [analyst]\n"
	s.applyTeams(crew)
	s.ForgetRequests()
	for yaml, message := range map[string]string{
		crew + "    crew: [engineer]\n":                           "line 5, at sales.managed_groups.crew: This key is also on line 4.",
		strings.Replace(crew, "analyst", "analyts", 1):            `Error: No such user or group`, //nolint:misspell // The mistake under test.
		crew + "  catalogs: {finance: {users: {analyst: SELCT}}}": `"SELCT" is not an access. Did you mean "SELECT"?`,
	} {
		s.Write("teams.yaml", yaml)
		s.Exit(1, "apply", "-auto-approve").Has(message)
	}
	s.wrote()
	tftest.Equal(t, "the group", s.GroupMembers("crew"), []string{"analyst"})
}

func TestTeamsModuleTakesLooseFormsAndANewOwner(t *testing.T) {
	s := newTeamsModule(t, mock.Options{})
	s.AddUsers("007", "no")
	s.applyTeams(`
sales:
  owner: crew
  managed_groups:
    crew: [007, no, no]
    empty:
  groups: [auditors]
  users:
  namespaces: finance-compute
  catalogs: [finance]
`).Lacks("Warning")
	tftest.Equal(t, "the owner", s.Bundle(s.bundleNamed("sales", "sales")).Owner, mock.Group("crew"))
	tftest.Equal(t, "the group", s.GroupMembers("crew"), []string{"007", "no"})
	tftest.Equal(t, "the namespace's grants", s.Grants(s.NamespaceBundle("sales", "finance-compute", mock.DefaultPlane)), grants{auditors: use})
	tftest.Equal(t, "the catalogs", s.DomainCatalogs("sales"), []string{"finance"})
	s.PlanIsEmpty()
}

func TestTeamsModuleTellsSimilarCatalogsApart(t *testing.T) {
	s := newTeamsModule(t, mock.Options{})
	s.AddCatalogs("sales_eu", "sales-eu")
	const first = "eu:\n  owner: auditors\n  catalogs:\n    sales_eu: {users: {analyst: SELECT}}\n"
	s.applyTeams(first)
	s.applyTeams(first + "    sales-eu: {users: {engineer: SELECT}}\n").Has("2 added, 0 changed, 0 destroyed")
	tftest.Equal(t, "the first policy's data", s.dataPolicyNamed("eu-sales-eu").Resources[0].Databases, []string{"sales_eu.*"})
	tftest.Equal(t, "who may read each", slices.DeleteFunc(s.allowed(), func(line string) bool { return !strings.Contains(line, "sales") }),
		[]string{"[sales-eu.*] SELECT engineer", "[sales_eu.*] SELECT analyst"})
}

func TestTeamsModulePlansOneChangeForOneGroup(t *testing.T) {
	s := newTeamsModule(t, mock.Options{})
	const sales = "sales:\n  owner: auditors\n  catalogs:\n    finance:\n      users: {etl-bot: INSERT}\n      groups:\n        Data Engineers: ALL\n"
	s.applyTeams(sales)
	// One access that someone has, one whose rule comes before the others, and one whose rule comes after them.
	for _, access := range []string{"ALL", "SELECT", "UPDATE"} {
		s.Write("teams.yaml", sales+"        auditors: "+access)
		plan := s.Run("plan").Has("0 to add, 1 to change", fmt.Sprintf(`+ "sales/finance: the group auditors" = %q`, access))
		changed := regexp.MustCompile(`(?m)^ +[-+] "[^":]*",$`).FindAllString(plan.Text, -1)
		changed = slices.DeleteFunc(changed, func(line string) bool { return strings.HasSuffix(line, `+ "`+access+`",`) })
		tftest.Equal(t, "the names that change, in "+plan.Text, strings.Fields(strings.Join(changed, " ")), []string{"+", `"auditors",`})
	}
}

// allowed lists what the allow rules on the server give, one access and one name to a line.
func (s *site) allowed() (lines []string) {
	for _, policy := range s.Policies() {
		for _, rule := range policy.Allow {
			for _, name := range slices.Concat(rule.Users, rule.Groups) {
				for _, access := range rule.Accesses {
					lines = append(lines, fmt.Sprint(policy.Resources[0].Databases, " ", access, " ", name))
				}
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func TestTeamsModuleTakesOverFromEarlierVersions(t *testing.T) {
	// The only writes regroup the rules of the two data policies by access.
	for version, writes := range map[string][]string{"0.1.0": nil, "0.2.0": {"PUT", "PUT"}} {
		t.Run(version, func(t *testing.T) {
			s := newTeamsModule(t, mock.Options{})
			s.Write("main.tf", readFile("testdata/teams-"+version, "main.tf"))
			s.applyTeams(readFile("testdata/teams-"+version, "teams.yaml"))
			before := s.allowed()

			s.Write("main.tf", readFile(examples, teamsExample, "main.tf"))
			s.ForgetRequests()
			s.Run("apply", "-auto-approve").Has(fmt.Sprintf("0 added, %d changed, 0 destroyed", len(writes))).Lacks("Warning")
			s.wrote(writes...)
			s.requested("^PUT .*/access/policy/", len(writes))
			tftest.Equal(t, "the access to data", s.allowed(), before)
		})
	}
}
