package provider_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/provider"
)

// kind is one type of resource, with enough to try each guard on it.
type kind struct {
	name      string
	arguments string
	// updated are the arguments after a change in place, if the type has one.
	updated string
	// inDomain is set if it belongs to a domain, whose bundle tells one installation from another.
	inDomain bool
	// exists reports whether the object is on the server.
	exists func(m *mock.Server) bool
	// byHand changes in the console something that updated leaves alone.
	byHand func(m *mock.Server)
}

func (k kind) typeName() string { return "iomete_" + k.name }

func (k kind) block(label, arguments string) string {
	return fmt.Sprintf("resource %q %q {\n%s\n}", k.typeName(), label, arguments)
}

func (k kind) as(label string) string { return k.block(label, k.arguments) }

func bundleOfSales(m *mock.Server) string {
	d, _ := m.Domain("sales")
	return d.BundleID
}

func bundleNamed(m *mock.Server, domainID, name string) (b mock.Bundle) {
	for _, candidate := range m.Bundles(domainID) {
		if candidate.Name == name {
			b = candidate
		}
	}
	return b
}

func dataPolicyNamed(m *mock.Server, name string) (p mock.Policy) {
	for _, candidate := range slices.Concat(m.Policies(), m.PoliciesOf(mock.MaskPolicy), m.PoliciesOf(mock.FilterPolicy)) {
		if candidate.Name == name {
			p = candidate
		}
	}
	return p
}

func joinLines(lines ...string) string { return strings.Join(lines, "\n") }

// lookUpSales finds the bundle on whichever installation a run is pointed at.
const lookUpSales = `data "iomete_bundle" "sales" { domain_id = "sales" }`

var kinds = func() []kind {
	const (
		onSales = "bundle_id = data.iomete_bundle.sales.id"
		forAna  = "actor_type = \"USER\"\nactor_id = \"ana\""
		noted   = `description = "Noted"`
	)
	domain, bundle := joinLines(`id = "ops"`, ownedBy(leads), unprotected), joinLines(inSales, `name = "jobs"`, ownedBy(leads))
	anaHolds := func(m *mock.Server) bool { return len(m.Grants(bundleOfSales(m))[ana]) > 0 }
	widen := func(m *mock.Server) {
		m.SetGrant(bundleOfSales(m), ana, perms{"DOMAIN": {"LIST_SECRETS", "MANAGE_SECRETS"}})
	}
	giveToBo := func(b *mock.Bundle) { b.Owner = bo }
	return []kind{{
		name: "domain", arguments: domain, updated: joinLines(domain, noted), inDomain: true,
		exists: func(m *mock.Server) bool { _, exists := m.Domain("ops"); return exists },
		byHand: func(m *mock.Server) { d, _ := m.Domain("ops"); m.EditBundle(d.BundleID, giveToBo) },
	}, {
		name: "domain_member", arguments: joinLines(inSales, forAna), inDomain: true,
		exists: func(m *mock.Server) bool { return slices.Contains(m.Members("sales"), ana) },
	}, {
		name: "bundle", arguments: bundle, updated: joinLines(bundle, noted), inDomain: true,
		exists: func(m *mock.Server) bool { return bundleNamed(m, "sales", "jobs").ID != "" },
		byHand: func(m *mock.Server) { m.EditBundle(bundleNamed(m, "sales", "jobs").ID, giveToBo) },
	}, {
		name: "bundle_permission", inDomain: true, exists: anaHolds, byHand: widen,
		arguments: joinLines(onSales, forAna, "permissions = "+list), updated: joinLines(onSales, forAna, "permissions = "+listView),
	}, {
		name: "bundle_policy", inDomain: true, exists: anaHolds, byHand: widen,
		arguments: joinLines(onSales, users("ana = "+list)), updated: joinLines(onSales, users("ana = "+listView)),
	}, {
		name: "domain_namespace", arguments: joinLines(inSales, `namespace = "compute"`), inDomain: true,
		exists: func(m *mock.Server) bool { return len(m.Namespaces("sales")) > 0 },
	}, {
		name: "domain_catalog", arguments: joinLines(inSales, `catalog = "sales"`), inDomain: true,
		exists: func(m *mock.Server) bool { return slices.Contains(m.DomainCatalogs("sales"), "sales") },
	}, {
		name: "group", arguments: `name = "On Call"`,
		exists: func(m *mock.Server) bool { _, exists := m.GroupInfo("On Call"); return exists },
	}, {
		name: "group_member", arguments: joinLines(`group = "leads"`, `username = "ana"`),
		exists: func(m *mock.Server) bool { return slices.Contains(m.GroupMembers("leads"), "ana") },
	},
		dataPolicyKind("data_access_policy", `resources = [{ databases = ["sales.orders"] }]`, allowAna),
		dataPolicyKind("data_mask_policy", `resources = [{ database = "sales.orders", table = "t", column = "c" }]`, `rules = [{ users = ["ana"], mask = "MASK" }]`),
		dataPolicyKind("row_filter_policy", `resources = [{ database = "sales.orders", table = "t" }]`, `rules = [{ users = ["ana"], filter = "c = 1" }]`),
	}
}()

func dataPolicyKind(name, resources, rules string) kind {
	arguments := joinLines(`name = "orders"`, resources, rules)
	return kind{
		name: name, arguments: arguments, updated: joinLines(arguments, `description = "Noted"`),
		exists: func(m *mock.Server) bool { return dataPolicyNamed(m, "orders").ID != 0 },
		byHand: func(m *mock.Server) {
			m.EditPolicy(dataPolicyNamed(m, "orders").ID, func(p *mock.Policy) { p.Enabled = false })
		},
	}
}

func TestEveryResourceIsTriedAgainstTheGuards(t *testing.T) {
	t.Parallel()
	var tried []string
	for _, k := range kinds {
		tried = append(tried, k.typeName())
	}
	schemas := must(provider.Server(provider.New("test")).GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{}))
	tftest.Equal(t, "the types", slices.Sorted(slices.Values(tried)), slices.Sorted(maps.Keys(schemas.ResourceSchemas)))
}

// stock gives an installation the namespace and the catalog that the kinds name.
func stock(m *mock.Server) {
	m.AddClusterNamespaces(mock.DefaultPlane, "compute")
	m.AddCatalogs("sales")
}

// guardSite is a site whose host can be switched between a plan and its apply.
type guardSite struct {
	*site
	host atomic.Pointer[string]
}

func newGuardSite(t *testing.T, opts mock.Options) *guardSite {
	t.Helper()
	t.Parallel()
	s := &guardSite{}
	s.site = siteIn(t, tftest.Attached(t, provider.NewImpatientAt(func() string { return *s.host.Load() })), opts)
	s.pointAt(s.url)
	stock(s.Server)
	return s
}

func (s *guardSite) pointAt(url string) { s.host.Store(&url) }

// serve gives a mock one more address.
func (s *guardSite) serve(m *mock.Server) string {
	server := httptest.NewServer(m)
	s.t.Cleanup(server.Close)
	return server.URL
}

func (s *guardSite) idOf(address string) (id string) {
	s.t.Helper()
	if err := json.Unmarshal(s.State()[address].Attributes["id"], &id); err != nil {
		s.t.Fatal(err)
	}
	return id
}

func (s *guardSite) stateHolds(addresses ...string) {
	s.t.Helper()
	tftest.Equal(s.t, "the state", slices.Sorted(maps.Keys(s.State())), addresses)
}

// eachKind runs a test for each type of resource that it applies to, on a site of its own.
func eachKind(t *testing.T, applies func(kind) bool, test func(t *testing.T, s *guardSite, k kind)) {
	t.Parallel()
	for _, k := range kinds {
		if applies(k) {
			t.Run(k.name, func(t *testing.T) {
				s := newGuardSite(t, mock.Options{})
				if strings.Contains(k.arguments, "data.iomete_bundle") {
					s.Write("data.tf", lookUpSales)
				}
				test(t, s, k)
			})
		}
	}
}

func anyKind(kind) bool        { return true }
func canBeUpdated(k kind) bool { return k.updated != "" }
func inADomain(k kind) bool    { return k.inDomain }
func inNoDomain(k kind) bool   { return !k.inDomain }
func canComeBack(k kind) bool  { return k.name != "domain" }
func isInAPlace(k kind) bool   { return k.inDomain && k.name != "domain" || k.name == "group_member" }

// printedBlock returns the first block of a type that a message printed, with the placeholders filled in.
func printedBlock(t *testing.T, out tftest.Output, blockType string, placeholders ...string) string {
	t.Helper()
	printed := regexp.MustCompile(`(?s)\n  ` + blockType + ` [^\n]*\{\n.*?\n  \}`).FindString(out.Text)
	if printed == "" {
		t.Fatalf("no %s block in:\n%s", blockType, out.Text)
	}
	return strings.NewReplacer(placeholders...).Replace(printed)
}

// printedCommand returns the arguments of the state command that a message printed, as a shell would pass them.
func printedCommand(t *testing.T, out tftest.Output, placeholders ...string) []string {
	t.Helper()
	printed := regexp.MustCompile(`\n  terraform (state .*)`).FindStringSubmatch(out.Text)
	if printed == nil {
		t.Fatalf("no command in:\n%s", out.Text)
	}
	return strings.Fields(strings.NewReplacer(append(placeholders, "'", "")...).Replace(printed[1]))
}
