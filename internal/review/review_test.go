package review_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
	"terraform-provider-iomete/internal/review"
)

var (
	secrets = mock.Permissions{"DOMAIN": {"VIEW_SECRETS"}}
	view    = mock.Permissions{"COMPUTE": {"VIEW"}}
)

// site has the domain sales, with no finding. The group leads (lee) owns it, and ana owns its bundle jobs.
type site struct {
	*mock.Server
	t         testing.TB
	url, user string
	own, jobs string
}

func newSite(t *testing.T, opts mock.Options) *site {
	t.Parallel()
	return serveSales(t, opts)
}

func serveSales(t *testing.T, opts mock.Options) *site {
	s := serve(t, opts)
	s.AddUser("lee", "leads")
	s.AddUser("ana", "team")
	s.AddUser("bo", "team")
	s.own, s.jobs = s.AddDomain(mock.Domain{ID: "sales"}, mock.Group("leads")), s.AddBundle("sales", "jobs", mock.User("ana"))
	s.AddMember("sales", mock.Group("team"))
	s.SetGrant(s.own, mock.Group("team"), secrets)
	s.SetGrant(s.own, mock.User("ana"), mock.Permissions{"DOMAIN": {"VIEW_SECRETS", "LIST_SECRETS"}})
	s.SetGrant(s.jobs, mock.User("bo"), view)
	return s
}

var sites atomic.Int32

func serve(t testing.TB, opts mock.Options) *site {
	s := &site{Server: mock.New(opts), t: t, user: mock.Admin}
	s.url = fmt.Sprintf("https://site-%d.invalid", sites.Add(1)) // only a name: the requests stay in memory
	return s
}

var salesRows = []string{
	"ana sales/jobs * * owner",
	"ana sales/sales DOMAIN LIST_SECRETS grant",
	"ana sales/sales DOMAIN VIEW_SECRETS grant",
	"ana sales/sales DOMAIN VIEW_SECRETS grant team",
	"bo sales/jobs COMPUTE VIEW grant",
	"bo sales/sales DOMAIN VIEW_SECRETS grant team",
	"lee sales/jobs * * owner leads",
	"lee sales/sales * * owner leads",
}

func (s *site) client() *iomete.Client {
	config := rest.Defaults()
	config.Host, config.Token, config.MaxRetries = s.url, mock.Token(s.user), 0
	config.Transport = tftest.InMemory{Handler: s.Server}
	client, err := iomete.New(config)
	if err != nil {
		s.t.Fatal(err)
	}
	return client
}

func (s *site) run(opts review.Options) (*review.Report, error) {
	client := s.client()
	defer client.Close()
	return review.Run(s.t.Context(), client, opts)
}

func (s *site) review(opts review.Options) *review.Report {
	s.t.Helper()
	report, err := s.run(opts)
	if err != nil {
		s.t.Fatal(err)
	}
	tftest.Equal(s.t, "the writes", s.Writes(), nil)
	tftest.Equal(s.t, "the number of rows", report.RowCount(), len(rows(report)))
	return report
}

func rows(report *review.Report) (all []string) {
	for row := range report.Rows() {
		line := fmt.Sprintf("%s %s/%s %s %s %s", row.User, row.Domain, row.Bundle, row.AssetType, row.Permission, row.Via)
		if row.Group != nil {
			line += " " + *row.Group
		}
		if row.Managed != nil && *row.Managed {
			line += " managed"
		}
		all = append(all, line)
	}
	return all
}

func findings(report *review.Report) (all []string) {
	for _, f := range report.Findings {
		all = append(all, fmt.Sprintf("%s %s %s %s", f.Kind, f.Domain, f.ActorType, f.ActorID))
	}
	return all
}

func printed(t *testing.T, write func(io.Writer) error) tftest.Output {
	t.Helper()
	var out strings.Builder
	tftest.Equal(t, "the error", write(&out), nil)
	return tftest.Text(t, out.String())
}

func TestSameAnswerFromEveryServer(t *testing.T) {
	t.Parallel()
	for _, question := range mock.Questions {
		for _, answer := range question.Answers[1:] {
			t.Run(fmt.Sprint(question.Number, " ", answer.Name), func(t *testing.T) {
				opts := answer.Options()
				s := newSite(t, opts)
				report := s.review(review.Options{})
				notAna := func(row string) bool { return !strings.HasPrefix(row, "ana ") }
				tftest.Equal(t, "one user's rows", rows(s.review(review.Options{User: "ana"})), slices.DeleteFunc(rows(report), notAna))
				if opts.FlagOff {
					tftest.Equal(t, "the rows", rows(report), []string{salesRows[0], salesRows[4]})
				} else {
					tftest.Equal(t, "the rows", rows(report), salesRows)
				}
				tftest.Text(t, strings.Join(findings(report), "\n")).Lacks(" sales ")
				tftest.Equal(t, fmt.Sprint("whether something is left out: ", report.LeftOut), len(report.LeftOut) > 0, opts.FlagOff || opts.UnreadableEntries)
			})
		}
	}
}

func TestAdminsAndDataPolicies(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetRoles(mock.Group("leads"), mock.IAMManager)
	for name, item := range map[string]mock.PolicyItem{
		"all": {Groups: []string{"public"}}, "for-bo": {Users: []string{"bo"}}, "for-lee": {Users: []string{"lee"}}, "for-team": {Groups: []string{"team"}},
	} {
		s.AddPolicy(mock.Policy{Name: name, Resources: []mock.PolicyResource{{Databases: []string{"a.b"}}}, Deny: []mock.PolicyItem{item}})
	}
	whole := s.review(review.Options{})
	tftest.Equal(t, "the admins but the mock's own", whole.Admins[1:], []review.Admin{{User: "lee", Roles: []string{"IAM_MANAGER"}}})
	printed(t, whole.WriteTable).Has("lee: IAM_MANAGER", "all (id", "for-bo", "for-lee", "for-team", review.StandingNote).Lacks("incomplete")
	printed(t, s.review(review.Options{User: "bo"}).WriteTable).Has("Admins: none found", "all (id", "for-bo", "for-team").Lacks("for-lee")
}

func TestFindings(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{"shown": {}, "hidden": {ActorRoute: mock.ActorMissingIfDeleted}} {
		t.Run("a deleted user's grant is "+name, func(t *testing.T) {
			s := newSite(t, opts)
			s.AddUser("cy", "guests")
			s.AddGroups("nobody", "insiders")
			s.AddGroupMember("insiders", "ana")
			for _, a := range []mock.Actor{mock.User("gone"), mock.Group("gone"), mock.User("cy"), mock.Group("guests"), mock.Group("nobody"), mock.Group("insiders")} {
				s.SetGrant(s.jobs, a, view)
			}
			s.SetGrant(s.AddBundle("sales", "orphan", mock.User("gone")), mock.User("cy"), view)

			report := s.review(review.Options{})
			tftest.Equal(t, "the findings", findings(report), []string{
				"empty_group sales GROUP nobody", "missing_actor sales GROUP gone", "missing_actor sales USER gone",
				"missing_owner sales USER gone", "not_a_member sales GROUP guests", "not_a_member sales USER cy",
			})
			tftest.Equal(t, "what is left out", report.LeftOut, nil)
			tftest.Text(t, strings.Join(rows(report), "\n")).Lacks("gone")
			tftest.Equal(t, "the findings about one user", findings(s.review(review.Options{User: "cy"})), findings(report)[4:])
			tftest.Equal(t, "the findings about a member", findings(s.review(review.Options{User: "ana"})), nil)
		})
	}
}

func TestFilters(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGrant(s.AddDomain(mock.Domain{ID: "ops"}, mock.User("lee")), mock.User("bo"), mock.Permissions{"DOMAIN": {"RETIRED"}})
	sales := []string{"sales"}
	tftest.Equal(t, "one domain", rows(s.review(review.Options{Domains: sales})), salesRows)
	tftest.Equal(t, "one user", rows(s.review(review.Options{User: "Ana"})), salesRows[:4])
	tftest.Equal(t, "a name that nobody holds", rows(s.review(review.Options{Domains: sales, Permission: "RUN"})), []string{salesRows[0], salesRows[6], salesRows[7]})
	tftest.Equal(t, "a name that the permission list lacks", rows(s.review(review.Options{User: "bo", Permission: "RETIRED"})), []string{"bo ops/ops DOMAIN RETIRED grant"})

	for message, opts := range map[string]review.Options{
		`no user "team"`: {User: "team"}, `no domain "sale"`: {Domains: []string{"sale"}}, `no permission "VIEW_SECRET"`: {Permission: "VIEW_SECRET"},
	} {
		_, err := s.run(opts)
		tftest.Text(t, fmt.Sprint(err)).Has(message)
	}
}

func TestOneUserCostsOnlyTheirRequests(t *testing.T) {
	s := newSite(t, mock.Options{})
	ops := s.AddDomain(mock.Domain{ID: "ops"}, mock.User("lee"))
	requests := func() int {
		s.ForgetRequests()
		tftest.Equal(t, "the rows", rows(s.review(review.Options{User: "ana"})), salesRows[:4])
		return len(s.Requests())
	}
	before := requests()
	for i := range 200 {
		name := fmt.Sprint("other", i)
		s.AddUser(name, "others")
		s.AddMember("ops", mock.User(name))
		s.SetGrant(ops, mock.User(name), secrets)
		s.SetGrant(s.jobs, mock.User(name), view)
	}
	tftest.Equal(t, "the requests beside 200 other users", requests(), before)
	tftest.Equal(t, "the reads of grants: two actors on three bundles", s.Count("/actor/"), 6)
	tftest.Equal(t, "the reads about others", s.Count(`other|/users\?|/groups/.*/users|/ops/members|/bundles/.*/members`), 0)

	for i := range 50 {
		s.AddGroups(fmt.Sprint("group", i))
		s.AddGroupMember(fmt.Sprint("group", i), "ana")
	}
	requests()
	tftest.Equal(t, "the reads of grants for a user in many groups", s.Count("/actor/"), 2)
}
