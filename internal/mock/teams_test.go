package mock_test

import (
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestNamespaceLife(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.AddClusterNamespaces(mock.DefaultPlane, "spark")
	w.AddClusterNamespaces("east", "spark")
	w.get("/api/v2/admin/namespaces").Has(`[{"namespace":"spark","dataPlane":"default"},{"namespace":"spark","dataPlane":"east"}]`)
	w.send("POST "+v2+"/spark", "", 200)
	w.send("POST "+v3, `{"namespace":"spark","dataPlane":"default"}`, 409)
	w.send("POST "+v3, `{"namespace":"spark","dataPlane":"east"}`, 200)
	local, east := w.NamespaceBundle("sales", "spark", mock.DefaultPlane), w.NamespaceBundle("sales", "spark", "east")
	w.get(v2 + "/list?dataPlane=east").Has(east).Lacks(local)

	w.AddMember("sales", mock.User("ana"))
	w.as("ana").get(v3).Lacks("spark")
	w.send("POST /api/v1/bundles/"+east+"/permissions", `{"NAMESPACE":{"users":{"ana":["USE"]},"groups":{}},"COMPUTE":{"users":{"ana":["VIEW"]},"groups":{}}}`, 204)
	w.as("ana").get(v3).Has("east").Lacks("default")

	w.send("DELETE "+v2+"/spark?dataPlane=east", "", 200)
	w.send("DELETE "+v2+"/spark?dataPlane=east", "", 403)
	w.send("GET /api/v1/bundles/"+east, "", 404)
	tftest.Equal(t, "the namespaces", w.Namespaces("sales"), []mock.Namespace{{Name: "spark", DataPlane: mock.DefaultPlane}})
}

func TestNamespaceBundleMayStay(t *testing.T) {
	w := newWire(t, mock.Options{NamespaceBundleStays: true})
	id := w.AddNamespace("sales", "spark", mock.DefaultPlane)
	w.RemoveNamespace("sales", "spark", mock.DefaultPlane)
	w.get(v3).Lacks("spark")
	w.get("/api/v1/bundles/" + id)
}

func TestCatalogGrantLife(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.AddCatalogs("main")
	w.get(catalogs).Has(`"items":[{"name":"main"},{"name":"spark_catalog"}]`)
	w.send("GET "+catalogs+"/typo", "", 404)
	w.send("POST "+catalogs+"/typo/permissions", `{"domains":["sales"]}`, 404)
	w.send("POST "+catalogs+"/main/permissions", `{"domains":["sales","none"]}`, 400)
	w.send("POST "+catalogs+"/main/permissions", `{"domains":["sales"]}`, 200)
	w.get(catalogs + "/main/permissions").Has(`["sales"]`)
	w.send("POST "+catalogs+"/permissions/bulk", `[{"catalogName":"typo","domains":["sales"]}]`, 200)
	w.get(catalogs + "/domain/sales/permissions").Has(`["main","typo"]`)
	w.send("DELETE "+catalogs+"/main/permissions/sales", "", 200)
	w.send("DELETE "+catalogs+"/main/permissions/sales", "", 404)
	tftest.Equal(t, "the domain's catalogs", w.DomainCatalogs("sales"), []string{"typo"})

	w.GrantCatalog("main", "sales")
	w.DeleteDomain("sales")
	w.get(catalogs + "/main/permissions").Lacks("sales")
}

func TestGroupLife(t *testing.T) {
	w := newWire(t, mock.Options{})
	const team = groups + "/R%2FD%20Team"
	w.send("POST "+groups, `{"name":"R/D Team","description":"Research"}`, 201)
	w.send("POST "+groups, `{"name":"R/D Team"}`, 409)
	w.send("POST "+team+"/users", `["Ana","nobody"]`, 404)
	w.send("POST "+team+"/users", `["Ana","lead"]`, 204)
	w.send("DELETE "+team+"/users", `["lead"]`, 204)
	tftest.Equal(t, "the members", w.GroupMembers("R/D Team"), []string{"ana"})
	w.get("/api/v1/users/ana/groups").Has("R/D Team")
	w.send("DELETE "+team, "", 204)
	w.send("GET "+team, "", 404)
	w.get("/api/v1/users/ana/groups").Lacks("R/D Team")
}

func TestSyncUndoesWritesToSyncedGroups(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.SetGroup(mock.GroupInfo{Name: "staff", Origin: mock.OriginLDAP}, "lead")
	w.get("/api/v1/groups").Has(`"origin":"LDAP"`, `"origin":"IOMETE"`)
	w.send("POST "+groups+"/staff/users", `["ana"]`, 204)
	w.SyncDirectory()
	tftest.Equal(t, "the synced group", w.GroupMembers("staff"), []string{"lead"})
	tftest.Equal(t, "the local group", w.GroupMembers("leads"), []string{"lead"})
}

func TestDeletedUsersGrantsAwaitTheNextOfItsName(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.SetGrant(w.bundle, mock.User("lead"), mock.Permissions{"DOMAIN": {"LIST_SECRETS"}})
	const body = `{"username":"Lead","email":"new@example.com","firstName":"A","lastName":"B"}`
	w.send("POST "+users, body, 409)
	w.send("DELETE "+users+"/lead", "", 204)
	w.as("lead").send("GET /api/v1/user", "", 401)
	w.send("POST "+users, strings.Replace(body, "Lead", "a b", 1), 400)
	w.send("POST "+users, body, 201).Has(`"username":"lead"`, "new@example.com", "temporaryPassword")
	w.get("{b}/actor/lead/actorType/USER").Has(granted)
	tftest.Equal(t, "its old group", w.GroupMembers("leads"), nil)
}

func TestSoftDeleteRevivesTheOldRecord(t *testing.T) {
	for opts, want := range map[mock.Options]string{{}: "new", {IdentitySoftDelete: true}: "old"} {
		w := newWire(t, opts)
		for _, age := range []string{"old", "new"} {
			w.DeleteGroup("g")
			w.DeleteUser("u")
			w.send("POST "+groups, `{"name":"g","description":"`+age+`"}`, 201)
			w.send("POST "+users, `{"username":"u","email":"`+age+`@example.com"}`, 201)
		}
		w.get(groups + "/g").Has(want)
		w.get(users + "/u").Has(want)
	}
}

func TestPolicyLife(t *testing.T) {
	w := newWire(t, mock.Options{})
	const body = `{"allowPolicyItems":[{"accesses":["SELECT"],"users":["ana"]}],"id":1,"isEnabled":true,"name":"p",` +
		`"resources":[{"databases":["c.d"],"tables":["t"],"tablesInclusionType":"EXCLUDE"}],` +
		`"validityPeriod":{"endTime":"2030/01/02 00:00:00","startTime":"2030/01/01 00:00:00","timeZone":"UTC"}}`
	for good, bad := range map[string]string{`"p"`: `"a b"`, "SELECT": "FLY", "EXCLUDE": "NOT", "2030/01/01": "2030-01-01", `["c.d"]`: "[]"} {
		w.send("POST "+policies, strings.Replace(body, good, bad, 1), 400)
	}
	tftest.Equal(t, "the reply", w.send("POST "+policies, body, 201).Text, body)
	tftest.Equal(t, "the list", w.get(policies).Text, "["+body+"]")
	w.send("PUT "+policies+"/1", policyBody, 400) // it has no id
	w.send("PUT "+policies+"/1", strings.Replace(body, "ana", "lead", 1), 200)
	tftest.Equal(t, "who is allowed", w.Policies()[0].Allow, []mock.PolicyItem{{Users: []string{"lead"}, Accesses: []string{"SELECT"}}})
	w.send("DELETE "+policies+"/1", "", 204)
	w.send("GET "+policies+"/1", "", 404)
	w.send("PUT "+policies+"/1", body, 404)
}

func TestIgnoredExclusionIsStoredAsAnInclusion(t *testing.T) {
	for _, c := range []struct {
		opts      mock.Options
		key, want string
	}{
		{key: "tablesInclusionType", want: "EXCLUDE"},
		{key: "tableInclusionType", want: "INCLUDE"},
		{key: "tablesinclusiontype", want: "INCLUDE"},
		{opts: mock.Options{IgnoresInclusionTypes: true}, key: "tablesInclusionType", want: "INCLUDE"},
	} {
		w := newWire(t, c.opts)
		reply := w.send("POST "+policies, strings.Replace(policyBody, `"tables":[]`, `"`+c.key+`":"EXCLUDE"`, 1), 201)
		tftest.Equal(t, c.key+" in the reply", strings.Contains(reply.Text, "EXCLUDE"), c.want == "EXCLUDE")
		tftest.Equal(t, c.key, w.Policies()[0].Resources[0].TablesInclusion, c.want)
	}
}

func TestPutErasesTheUndocumentedFieldsThatItLacks(t *testing.T) {
	w := newWire(t, mock.Options{PolicyListIsBrief: true})
	w.send("POST "+policies, policyBody, 201)
	w.EditPolicy(1, func(p *mock.Policy) {
		p.Extra = mock.Extra{"labels": `["pii"]`}
		p.Allow = []mock.PolicyItem{{Users: []string{"ana"}, Extra: mock.Extra{"delegateAdmin": "true"}}}
	})
	tftest.Equal(t, "the brief list", w.get(policies).Text, `[{"id":1,"name":"p"}]`)
	w.send("PUT "+policies+"/1", w.get(policies+"/1").Text, 200).Has(`"labels":["pii"]`, `"delegateAdmin":true`)
	w.send("PUT "+policies+"/1", `{"id":1,`+policyBody[1:], 200)
	w.get(policies+"/1").Lacks("labels", "delegateAdmin")
}
