package impact_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/impact"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/provider"
	"terraform-provider-iomete/internal/rest"
	"terraform-provider-iomete/internal/statefile"
)

func TestMain(m *testing.M) { tftest.Main(m) }

var now = time.Date(2027, 1, 15, 12, 0, 0, 0, time.UTC)

// site is a mock with the sample data.
type site struct {
	*mock.Server
	t         *testing.T
	url, user string
	own       string // the bundle of the domain analytics
	workspace *tftest.Workspace
}

func newSite(t *testing.T, opts mock.Options) *site {
	t.Parallel()
	return another(t, opts)
}

// another is newSite for a test that has one already.
func another(t *testing.T, opts mock.Options) *site {
	s := &site{Server: mock.New(opts), t: t, user: mock.Admin}
	s.AddSample()
	server := httptest.NewServer(s.Server)
	t.Cleanup(server.Close)
	analytics, _ := s.Domain("analytics")
	s.url, s.own = server.URL, analytics.BundleID
	return s
}

func (s *site) client() *iomete.Client {
	s.t.Helper()
	config := rest.Defaults()
	config.Host, config.Token, config.MaxRetries, config.Transport = s.url, mock.Token(s.user), 0, tftest.InMemory{Handler: s.Server}
	client, err := iomete.New(config)
	if err != nil {
		s.t.Fatal(err)
	}
	return client
}

// cli returns a workspace whose provider talks to the mock.
func (s *site) cli() *tftest.Workspace {
	if s.workspace == nil {
		s.workspace = tftest.Attached(s.t, provider.New("test"))
		s.workspace.Write("provider.tf", tftest.Header+fmt.Sprintf("provider \"iomete\" {\n host = %q\n token = %q\n}\n", s.url, mock.Token(mock.Admin)))
	}
	return s.workspace
}

// plan saves the plan of a configuration, and returns its JSON.
func (s *site) plan(config string, args ...string) string {
	s.t.Helper()
	s.cli().Write("main.tf", config)
	s.cli().Run(append([]string{"plan", "-out=tfplan"}, args...)...)
	return s.cli().Run("show", "-json", "tfplan").Text
}

func (s *site) try(planJSON string) (*impact.Report, error) {
	plan, err := statefile.ReadPlan(statefile.Stdin, strings.NewReader(planJSON))
	if err != nil {
		return nil, err
	}
	s.ForgetRequests()
	report, err := impact.Run(s.t.Context(), s.client(), plan, impact.Options{Version: "1.2.3", Now: now})
	tftest.Equal(s.t, "the writes of impact", len(s.Writes()), 0)
	return report, err
}

// impact requires a complete answer.
func (s *site) impact(planJSON string) *impact.Report {
	s.t.Helper()
	report, err := s.try(planJSON)
	if err != nil {
		s.t.Fatal(err)
	}
	if len(report.LeftOut) > 0 {
		s.t.Fatalf("left out: %v", report.LeftOut)
	}
	return report
}

func (s *site) refuses(planJSON string, phrases ...string) {
	s.t.Helper()
	if _, err := s.try(planJSON); err == nil {
		s.t.Fatalf("want an error with %q", phrases)
	} else {
		tftest.Text(s.t, err.Error()).Has(phrases...)
	}
}

func printed(t *testing.T, write func(io.Writer) error) tftest.Output {
	t.Helper()
	var text strings.Builder
	if err := write(&text); err != nil {
		t.Fatal(err)
	}
	return tftest.Text(t, text.String())
}

// brief spells a change as "ana gain SELECT | sales.*", with a question mark if it is uncertain.
func brief(c effective.Change) string {
	if !c.Certain {
		c.Direction += "?"
	}
	return fmt.Sprintf("%s %s %s | %s", c.User, c.Direction, c.What, c.On)
}

func briefs(changes effective.Changes) (all []string) {
	for c := range changes.All() {
		all = append(all, brief(c))
	}
	return slices.Compact(slices.Sorted(slices.Values(all)))
}

func wantChanges(t *testing.T, report *impact.Report, want ...string) {
	t.Helper()
	tftest.Equal(t, "the changes", briefs(report.Changes), slices.Sorted(slices.Values(want)))
}

// values are a block's attributes, and change is its entry in a plan. They spare the CLI in tests that are not about its format.
type (
	values = map[string]any
	change struct {
		address, actions string
		before, after    values
	}
)

func create(address string, after values) change  { return change{address, "create", nil, after} }
func remove(address string, before values) change { return change{address, "delete", before, nil} }

func planOf(changes ...change) string {
	var entries []values
	for _, c := range changes {
		resourceType, _, _ := strings.Cut(c.address, ".")
		entries = append(entries, values{
			"address": c.address, "mode": "managed", "type": resourceType,
			"change": values{"actions": strings.Fields(c.actions), "before": c.before, "after": c.after},
		})
	}
	text, _ := json.Marshal(values{"format_version": "1.2", "planned_values": values{}, "complete": true, "resource_changes": entries})
	return string(text)
}

func grant(bundleID string, a mock.Actor, names ...string) values {
	return values{"bundle_id": bundleID, "actor_type": a.Type, "actor_id": a.ID, "permissions": values{"DOMAIN": names}}
}

func groupMember(group, username string) values { return values{"group": group, "username": username} }
