package doctor_test

import (
	"net/http/httptest"
	"slices"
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

func newSite(t *testing.T, opts mock.Options) *site {
	s, ca := &site{mock.New(opts), rest.Defaults()}, tftest.NewCertificate(t)
	s.AddSample()
	s.AddUser(mock.Admin, "Data Engineers")
	s.config.Host, s.config.CACertPEM = ca.Serve(t, s.Server, false).URL, ca.CertPEM
	s.config.Token, s.config.RetryWait = mock.Token(mock.Admin), time.Microsecond
	return s
}

// examine also requires what holds for every report: no write, no secret, and one line for each check.
func (s *site) examine(t *testing.T) (report tftest.Output, names []string) {
	t.Helper()
	var lines []string
	doctor.Run(t.Context(), s.config, func(c doctor.Check) { lines, names = append(lines, c.String()), append(names, c.Name) })
	text := strings.Join(lines, "\n")
	tftest.Equal(t, "the lines", strings.Count(text, "\n")+1, len(lines))
	tftest.Equal(t, "the writes", s.Writes(), nil)
	return tftest.Text(t, text).Lacks("iomt_"), names
}

func TestHealthyInstallation(t *testing.T) {
	report, names := newSite(t, mock.Options{}).examine(t)
	report.Has("ok token: it belongs to admin", "it takes the map body").Lacks("FAIL", "warn ", "skip", "documented body")
	tftest.Equal(t, "the first checks", names[:5], []string{"address", "TLS", "token", "flag", "admin role"})
	for _, route := range iomete.Routes() {
		if name := route.Method + " " + route.Path; !slices.Contains(names, name) {
			t.Errorf("%s was not compared", name)
		}
	}
}

func TestFindings(t *testing.T) {
	reply := func(match string, status int, body string) func(*site) {
		return func(s *site) { s.Inject(mock.Fault{Match: match, Status: status, Body: body}) }
	}
	described := func(schema string) func(*site) {
		return reply("/openapi/iam", 200, `{"openapi":"3.0.3","paths":{"/api/v1/bundles/{id}/permissions":{"delete":{"requestBody":{"content":`+
			`{"application/json":{"schema":{"$ref":"#/components/schemas/It"}}}}}}},"components":{"schemas":{"It":`+schema+`}}}`)
	}
	const revoke, text = "DELETE /api/v1/bundles/{bundle}/permissions: ", `{"type":"string"}`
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
		}, want: []string{"FAIL address", "proxy variables", "skip TLS", "skip OpenAPI"}},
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
		"deleted group":  {prepare: func(s *site) { s.AddDomain(mock.Domain{ID: "a"}, mock.Group("gone")) }, want: []string{"ok read group:"}},
		"no catalog":     {prepare: reply("assetTypes", 404, ""), want: []string{"warn read permission catalog", "not checked at plan"}},
		"gateway":        {prepare: reply("", 403, "<html>"), want: []string{"FAIL token", "no proxy or login page"}},
		"other shape":    {prepare: reply("/actor/", 200, `{"grants":[]}`), want: []string{"FAIL read grants", `"permissions"`}},
		"partial list":   {opts: mock.Options{NoScopeAll: true}, want: []string{"warn read resource bundles"}},
		"no description": {opts: mock.Options{NoOpenAPI: true}, want: []string{"skip routes of iam: could not check"}},
		"the guide's API": {
			opts: mock.Options{PostBody: mock.DocumentedBody, ActorRoute: mock.ActorRouteAbsent, NoDeleteStatus: 405},
			want: []string{"it takes the documented body", "read from the member list", "warn DELETE /api/v1/admin/domains/{domain}:", "ok read grants"},
		},
		"both bodies": {opts: mock.Options{PostBody: mock.BothBodies}, want: []string{"the map body and the documented body"}},
		"renamed field": {
			prepare: described(`{"type":"object","properties":{"actorType":` + text + `,"actorName":` + text + `}}`),
			want:    []string{"FAIL " + revoke + "it does not take", "actorId", "FAIL GET /api/v1/user: the installation does not describe it"},
		},
		"composed body": {
			prepare: described(`{"type":"object","allOf":[{"properties":{"actorType":` + text + `}},{"properties":{"actorId":` + text + `}}]}`),
			want:    []string{"ok " + revoke},
		},
		"body that says nothing": {prepare: described(`{"type":"object"}`), want: []string{"skip " + revoke + "could not check"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, c.opts)
			if c.prepare != nil {
				c.prepare(s)
			}
			report, _ := s.examine(t)
			report.Has(c.want...)
		})
	}
}
