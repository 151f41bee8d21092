package provider_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestListWhatTeamsNeedFromEveryServer(t *testing.T) {
	t.Parallel()
	const firstAboutTeams = 24
	for _, question := range mock.Questions[firstAboutTeams-1:] {
		for _, answer := range question.Answers {
			t.Run(fmt.Sprint(question.Number, " ", answer.Name), func(t *testing.T) { listWhatTeamsNeed(t, answer.Options()) })
		}
	}
}

func listWhatTeamsNeed(t *testing.T, opts mock.Options) {
	m, _ := newInstallation(opts)
	m.AddMember("sales", mock.User(mock.Admin)) // some servers show namespaces only to members
	m.AddNamespace("sales", "compute", mock.DefaultPlane)
	m.GrantCatalog("finance", "sales")
	m.SetGroup(mock.GroupInfo{Name: "a/b", Description: "Both"}, "ana", "bo")
	id := m.AddPolicy(mock.Policy{
		Name: "cards", Resources: []mock.PolicyResource{{Databases: []string{"b.b", "a.a"}, Columns: []string{"card"}, ColumnsInclusion: "EXCLUDE"}},
		Allow: []mock.PolicyItem{{Groups: []string{"a/b"}, Accesses: []string{"SELECT"}}},
	})
	for _, c := range []struct{ typeName, config, identity string }{
		{"iomete_domain_namespace", `{}`, `{"data_plane":"default","domain_id":"sales","namespace":"compute"}`},
		{"iomete_domain_catalog", `{"domain_id":"sales"}`, `{"catalog":"finance","domain_id":"sales"}`},
		{"iomete_group", `{}`, `{"name":"a/b"}`},
		{"iomete_group_member", `{"group":"a/b"}`, `{"group":"a/b","username":"ana"} {"group":"a/b","username":"bo"}`},
		{"iomete_data_access_policy", `{}`, fmt.Sprintf(`{"id":"%d"}`, id)},
	} {
		q := query(t, m, c.typeName, c.config, 0)
		tftest.Equal(t, "the diagnostics of "+c.typeName, q.said.String(), "")
		tftest.Text(t, strings.Join(q.identities, " ")).Has(c.identity)
	}
}

func TestListNamespacesOfEachDataPlane(t *testing.T) {
	t.Parallel()
	m, _ := newInstallation(mock.Options{})
	east, west := m.AddNamespace("sales", "twice", "east"), m.AddNamespace("sales", "twice", "west")
	m.AddUnmigratedNamespace("sales", "unmigrated", mock.DefaultPlane)
	q := query(t, m, "iomete_domain_namespace", `{}`, 0)
	tftest.Equal(t, "the number of results", len(q.resources), 3)
	tftest.Text(t, strings.Join(q.resources, "\n")).Has(east+`","data_plane":"east"`, west+`","data_plane":"west"`, `"bundle_id":null,"data_plane":"default"`)
}

func TestListGroupsAndTheirMembers(t *testing.T) {
	t.Parallel()
	m, _ := newInstallation(mock.Options{})
	m.SetGroup(mock.GroupInfo{Name: "synced", Origin: "LDAP"}, "ana", "x/y")
	m.AddGroups("local", "e\u0301")
	groups := query(t, m, "iomete_group", `{}`, 0)
	tftest.Text(t, strings.Join(groups.identities, "\n")).Has("local").Lacks("synced")
	tftest.Text(t, groups.said.String()).Has("WARNING", "cannot spell")

	members := query(t, m, "iomete_group_member", `{"group":"synced"}`, 0)
	tftest.Equal(t, "the members", members.identities, []string{`{"group":"synced","username":"ana"}`})
	tftest.Text(t, members.said.String()).Has("WARNING", `"x/y"`)
	tftest.Text(t, query(t, m, "iomete_group_member", `{"group":"none"}`, 0).said.String()).Has("ERROR", `no group "none"`)
}

func TestListsNameAMissingAdminRole(t *testing.T) {
	t.Parallel()
	m, _ := newInstallation(mock.Options{})
	m.SetRoles(mock.User(mock.Admin), mock.DomainManager)
	for _, typeName := range []string{"iomete_domain_catalog", "iomete_data_access_policy"} {
		tftest.Text(t, query(t, m, typeName, `{}`, 0).said.String()).Has(string(mock.DataSecurityManager))
	}
}

// exampleBundleID stands for a bundle in the examples.
const exampleBundleID = "7f2a8b3c-1234-5678-abcd-ef9012345678"

func TestQueryGeneratesWhatImportsUnchanged(t *testing.T) {
	if !tftest.HasQuery(t) {
		t.Skip(`"terraform query" needs Terraform 1.14.`)
	}
	s := newExample(t, "")
	paths := must(filepath.Glob(examples + "list-resources/*/*.tfquery.hcl"))
	for i, path := range paths {
		s.Write(fmt.Sprint(i, ".tfquery.hcl"), strings.ReplaceAll(readFile(path), exampleBundleID, s.bundleNamed("analytics", "analytics")))
	}
	s.Run("query", "-generate-config-out=generated.tf").Lacks("Warning")
	s.Run("apply", "-auto-approve").Has("22 imported, 0 added, 0 changed, 0 destroyed")
	s.PlanIsEmpty()
	s.wrote()
	for _, path := range paths {
		tftest.Text(t, s.Read("terraform.tfstate")).Has(`"type": "` + filepath.Base(filepath.Dir(path)) + `"`)
	}
}

// TestListExamples sends each example's config block through the protocol, which needs no "terraform query".
func TestListExamples(t *testing.T) {
	t.Parallel()
	m := mock.New(mock.Options{})
	m.AddSample()
	withID := strings.NewReplacer(exampleBundleID, m.Bundles("analytics")[0].ID)
	schemas := providerSchemas()
	for typeName := range schemas.ListResourceSchemas {
		path := filepath.Join(examples, "list-resources", typeName, "list-resource.tfquery.hcl")
		file, diags := hclsyntax.ParseConfig([]byte(withID.Replace(readFile(path))), path, hcl.InitialPos)
		tftest.Equal(t, "the syntax errors", diags, nil)
		body, _ := file.Body.(*hclsyntax.Body)
		tftest.Equal(t, "the type", body.Blocks[0].Labels[0], typeName)
		var arguments []string
		for _, config := range body.Blocks[0].Body.Blocks {
			for name, attribute := range config.Body.Attributes {
				value, _ := attribute.Expr.Value(nil)
				arguments = append(arguments, fmt.Sprintf("%q:%q", name, value.AsString()))
			}
		}
		q := query(t, m, typeName, "{"+strings.Join(arguments, ",")+"}", 0)
		tftest.Equal(t, "the diagnostics of "+typeName, q.said.String(), "")
		tftest.Equal(t, "whether there are results of "+typeName, len(q.identities) > 0, true)
	}
}
