package provider_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/provider"
)

const teamsExample = "guides/teams"

var (
	use               = perms{"NAMESPACE": {"USE"}}
	marketingAnalysts = mock.Group("marketing-analysts")
)

// newTeamsModule returns a site with the sample data and the guide's module.
func newTeamsModule(t *testing.T, opts mock.Options) *site {
	t.Helper()
	t.Parallel()
	s := &site{Server: mock.New(opts), Workspace: tftest.Attached(t, provider.NewImpatient()), t: t}
	s.AddSample()
	server := httptest.NewServer(s.Server)
	t.Cleanup(server.Close)
	s.url = server.URL
	s.as(mock.Admin)
	// The module has a provider block of its own, to which the address and the token are added.
	s.Write("provider_override.tf", s.Read("provider.tf"))
	s.Write("provider.tf", "")
	s.Write("main.tf", readFile(examples, teamsExample, "main.tf"))
	s.Write("teams.yaml", readFile(examples, teamsExample, "teams.yaml"))
	return s
}

func (s *site) applyTeams(yaml string) tftest.Output {
	s.t.Helper()
	s.Write("teams.yaml", yaml)
	return s.Run("apply", "-auto-approve")
}

// financeEntry is the second of the example's two teams.
func financeEntry() string {
	yaml := readFile(examples, teamsExample, "teams.yaml")
	return yaml[strings.Index(yaml, "\nfinance:"):]
}

func (s *site) marketingCanWork() {
	s.t.Helper()
	tftest.Equal(s.t, "the group", s.GroupMembers(marketingAnalysts.ID), []string{"analyst", "marketing.lead"})
	tftest.Equal(s.t, "the members", s.Members("marketing"), []mock.Actor{engineers, bot, marketingAnalysts})
	s.bundleHolds("marketing", "marketing", grants{
		marketingAnalysts: {"DOMAIN": {"CREATE_COMPUTE", "VIEW_DATA_CATALOG"}},
		engineers:         {"DOMAIN": {"CREATE_SPARK_JOB", "LIST_SECRETS"}},
		bot:               {"DOMAIN": {"CREATE_SPARK_JOB"}},
	})
	namespace := s.NamespaceBundle("marketing", "marketing-compute", mock.DefaultPlane)
	tftest.Equal(s.t, "the namespace's grants", s.Grants(namespace), grants{marketingAnalysts: use, engineers: use, bot: use})
	tftest.Equal(s.t, "the catalogs", s.DomainCatalogs("marketing"), []string{"marketing"})
	policy := s.dataPolicyNamed("marketing-marketing")
	tftest.Equal(s.t, "the policy's data", policy.Resources[0].Databases, []string{"marketing.*"})
	tftest.Equal(s.t, "the policy's rules", policy.Allow, []mock.PolicyItem{
		{Users: []string{bot.ID}, Groups: []string{marketingAnalysts.ID}, Accesses: []string{"SELECT"}},
		{Users: []string{bot.ID}, Accesses: []string{"INSERT"}},
		{Groups: []string{engineers.ID}, Accesses: []string{"ALL"}},
	})
	tftest.Equal(s.t, "the masks and row filters", s.limitsOnMarketing(), []string{
		"[{marketing.crm contacts email}] [Data Engineers] MASK_NONE", "[{marketing.crm contacts email}] [public] MASK_HASH",
		"[{marketing.crm contacts }] [marketing-analysts] region = 'EU'",
	})
}

// limitsOnMarketing lists the rules of the masks and row filters on that catalog, in order.
func (s *site) limitsOnMarketing() (lines []string) {
	for _, policy := range slices.Concat(s.PoliciesOf(mock.MaskPolicy), s.PoliciesOf(mock.FilterPolicy)) {
		for _, rule := range policy.Rules {
			if target := policy.Targets[0]; strings.HasPrefix(target.Database, "marketing.") {
				lines = append(lines, fmt.Sprintf("[{%s %s %s}] %s %s", target.Database, target.Table, target.Column, rule.Groups, rule.Mask+rule.Filter))
			}
		}
	}
	return lines
}

// offBoardMarketing follows the guide up to the empty domain.
func (s *site) offBoardMarketing() {
	s.t.Helper()
	s.applyTeams(readFile(examples, teamsExample, "off-boarded.yaml") + financeEntry())
	s.bundleHolds("marketing", "marketing", nil)
	tftest.Equal(s.t, "the owner", s.Bundle(s.bundleNamed("marketing", "marketing")).Owner, auditors)
	tftest.Equal(s.t, "the members", s.Members("marketing"), nil)
	tftest.Equal(s.t, "the namespaces", s.Namespaces("marketing"), nil)
	tftest.Equal(s.t, "the catalogs", s.DomainCatalogs("marketing"), nil)
	tftest.Equal(s.t, "the policies: two of the sample, and finance's", len(s.Policies()), 3)
	tftest.Equal(s.t, "the masks and row filters", s.limitsOnMarketing(), nil)
	tftest.Equal(s.t, "whether the group exists", slices.Contains(s.Groups(), marketingAnalysts.ID), false)
	tftest.Equal(s.t, "the other team's members", s.Members("finance"), []mock.Actor{mock.User("analyst"), auditors})
}

func teamsGuide(t *testing.T, dir string) {
	s := newExample(t, dir, "main.tf", "teams.yaml")
	s.Run("apply", "-auto-approve").Has("22 added").Lacks("Warning")
	s.marketingCanWork()
	s.wroteInOrder(`/members$`, `/bundles/.*/permissions|/access/policy`)
	s.wroteInOrder(`/(mask|filter)/policy`, `/access/policy`)
	s.PlanIsEmpty()

	s.Write("teams.yaml", financeEntry())
	s.Exit(1, "plan").Has("Domain is protected from deletion")
	s.offBoardMarketing()
	s.applyTeams(financeEntry()).Has("2 destroyed")
	tftest.Equal(t, "the domains", s.DomainIDs(), []string{"analytics", "finance"})

	s.applyTeams("finance: { owner: auditors, deletion_protection: false }")
	s.applyTeams("{}")
	tftest.Equal(t, "the domains after the last team", s.DomainIDs(), []string{"analytics"})
}

// wroteInOrder requires writes to both kinds of route, and all of the first kind before any of the second.
func (s *site) wroteInOrder(first, second string) {
	s.t.Helper()
	var order string
	for _, write := range s.Writes() {
		for digit, route := range map[string]string{"1": first, "2": second} {
			if regexp.MustCompile(route).MatchString(write.URI) {
				order += digit
			}
		}
	}
	if !regexp.MustCompile(`^1+2+$`).MatchString(order) {
		s.t.Errorf("the writes to %s (1) and %s (2) came in the order %s", first, second, order)
	}
}

func TestTeamsGuideOffBoardsAPersonWhoWasDeleted(t *testing.T) {
	s := newTeamsModule(t, mock.Options{})
	s.Run("apply", "-auto-approve")
	s.DeleteUser("analyst")
	without := regexp.MustCompile(`(?m)^ +analyst: .*\n|analyst, `).ReplaceAllString(s.Read("teams.yaml"), "")
	s.applyTeams(without).Lacks("Warning")

	tftest.Equal(t, "the group", s.GroupMembers(marketingAnalysts.ID), []string{"marketing.lead"})
	tftest.Equal(t, "the members", s.Members("finance"), []mock.Actor{auditors})
	s.bundleHolds("finance", "finance", grants{auditors: {"DOMAIN": {"CREATE_COMPUTE", "VIEW_DATA_CATALOG"}}})
	tftest.Equal(t, "the namespace's grants", s.Grants(s.NamespaceBundle("finance", "finance-compute", mock.DefaultPlane)), grants{auditors: use})
	tftest.Equal(t, "the rules", s.dataPolicyNamed("finance-finance").Allow, []mock.PolicyItem{{Groups: []string{auditors.ID}, Accesses: []string{"SELECT"}}})
	s.PlanIsEmpty()
}

func TestTeamsGuideOffBoardsWhereDomainsCannotBeDeleted(t *testing.T) {
	s := newTeamsModule(t, mock.Options{NoDeleteStatus: http.StatusMethodNotAllowed})
	s.Run("apply", "-auto-approve")
	s.offBoardMarketing()
	s.PlanIsEmpty()

	s.Write("teams.yaml", financeEntry())
	s.Exit(1, "apply", "-auto-approve")
	command := regexp.MustCompile(`terraform state rm '(.*)'`).FindStringSubmatch(readFile("../../templates/guides/teams.md.tmpl"))
	s.Run("state", "rm", command[1])
	s.Run("apply", "-auto-approve").Has("0 added, 0 changed, 0 destroyed")
	tftest.Equal(t, "the domains", s.DomainIDs(), []string{"analytics", "finance", "marketing"})
}

func TestMarketingExampleIsAWorkingTeam(t *testing.T) {
	s := newExample(t, "marketing", "main.tf", "team.tf")
	s.Run("apply", "-auto-approve").Lacks("Warning")
	builders := mock.Group("marketing-engineers")
	tftest.Equal(t, "the group", s.GroupMembers(builders.ID), []string{"engineer", "marketing.lead"})
	namespace := s.NamespaceBundle("marketing-dept", "marketing-compute", mock.DefaultPlane)
	tftest.Equal(t, "the namespace's grants", s.Grants(namespace), grants{analysts: use, builders: use, bot: use})
	tftest.Equal(t, "the catalogs", s.DomainCatalogs("marketing-dept"), []string{"marketing"})
	tftest.Equal(t, "the rules", len(s.dataPolicyNamed("marketing-data").Allow), 2)
}
