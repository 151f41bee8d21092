package provider_test

import (
	"errors"
	"flag"
	"fmt"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/provider"
)

var live = flag.Bool("live", false, "run the life-cycle tests against the installation in IOMETE_HOST")

func TestMain(m *testing.M) {
	// The same cases on every run, unless the command line says otherwise, as .ci/run does.
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "300")); err != nil {
		panic(err)
	}
	flag.Parse()
	if !*live {
		tftest.Main(m)
		return
	}
	if os.Getenv("IOMETE_LIVE_TEST") != "use-up-domain-ids" || flag.Lookup("test.run").Value.String() != "^TestLifeCycle" {
		fmt.Println(`Run the live tests with "make testacc-live".`)
		os.Exit(2)
	}
	m.Run()
}

type (
	perms  = mock.Permissions
	grants = map[mock.Actor]perms
)

var (
	ana, bo, lead = mock.User("ana"), mock.User("bo"), mock.User("lead")
	leads, team   = mock.Group("leads"), mock.Group("Data Team")
	listSecrets   = perms{"DOMAIN": {"LIST_SECRETS"}}
)

// site is a mock with the domain "sales", and a root module that points to it.
// local.bundle is the domain's bundle. It is owned by the group "leads", which is the user "lead".
type site struct {
	*mock.Server
	*tftest.Workspace
	t           *testing.T
	url, bundle string
}

func newInstallation(opts mock.Options) (m *mock.Server, bundleID string) {
	m = mock.New(opts)
	m.AddUser("ana", team.ID)
	m.AddUser("bo")
	m.AddUser("lead", leads.ID)
	return m, m.AddDomain(mock.Domain{ID: "sales"}, leads)
}

func newSite(t *testing.T, opts mock.Options) *site {
	t.Helper()
	t.Parallel()
	return siteIn(t, tftest.Attached(t, provider.NewImpatient()), opts)
}

// newInstalledSite runs the real binary, with its real waits.
func newInstalledSite(t *testing.T) *site {
	t.Helper()
	t.Parallel()
	s := siteIn(t, tftest.Installed(t), mock.Options{})
	s.Run("init")
	return s
}

func siteIn(t *testing.T, w *tftest.Workspace, opts mock.Options) *site {
	t.Helper()
	s := &site{Workspace: w, t: t}
	s.Server, s.bundle = newInstallation(opts)
	server := httptest.NewServer(s.Server)
	t.Cleanup(server.Close)
	s.url = server.URL
	s.Write("terraform.tf", tftest.Header+fmt.Sprintf("locals {\n bundle = %q\n}", s.bundle))
	s.as(mock.Admin)
	return s
}

func (s *site) settings(lines ...string) {
	s.Write("provider.tf", "provider \"iomete\" {\n"+strings.Join(lines, "\n")+"\n}")
}

func (s *site) as(username string, more ...string) {
	s.settings(append(more, fmt.Sprintf("host = %q\ntoken = %q", s.url, mock.Token(username)))...)
}

// do writes the configuration, forgets earlier requests, and runs the CLI.
func (s *site) do(code int, config []string, args ...string) tftest.Output {
	s.t.Helper()
	s.Write("main.tf", strings.Join(config, "\n"))
	s.ForgetRequests()
	return s.Exit(code, args...)
}

func (s *site) apply(config ...string) tftest.Output {
	s.t.Helper()
	return s.do(0, config, "apply", "-auto-approve")
}

func (s *site) applyFails(config ...string) tftest.Output {
	s.t.Helper()
	return s.do(1, config, "apply", "-auto-approve")
}

func (s *site) plan(config ...string) tftest.Output {
	s.t.Helper()
	return s.do(0, config, "plan")
}

func (s *site) planFails(config ...string) tftest.Output {
	s.t.Helper()
	return s.do(1, config, "plan")
}

func (s *site) holds(want grants) {
	s.t.Helper()
	tftest.Equal(s.t, "the server's grants", s.Grants(s.bundle), want)
}

func (s *site) stateHas(address, attribute, wantJSON string) {
	s.t.Helper()
	tftest.Equal(s.t, address+"."+attribute, s.State()[address].JSON(attribute), wantJSON)
}

func (s *site) stateIsEmpty() {
	s.t.Helper()
	tftest.Equal(s.t, "the state", s.State(), nil)
}

// wrote requires exactly these methods since the last command began.
func (s *site) wrote(methods ...string) {
	s.t.Helper()
	var got []string
	for _, r := range s.Writes() {
		got = append(got, r.Method)
	}
	tftest.Equal(s.t, "the writes", got, methods)
}

func (s *site) requested(pattern string, want int) {
	s.t.Helper()
	tftest.Equal(s.t, "the requests like "+pattern, s.Count(pattern), want)
}

// neverLacks fails the test if any later write leaves the actor without the permission.
func (s *site) neverLacks(who mock.Actor, asset, name string) {
	s.Watch(func(a mock.Actor, held perms) {
		if a == who && !strings.Contains(fmt.Sprintf("%q", held[asset]), `"`+name+`"`) {
			s.t.Errorf("%v lost %s for a moment", who, name)
		}
	})
}

const aGrant = "iomete_bundle_permission.it"

func namedGrant(label string, a mock.Actor, permissions string) string {
	return fmt.Sprintf("resource \"iomete_bundle_permission\" %q {\n bundle_id = local.bundle\n actor_type = %q\n actor_id = %q\n permissions = %s\n}",
		label, a.Type, a.ID, permissions)
}

func grant(a mock.Actor, permissions string) string { return namedGrant("it", a, permissions) }

// The two permission values that most tests use.
const (
	list     = `{ DOMAIN = ["LIST_SECRETS"] }`
	listView = `{ DOMAIN = ["LIST_SECRETS", "VIEW_SECRETS"] }`
)

func block(kind, typeName string, lines ...string) string {
	return fmt.Sprintf("%s \"iomete_%s\" \"it\" {\n%s\n}", kind, typeName, strings.Join(lines, "\n"))
}

func ownedBy(a mock.Actor) string { return fmt.Sprintf("owner = { type = %q, id = %q }", a.Type, a.ID) }

func importBlock(address, id string) string {
	return fmt.Sprintf("import {\n to = %s\n id = %q\n}", address, id)
}

// pasted returns the import block that an error printed, as a user would paste it.
func pasted(t *testing.T, out tftest.Output) string {
	t.Helper()
	printed := regexp.MustCompile(`(?s)  import \{\n.*?\n  \}`).FindString(out.Text)
	if printed == "" {
		t.Fatalf("no import block in:\n%s", out.Text)
	}
	return strings.Replace(printed, ".NAME", ".it", 1)
}
