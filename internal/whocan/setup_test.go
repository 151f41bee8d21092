package whocan_test

import (
	"net/http/httptest"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
	"terraform-provider-iomete/internal/whocan"
)

type (
	names = []string
	rules = []mock.PolicyItem
)

var (
	invoices   = datapolicy.Object{Database: "fin.pay", Table: "invoices"}
	selects    = names{"SELECT"}
	mayRead    = whocan.Options{Access: "SELECT", Object: invoices}
	verifyRead = whocan.Options{Access: "SELECT", Object: invoices, Verify: true}
)

// site has the table fin.pay.invoices, which the group team (ana, bo and cy) may read.
// The group temps (cy) is denied its column card, and no rule names di. The token is a READ_ONLY_ADMIN's.
type site struct {
	*mock.Server
	t         *testing.T
	url, user string
}

func newSite(t *testing.T, opts mock.Options) *site {
	t.Parallel()
	s := &site{Server: mock.New(opts), t: t, user: "di"}
	s.AddUser("ana", "team")
	s.AddUser("bo", "team")
	s.AddUser("cy", "team", "temps")
	s.AddUser("di", "elsewhere")
	s.SetRoles(mock.User("di"), mock.ReadOnlyAdmin)
	s.AddDomain(mock.Domain{ID: "finance"}, mock.User("ana"))
	s.GrantCatalog("fin", "finance")
	s.AddTable(invoices.Database, invoices.Table, "id", "card", "email")
	s.add(mock.Policy{Name: "read", Resources: on("fin.*", "*"), Allow: rules{{Groups: names{"team"}, Accesses: selects}}})
	s.add(mock.Policy{Name: "no-cards", Resources: on("fin.pay", "card"), Deny: rules{{Groups: names{"temps"}, Accesses: selects}}})
	s.add(mock.Policy{Name: "other", Resources: on("lake.*", "*"), Allow: rules{{Groups: names{"elsewhere"}, Accesses: names{"ALL"}}}})
	server := httptest.NewServer(s.Server)
	t.Cleanup(server.Close)
	s.url = server.URL
	return s
}

func on(database, column string) []mock.PolicyResource {
	return []mock.PolicyResource{{Databases: names{database}, Tables: names{"*"}, Columns: names{column}}}
}

func (s *site) add(p mock.Policy) {
	p.Enabled = true
	s.AddPolicy(p)
}

func (s *site) mask(name, column string, in rules) {
	s.add(mock.Policy{Kind: mock.MaskPolicy, Name: name, Rules: in, Targets: []mock.PolicyTarget{{Database: invoices.Database, Table: invoices.Table, Column: column}}})
}

func (s *site) filter(name string, in rules) {
	s.add(mock.Policy{Kind: mock.FilterPolicy, Name: name, Rules: in, Targets: []mock.PolicyTarget{{Database: invoices.Database, Table: invoices.Table}}})
}

func (s *site) run(opts whocan.Options) (*whocan.Report, error) {
	config := rest.Defaults()
	config.Host, config.Token, config.MaxRetries = s.url, mock.Token(s.user), 0
	client, err := iomete.New(config)
	if err != nil {
		s.t.Fatal(err)
	}
	defer client.Close()
	s.ForgetRequests()
	return whocan.Run(s.t.Context(), client, opts)
}

// ask requires these people, each as "name decision", and returns the table.
func (s *site) ask(opts whocan.Options, want ...string) (*whocan.Report, tftest.Output) {
	s.t.Helper()
	report, err := s.run(opts)
	if err != nil {
		s.t.Fatal(err)
	}
	var got []string
	for _, p := range report.People {
		got = append(got, p.User+" "+p.Decision)
	}
	tftest.Equal(s.t, "the people", got, want)
	var table strings.Builder
	tftest.Equal(s.t, "the error of the table", report.WriteTable(&table), nil)
	return report, tftest.Text(s.t, table.String())
}

var usual = names{"ana allowed", "bo allowed", "cy some_columns"}
