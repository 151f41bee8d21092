package doctor_test

import (
	"context"
	"encoding/json"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func TestMain(m *testing.M) { tftest.Main(m) }

type site struct {
	*mock.Server
	config rest.Config
}

// newSite returns the sample installation, which is reached without a network.
func newSite(opts mock.Options) *site {
	s := &site{mock.New(opts), rest.Defaults()}
	s.AddSample()
	s.AddUser(mock.Admin, "Data Engineers")
	s.config.Host, s.config.Transport = "https://127.0.0.1", tftest.InMemory{Handler: s.Server}
	s.config.Token, s.config.RetryWait = mock.Token(mock.Admin), time.Microsecond
	return s
}

// newServedSite serves it over TLS, for the tests of what happens to a connection.
func newServedSite(t *testing.T, opts mock.Options) *site {
	s, ca := newSite(opts), tftest.NewCertificate(t)
	s.config.Host, s.config.CACertPEM, s.config.Transport = ca.Serve(t, s.Server, false).URL, ca.CertPEM, nil
	return s
}

// run also requires what holds for every report: no secret, and in the JSON no value from the installation.
func (s *site) run(ctx context.Context, t *testing.T, opts doctor.Options) doctor.Report {
	t.Helper()
	report := doctor.Run(ctx, s.config, opts)
	tftest.Text(t, report.Text()).Lacks("iomt_")
	asJSON(t, report).Lacks("iomt_", "127.0.0.1", "analytics", "nightly", "Engineers", "analyst", "etl-bot", "injected fault")
	return report
}

func asJSON(t *testing.T, report doctor.Report) tftest.Output {
	t.Helper()
	encoded, err := json.Marshal(report)
	if err != nil {
		t.Fatal(err)
	}
	return tftest.Text(t, string(encoded))
}

// everyCheck has the checks that the text only counts, too.
func everyCheck(t *testing.T, report doctor.Report) tftest.Output {
	t.Helper()
	var lines []string
	for _, c := range report.Checks {
		lines = append(lines, c.String())
	}
	text := strings.Join(lines, "\n")
	tftest.Equal(t, "the lines", strings.Count(text, "\n")+1, len(lines))
	return tftest.Text(t, text)
}

// examine runs without --try-writes, and requires that nothing is written.
func (s *site) examine(t *testing.T) doctor.Report {
	t.Helper()
	report := s.run(t.Context(), t, doctor.Options{})
	tftest.Equal(t, "the writes", s.Writes(), nil)
	return report
}

func requireSound(t *testing.T, report doctor.Report) {
	t.Helper()
	if report.Count(doctor.Failed) > 0 {
		t.Fatalf("a sound installation failed:\n%s", report.Text())
	}
}

func TestHealthyInstallation(t *testing.T) {
	t.Parallel()
	report := newServedSite(t, mock.Options{}).examine(t)
	checks := everyCheck(t, report).Has("ok token: it belongs to admin", "it takes the map body").Lacks("FAIL", "warn ", "note ", "skip", "documented body")
	tftest.Text(t, report.Text()).Has("ok address", "ok TLS", "ok token", "ok flag", "ok admin role").Lacks("grant PUT", "questions")
	tftest.Text(t, report.Questions()).Has("13 grant PUT not tried without --try-writes")
	for _, route := range iomete.Routes() {
		checks.Has("ok " + route.Method + " " + route.Path + ":")
	}
}

func TestFindings(t *testing.T) {
	t.Parallel()
	reply := func(match string, status int, body string) func(*site) {
		return func(s *site) { s.Inject(mock.Fault{Match: match, Status: status, Body: body}) }
	}
	for name, c := range map[string]struct {
		opts    mock.Options
		prepare func(*site)
		want    []string
	}{
		"no settings": {prepare: func(s *site) { s.config.Host = "" }, want: []string{"FAIL settings", "IOMETE_HOST", "skip address: could not check"}},
		"nobody listens": {prepare: func(s *site) {
			closed := httptest.NewServer(s.Server)
			closed.Close()
			s.config.Host = closed.URL
		}, want: []string{"FAIL address", "refused", "skip TLS", "skip OpenAPI"}},
		"login page": {prepare: reply("", 200, "<html>"), want: []string{"FAIL address", "web page"}},
		"private CA": {prepare: func(s *site) { s.config.CACertPEM = "" }, want: []string{"ok address", "FAIL TLS", "IOMETE_CA_CERT_FILE", "skip token"}},
		"unverified": {prepare: func(s *site) { s.config.InsecureSkipVerify = true }, want: []string{"warn TLS"}},
		"echoed token": {
			prepare: reply("", 401, `{"errorMessage":"bad:\n`+mock.Token(mock.Admin)+`"}`), want: []string{"ok TLS", "FAIL token", "bad: ***", "skip flag"},
		},
		"flag off": {opts: mock.Options{FlagOff: true}, want: []string{"FAIL flag", "3.16", "skip read domain:"}},
		"no admin": {
			prepare: func(s *site) { s.config.Token = mock.Token("engineer") },
			want:    []string{"warn admin role", "skip read domain list: could not check", "ok read grants"},
		},
		"nothing to read": {prepare: func(s *site) { s.DeleteDomain("analytics") }, want: []string{"skip read grants: could not check"}},
		"deleted user": {
			prepare: func(s *site) {
				s.AddMember("analytics", mock.User("gone"))
				reply("admin/groups", 200, "[]")(s)
			},
			want: []string{"skip read user's groups"},
		},
		"deleted group":      {prepare: func(s *site) { s.AddDomain(mock.Domain{ID: "a"}, mock.Group("gone")) }, want: []string{"ok read group:"}},
		"no permission list": {prepare: reply("assetTypes", 404, ""), want: []string{"warn read permission list", "not checked at plan"}},
		"gateway":            {prepare: reply("", 403, "<html>"), want: []string{"FAIL token", "no proxy or login page"}},
		"other shape":        {prepare: reply("/actor/", 200, `{"grants":[]}`), want: []string{"FAIL read grants", `"permissions"`}},
		"partial list":       {opts: mock.Options{NoScopeAll: true, NarrowDomainScope: true}, prepare: func(s *site) { s.AddBundle("analytics", "own", mock.User(mock.Admin)) }, want: []string{"warn read resource bundles"}},
		"no description":     {opts: mock.Options{NoOpenAPI: true}, want: []string{"skip POST /api/v1/bundles: could not check", "the service iam has no OpenAPI description"}},
		"the guide's API": {
			opts: mock.Options{PostBody: mock.DocumentedBody, ActorRoute: mock.ActorRouteAbsent, NoDeleteStatus: 405},
			want: []string{"it takes the documented body", "read from the member list", "warn DELETE /api/v1/admin/domains/{domain}:", "ok read grants"},
		},
		"both bodies": {opts: mock.Options{PostBody: mock.BothBodies}, want: []string{"the map body and the documented body"}},
		"unmigrated domain": {
			prepare: func(s *site) { s.AddDomain(mock.Domain{ID: "a", Unmigrated: true}, mock.User("analyst")) },
			want:    []string{"warn migration", "1 of the 2 domains", "ok read domain:", "ok read domain's bundle"},
		},
		"roles on resource groups": {opts: mock.Options{ResourceGroupRoles: true}, want: []string{"warn roles on resource groups", "cannot see"}},
		"before resource groups":   {opts: mock.Options{NoFeatureFlags: true}, want: []string{"ok roles on resource groups", "before IOMETE 4.0.2"}},
		"unreadable feature flags": {prepare: reply("feature-flags", 503, ""), want: []string{"skip roles on resource groups: could not check"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newServedSite(t, c.opts)
			if c.prepare != nil {
				c.prepare(s)
			}
			everyCheck(t, s.examine(t)).Has(c.want...)
		})
	}
}
