package export_test

import (
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/export"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func TestMain(m *testing.M) { tftest.Main(m) }

var use = mock.Permissions{"NAMESPACE": {"USE"}}

// site is a mock with the sample data.
type site struct {
	*mock.Server
	t         *testing.T
	url, user string
}

func newSite(t *testing.T, opts mock.Options) *site {
	t.Parallel()
	s := &site{Server: mock.New(opts), t: t, user: mock.Admin}
	s.AddSample()
	server := httptest.NewServer(s.Server)
	t.Cleanup(server.Close)
	s.url = server.URL
	return s
}

func (s *site) run(opts export.Options) (export.Report, error) {
	config := rest.Defaults()
	config.Host, config.Token, config.MaxRetries = s.url, mock.Token(s.user), 0
	client, err := iomete.New(config)
	if err != nil {
		s.t.Fatal(err)
	}
	defer client.Close()
	if opts.Progress == nil {
		opts.Progress = func(int, int) {}
	}
	return export.Run(s.t.Context(), client, opts)
}

// module is what an export wrote.
type module struct {
	export.Report
	*tftest.Workspace
	tftest.Output // all files, one after the other
	files         []string
}

func (s *site) export(opts export.Options) module {
	s.t.Helper()
	m := module{Workspace: tftest.Installed(s.t)}
	m.Env = append(m.Env, rest.EnvHost+"="+s.url, rest.EnvToken+"="+mock.Token(s.user))
	opts.Dir = m.Dir
	var err error
	if m.Report, err = s.run(opts); err != nil {
		s.t.Fatal(err)
	}
	tftest.Equal(s.t, "the writes", s.Writes(), nil)
	m.files = filesIn(m.Dir)
	var all strings.Builder
	for _, name := range m.files {
		all.WriteString(m.Read(name))
	}
	m.Output = tftest.Text(s.t, all.String())
	return m
}

func filesIn(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func (m module) onlyImports(n int) module {
	m.Run("fmt", "-check", "-diff")
	m.Run("init")
	m.Run("plan").Has(fmt.Sprintf("Plan: %d to import, 0 to add, 0 to change, 0 to destroy", n))
	return m
}

func bothWays(t *testing.T, test func(t *testing.T, opts export.Options)) {
	t.Parallel()
	t.Run("grants", func(t *testing.T) { test(t, export.Options{}) })
	t.Run("policies", func(t *testing.T) { test(t, export.Options{Authoritative: true}) })
}

func TestSampleOnlyImports(t *testing.T) {
	bothWays(t, func(t *testing.T, opts export.Options) {
		s := newSite(t, mock.Options{})
		imports := map[bool]int{false: 16, true: 14}[opts.Authoritative]
		m := s.export(opts).onlyImports(imports)
		tftest.Equal(t, "the report", m.Report, export.Report{Domains: 1, Imports: imports, ImportsFile: "imports.tf", Notes: m.Notes[:1]})
		tftest.Text(t, m.Notes[0]).Has(`no longer lists the permission "CONSUME" on "SPARK_JOB"`)
		tftest.Text(t, m.Read("domain-analytics.tf")).Lacks("import {")
		tftest.Equal(t, "the files", m.files, []string{"data-access-policies.tf", "data-mask-policies.tf", "domain-analytics.tf", "imports.tf", "main.tf", "row-filter-policies.tf"})
		m.Has("bundle_id = iomete_domain.analytics.bundle_id", "bundle_id = iomete_bundle.analytics_nightly_jobs_", "bundle_id = iomete_domain_namespace.").Lacks(`bundle_id = "`, "iomt_")
		m.Run("apply", "-auto-approve")
		m.PlanIsEmpty()
		tftest.Equal(t, "the writes", s.Writes(), nil)

		m.Write("domain-analytics.tf", strings.Replace(m.Read("domain-analytics.tf"), "Shared reporting", "Edited", 1))
		m.Run("plan").Has("0 to add, 1 to change, 0 to destroy")
	})
}

func TestServerTextStaysText(t *testing.T) {
	bothWays(t, func(t *testing.T, opts export.Options) {
		s := newSite(t, mock.Options{})
		names := []string{`${file("x")}`, `%{ if true }`, `$${a} %%{b} $$${c}`, `"\` + "\n\t}", "for", "../up", "データ", "a b", "a-b", "A_B", "a_b_2", "1st"}
		for _, id := range []string{"a-b", "a_b", "9", "main", "x_override", "--"} {
			s.AddDomain(mock.Domain{ID: id, Name: names[0], Description: strings.Join(names, "\r\n"), Color: "red"}, mock.Group(names[1]))
		}
		bundle := s.AddBundle("9", "grants", mock.User("engineer"))
		for _, name := range names {
			s.AddBundle("9", name, mock.Group(name))
			s.AddMember("9", mock.Group(name))
			s.SetGrant(bundle, mock.Group(name), mock.Permissions{name: {name}})
		}
		s.SetGrant(bundle, mock.User("engineer"), use)
		s.SetGrant(s.AddNamespace("9", "twice", "east"), mock.User("analyst"), use)
		s.SetGrant(s.AddNamespace("9", "twice", "west"), mock.User("analyst"), use)

		m := s.export(opts)
		m.onlyImports(map[bool]int{false: 64, true: 69}[opts.Authoritative])
		tftest.Equal(t, "the notes beside the sample's retired name", m.Notes[1:], nil)
		tftest.Equal(t, "the files", m.files, []string{
			"data-access-policies.tf", "data-mask-policies.tf", "domain---.tf", "domain-9.tf", "domain-a-b.tf", "domain-a_b.tf", "domain-analytics.tf", "domain-main.tf",
			"domain-x_override.main.tf", "imports.tf", "main.tf", "row-filter-policies.tf",
		})
		tftest.Equal(t, "a second export", s.export(opts).Text, m.Text)
	})
}

func TestOtherServersExportTheSame(t *testing.T) {
	want := newSite(t, mock.Options{}).export(export.Options{}).Text
	for name, opts := range map[string]mock.Options{
		"the guide's routes": {ActorRoute: mock.ActorRouteAbsent, NoBundleRoute: true, Paging: mock.PagingIgnored},
		"small pages":        {PageCap: 1, Paging: mock.PagedWithoutTotal},
	} {
		t.Run(name, func(t *testing.T) {
			tftest.Equal(t, "the module", newSite(t, opts).export(export.Options{}).Text, want)
		})
	}
}

func TestWhatAnOwnerCannotSeeIsReported(t *testing.T) {
	bothWays(t, func(t *testing.T, opts export.Options) {
		s := newSite(t, mock.Options{DomainOwnerManagesNothing: true})
		s.AddDomain(mock.Domain{ID: "closed"}, mock.User("analyst"))
		s.AddBundle("analytics", "not-mine", mock.User("analyst"))
		s.user = "engineer"
		m := s.export(opts).onlyImports(map[bool]int{false: 6, true: 4}[opts.Authoritative])
		for _, where := range []tftest.Output{m.Output, tftest.Text(t, strings.Join(m.Notes, "\n"))} {
			where.Has("Left out: other domains", `the bundle "not-mine" and its grants`, "403")
		}
	})
}

func TestWhatTheServerWithholdsIsReported(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		opts    mock.Options
		prepare func(*site)
		imports int
		note    string
	}{
		"no list of all bundles": {mock.Options{NoScopeAll: true, NarrowDomainScope: true}, func(s *site) {
			s.AddBundle("analytics", "mine", mock.User(mock.Admin))
		}, 14, "those of other owners may be missing"},
		"flag off":     {mock.Options{FlagOff: true}, func(*site) {}, 12, "domainLevelBundleAuthorization is off"},
		"deleted user": {mock.Options{ActorRoute: mock.ActorMissingIfDeleted}, func(s *site) { s.DeleteUser("etl-bot") }, 14, `lists user "etl-bot", but`},
		"decomposed name": {mock.Options{}, func(s *site) {
			s.SetGrant(s.AddBundle("analytics", "accents", mock.User("analyst")), mock.Group("e\u0301quipe"), use)
		}, 15, "a policy would revoke the grant that is left out"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, c.opts)
			c.prepare(s)
			m := s.export(export.Options{Authoritative: true}).onlyImports(c.imports)
			m.Has(c.note)
			tftest.Text(t, strings.Join(m.Notes, "\n")).Has(c.note)
		})
	}
}

func TestBundleTooLargeForAPolicy(t *testing.T) {
	s := newSite(t, mock.Options{})
	var names []string
	for i := range 10_001 {
		names = append(names, fmt.Sprint("P", i))
	}
	s.SetGrant(s.AddBundle("analytics", "huge", mock.User("engineer")), mock.User("analyst"), mock.Permissions{"COMPUTE": names})
	s.export(export.Options{Authoritative: true}).
		Has(`"iomete_bundle_permission" "analytics_huge_analyst_`, "over 10000 permission names").Lacks(`"iomete_bundle_policy" "analytics_huge`)
}

func TestChosenDomainsAndProgress(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddDomain(mock.Domain{ID: "a"}, mock.User("analyst"))
	s.AddDomain(mock.Domain{ID: "b", Private: true}, mock.User("analyst"))
	var steps []string
	m := s.export(export.Options{Domains: []string{"b", "a", "b"}, Progress: func(done, total int) { steps = append(steps, fmt.Sprint(done, "/", total)) }})
	tftest.Equal(t, "the files", m.onlyImports(2).files, []string{"domain-a.tf", "domain-b.tf", "imports.tf", "main.tf"})
	tftest.Equal(t, "the progress", steps, []string{"0/2", "1/2", "2/2"})
}

func TestFailureLeavesNothing(t *testing.T) {
	s := newSite(t, mock.Options{})
	dir := t.TempDir()
	fails := func(opts export.Options, phrase string, files ...string) {
		t.Helper()
		_, err := s.run(opts)
		tftest.Text(t, fmt.Sprint(err)).Has(phrase)
		tftest.Equal(t, "the files", filesIn(dir), files)
	}
	fails(export.Options{Dir: filepath.Join(dir, "new"), Domains: []string{"nope"}}, `no domain "nope"`)
	s.Inject(mock.Fault{Match: "/actor/etl-bot/", Status: 503})
	fails(export.Options{Dir: filepath.Join(dir, "new")}, "503")
	s.Heal()

	// Someone else's file appears while the export reads.
	const theirs = "data-access-policies.tf"
	s.Inject(mock.Fault{Times: 1, Meanwhile: func() { _ = os.WriteFile(filepath.Join(dir, theirs), nil, 0o600) }})
	fails(export.Options{Dir: dir}, "is not empty", theirs)

	s.ForgetRequests()
	fails(export.Options{Dir: dir}, "is not empty", theirs)
	fails(export.Options{Dir: filepath.Join(dir, theirs)}, "not a directory", theirs)
	tftest.Equal(t, "the requests", s.Requests(), nil)
}
