package provider_test

import (
	"fmt"
	"net/http"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// lookUps returns the four data sources about a team.
func lookUps(username, group, domainID string) []string {
	in := fmt.Sprintf("domain_id = %q", domainID)
	return []string{
		block("data", "user", fmt.Sprintf("username = %q", username)), block("data", "group", fmt.Sprintf("name = %q", group)),
		block("data", "domain_members", in), block("data", "bundles", in),
	}
}

const lookUpResults = `
output "user" { value = data.iomete_user.it }
output "group" { value = data.iomete_group.it }
output "members" { value = data.iomete_domain_members.it }
output "bundles" { value = [for b in data.iomete_bundles.it.bundles : [b.id, b.type, b.owner.id, b.namespace, b.data_plane]] }`

func TestTeamDataSources(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{
		"default": {},
		"older":   {NoV3Status: http.StatusNotFound, NoGroupDescription: true, Paging: mock.PagedWithoutTotal, PageCap: 2, NoScopeAll: true},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t, opts)
			const group = "R&D / Ünï"
			s.SetGroup(mock.GroupInfo{Name: group, Origin: mock.OriginLDAP}, "bo", "ana")
			s.SetRoles(ana, mock.ReadOnlyAdmin)
			s.SetRoles(mock.Group(group), mock.IAMManager)
			s.AddGroups("bo")
			for _, member := range []mock.Actor{bo, mock.Group("bo"), team, lead} {
				s.AddMember("sales", member)
			}
			spark, jobs := s.AddNamespace("sales", "spark", mock.DefaultPlane), s.AddBundle("sales", "jobs", ana)

			s.apply(append(lookUps("Ana", group, "sales"), lookUpResults)...).Lacks("Warning")
			s.wrote()
			const groupJSON = `"R\u0026D / Ünï"`
			for output, want := range map[string]string{
				"user":    `{"admin_roles":["IAM_MANAGER","READ_ONLY_ADMIN"],"email":"ana@example.com","groups":["Data Team",` + groupJSON + `],"username":"Ana"}`,
				"group":   `{"members":["ana","bo"],"name":` + groupJSON + `,"origin":"LDAP"}`,
				"members": `{"domain_id":"sales","groups":["Data Team","bo"],"users":["bo","lead"]}`,
				"bundles": fmt.Sprintf(`[[%q,"DOMAIN","leads",null,null],[%q,"RESOURCE","ana",null,null],[%q,"RESOURCE","leads","spark","default"]]`, s.bundle, jobs, spark),
			} {
				tftest.Equal(t, output, s.OutputJSON(output), want)
			}
		})
	}
}

func TestTeamDataSourcesGiveAnErrorOrAnEmptySet(t *testing.T) {
	s := newTeamSite(t, mock.Options{})
	s.apply(append(lookUps("bo", newcomers, "sales"), lookUpResults)...)
	tftest.Equal(t, "the user", s.OutputJSON("user"), `{"admin_roles":[],"email":"bo@example.com","groups":[],"username":"bo"}`)
	tftest.Equal(t, "the group", s.OutputJSON("group"), `{"members":[],"name":"newcomers","origin":"IOMETE"}`)
	tftest.Equal(t, "the members", s.OutputJSON("members"), `{"domain_id":"sales","groups":[],"users":[]}`)

	out := s.planFails(lookUps("an", "data team", "sale")...)
	for typeName, want := range map[string]string{"user": `no user "an"`, "group": `no group "data team"`, "domain_members": `"sale"`, "bundles": `"sale"`} {
		s.errorOn(out, "data.iomete_"+typeName+".it").Has("Not found", want)
	}

	s.as("bo")
	out = s.planFails(lookUps("ana", team.ID, "sales")...).Lacks("with data.iomete_user.it")
	s.errorOn(out, "data.iomete_group.it").Has("Access denied", "IAM_MANAGER")
	s.errorOn(out, "data.iomete_domain_members.it").Has("Access denied", "DOMAIN_MANAGER")
}

func TestBundlesSaysWhenItCannotNameANamespace(t *testing.T) {
	s := newSite(t, mock.Options{NamespacesNeedMembership: true})
	s.AddNamespace("sales", "spark", mock.DefaultPlane)
	config := []string{block("data", "bundles", inSales), `output "it" { value = data.iomete_bundles.it.bundles[*].namespace }`}
	s.apply(config...).Has("Warning: Namespaces cannot be listed", "Make the token's user a member")
	s.AddMember("sales", mock.User(mock.Admin))
	s.apply(config...).Lacks("Warning")
	tftest.Equal(t, "the namespaces", s.OutputJSON("it"), `[null,"spark"]`)
}

func TestBundlesNamesTheNamespacesForADomainsOwner(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddNamespace("sales", "spark", mock.DefaultPlane)
	s.as("lead")
	config := []string{block("data", "bundles", inSales), `output "it" { value = data.iomete_bundles.it.bundles[*].namespace }`}
	s.Inject(mock.Fault{Match: "^GET /api/v3/", Status: http.StatusForbidden})
	s.apply(config...).Lacks("Warning")
	tftest.Equal(t, "the namespaces", s.OutputJSON("it"), `[null,"spark"]`)

	s.Inject(mock.Fault{Match: "/namespaces/list", Status: http.StatusForbidden})
	s.apply(config...).Has("Warning: Namespaces cannot be listed")
}
