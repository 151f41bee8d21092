package provider_test

import (
	"regexp"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// queried is what a list resource returned, as JSON.
type queried struct {
	identities, resources []string
	said                  diagnostics
}

// query does what "terraform query" would, and requires that each result imports, by its identity, to the same state.
func query(t *testing.T, m *mock.Server, typeName, config string, limit int64) (q queried) {
	t.Helper()
	ctx, p := t.Context(), startPlugin(t.Context(), m)
	identities := must(p.GetResourceIdentitySchemas(ctx, &tfprotov6.GetResourceIdentitySchemasRequest{})).IdentitySchemas
	q.said = must(p.ValidateListResourceConfig(ctx, &tfprotov6.ValidateListResourceConfigRequest{TypeName: typeName, Config: dynamicf("%s", config)})).Diagnostics
	if q.said.failed() {
		return q
	}
	stream := must(p.ListResource(ctx, &tfprotov6.ListResourceRequest{TypeName: typeName, Config: dynamicf("%s", config), IncludeResource: true, Limit: limit}))
	for result := range stream.Results {
		if q.said = append(q.said, result.Diagnostics...); result.Identity == nil {
			continue
		}
		q.identities = append(q.identities, string(jsonOf(tftest.CtyType(identities[typeName].ValueType()), result.Identity.IdentityData)))
		q.resources = append(q.resources, string(p.resourceJSON(typeName, result.Resource)))

		imported := must(p.ImportResourceState(ctx, &tfprotov6.ImportResourceStateRequest{TypeName: typeName, Identity: result.Identity})).ImportedResources[0]
		read := must(p.ReadResource(ctx, &tfprotov6.ReadResourceRequest{TypeName: typeName, CurrentState: imported.State, CurrentIdentity: imported.Identity, Private: imported.Private}))
		// Only an import says on which installation it was made.
		state := regexp.MustCompile(`"installation":"[^"]+"`).ReplaceAllString(string(p.resourceJSON(typeName, read.NewState)), `"installation":null`)
		tftest.Equal(t, "the imported state", state, q.resources[len(q.resources)-1])
	}
	tftest.Equal(t, "the writes", m.Writes(), nil)
	return q
}

func TestListDomains(t *testing.T) {
	t.Parallel()
	m, _ := newInstallation(mock.Options{})
	m.AddDomain(mock.Domain{ID: "ops", Name: "Operations", Color: "#112233"}, ana)
	q := query(t, m, "iomete_domain", `{}`, 0)
	tftest.Equal(t, "the identities", q.identities, []string{`{"id":"ops"}`, `{"id":"sales"}`})
	tftest.Text(t, q.resources[0]).Has(`"name":"Operations"`, `"owner":{"id":"ana","type":"USER"}`, `"deletion_protection":true`)
	tftest.Equal(t, "the diagnostics of a list that just fits", query(t, m, "iomete_domain", `{}`, 2).said, nil)

	cut := query(t, m, "iomete_domain", `{}`, 1)
	tftest.Equal(t, "a limited list", cut.identities, []string{`{"id":"ops"}`})
	tftest.Text(t, cut.said.String()).Has("WARNING: List cut at its limit", "limit = 2")
}

func TestListsGiveTheRestAndWarn(t *testing.T) {
	t.Parallel()
	m, _ := newInstallation(mock.Options{UnreadableEntries: true})
	m.AddBundle(mock.RestrictedDomain, "closed", ana)
	open := m.AddBundle("sales", "open", ana)
	m.AddBundle("sales", "e\u0301", ana)
	q := query(t, m, "iomete_bundle", `{}`, 0)
	tftest.Equal(t, "the bundles", q.identities, []string{`{"id":"` + open + `"}`})
	tftest.Text(t, q.said.String()).Has("WARNING: Some entries are left out", `the bundle "closed"`, "cannot spell")
	tftest.Text(t, query(t, m, "iomete_domain", `{}`, 0).said.String()).Has("WARNING", "Left out of "+mock.UnmigratedDomain)
}

func TestListNeverOffersANamespacesBundle(t *testing.T) {
	t.Parallel()
	for _, hidden := range []bool{false, true} {
		m, _ := newInstallation(mock.Options{NamespacesNeedMembership: hidden})
		m.AddNamespace("sales", "compute", mock.DefaultPlane)
		q := query(t, m, "iomete_bundle", `{}`, 0)
		tftest.Equal(t, "the bundles", q.identities, nil)
		tftest.Equal(t, "whether it warns", len(q.said) > 0, hidden)
	}
}

func TestListMembers(t *testing.T) {
	t.Parallel()
	m, _ := newInstallation(mock.Options{})
	m.AddMember("sales", ana)
	tftest.Equal(t, "the identities", query(t, m, "iomete_domain_member", `{}`, 0).identities, []string{`{"actor_id":"ana","actor_type":"USER","domain_id":"sales"}`})
}

func TestListBundles(t *testing.T) {
	t.Parallel()
	m, _ := newInstallation(mock.Options{})
	m.AddDomain(mock.Domain{ID: "ops"}, ana)
	inOps, inSales := `{"id":"`+m.AddBundle("ops", "jobs", ana)+`"}`, `{"id":"`+m.AddBundle("sales", "jobs", leads)+`"}`
	tftest.Equal(t, "all bundles", query(t, m, "iomete_bundle", `{}`, 0).identities, []string{inOps, inSales})
	tftest.Equal(t, "one domain's", query(t, m, "iomete_bundle", `{"domain_id":"sales"}`, 0).identities, []string{inSales})
	tftest.Text(t, query(t, m, "iomete_bundle", `{"domain_id":"Sales"}`, 0).said.String()).Has("ERROR: Invalid value")
}

func TestListSaysWhatItCannotSee(t *testing.T) {
	t.Parallel()
	m, bundle := newInstallation(mock.Options{NoScopeAll: true, NarrowDomainScope: true})
	m.AddBundle("sales", "mine", mock.User(mock.Admin))
	m.AddBundle("sales", "jobs", leads)
	tftest.Text(t, query(t, m, "iomete_bundle", `{}`, 0).said.String()).Has("WARNING: Some entries are left out", "those of other owners may be missing")

	m.SetGrant(bundle, ana, listSecrets)
	m.SetGrant(bundle, bo, listSecrets)
	m.Inject(mock.Fault{Match: "/actor/bo/", Status: 500})
	q := query(t, m, "iomete_bundle_permission", `{"bundle_id":"`+bundle+`"}`, 0)
	tftest.Text(t, q.said.String()).Has("ERROR: IOMETE failed to answer")
	tftest.Equal(t, "the results of a failed list", q.identities, nil)
}

func TestListGrants(t *testing.T) {
	t.Parallel()
	m, bundle := newInstallation(mock.Options{})
	m.SetGrant(bundle, ana, listSecrets)
	m.SetGrant(bundle, bo, perms{"DOMAIN": {}})
	m.SetGrant(bundle, mock.Group("a/b"), perms{"COMPUTE": {"VIEW"}})
	q := query(t, m, "iomete_bundle_permission", `{"bundle_id":"`+bundle+`"}`, 0)
	tftest.Equal(t, "the identities", q.identities, []string{
		`{"actor_id":"a/b","actor_type":"GROUP","bundle_id":"` + bundle + `"}`,
		`{"actor_id":"ana","actor_type":"USER","bundle_id":"` + bundle + `"}`,
	})
	tftest.Text(t, q.resources[1]).Has(`"permissions":{"DOMAIN":["LIST_SECRETS"]}`)
}
