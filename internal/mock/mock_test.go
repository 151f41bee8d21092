package mock_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// wire speaks raw JSON to a mock with the domain "sales", which the group "leads" owns. In a path, {b} is its bundle.
type wire struct {
	*mock.Server
	t            *testing.T
	user, bundle string
}

func newWire(t *testing.T, opts mock.Options) wire {
	m := mock.New(opts)
	m.AddUser("lead", "leads")
	m.AddUser("ana")
	return wire{m, t, mock.Admin, m.AddDomain(mock.Domain{ID: "sales"}, mock.Group("leads"))}
}

func (w wire) as(user string) wire {
	w.user = user
	return w
}

func (w wire) request(line, body string) *http.Request {
	method, path, _ := strings.Cut(strings.ReplaceAll(line, "{b}", "/api/v1/bundles/"+w.bundle), " ")
	r := httptest.NewRequestWithContext(w.t.Context(), method, path, strings.NewReader(body))
	r.Header = http.Header{"X-Api-Token": {mock.Token(w.user)}, "Authorization": {"Bearer " + mock.Token(w.user)}}
	return r
}

func (w wire) do(request, body string) *httptest.ResponseRecorder {
	reply := httptest.NewRecorder()
	w.ServeHTTP(reply, w.request(request, body))
	return reply
}

func (w wire) send(request, body string, status int) tftest.Output {
	w.t.Helper()
	reply := w.do(request, body)
	tftest.Equal(w.t, fmt.Sprintf("the status of %s %s (%s)", request, body, reply.Body), reply.Code, status)
	return tftest.Text(w.t, reply.Body.String())
}

func (w wire) get(path string) tftest.Output {
	w.t.Helper()
	return w.send("GET "+path, "", 200)
}

const (
	post, put, remove = "POST {b}/permissions", "PUT {b}/permissions", "DELETE {b}/permissions"
	anasGrants        = "{b}/actor/ana/actorType/USER"

	mapBody        = `{"DOMAIN":{"users":{"Ana":["LIST_SECRETS"]},"groups":{}}}`
	documentedBody = `{"actorId":"ana","actorType":"USER","permissions":{"DOMAIN":["LIST_SECRETS"]}}`
	computeBody    = `{"COMPUTE":{"users":{"ana":["VIEW"]},"groups":{}}}`
	granted        = `"permissions":[{"assetType":"DOMAIN","actions":["LIST_SECRETS"]}]`
	nothing        = `"permissions":[]`
)

func putBody(asset, names string) string {
	return `{"actorId":"ana","actorType":"USER","assetType":"` + asset + `","permissions":[` + names + `]}`
}

func TestWhoMayManageWhat(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.as("lead").send(post, mapBody, 204)
	w.as("ana").send("GET {b}/members", "", 403) // a grant manages nothing
	w.as("lead").send("GET /api/v1/admin/domains/sales", "", 403)
	w.as("lead").get("/api/v2/user").Has(`"isOwner":true`, w.bundle)
	w.send("PUT /api/v2/admin/domains/sales", `{"name":"Sales","owner":{"id":"ana","type":"USER"}}`, 200).Has(`"owners":["leads"]`)
	w.as("ana").get("{b}/members")
	w.as("lead").send("GET {b}/members", "", 403)
}

func TestDomainLifeAndItsRoughEdges(t *testing.T) {
	w := newWire(t, mock.Options{NewDomainDenies: 1, DeleteConflicts: 1})
	const create, body, it = "POST /api/v2/admin/domains", `{"id":"ops","owner":{"id":"ana","type":"USER"}}`, " /api/v1/admin/domains/ops"
	w.send("GET"+it, "", 400).Has(`"errorCode":"BAD_INPUT"`)
	w.send(create, strings.Replace(body, "ops", "Ops", 1), 400)
	w.send(create, body, 201).Has(`"name":"ops"`, `"description":null`, `"bundleId"`)
	w.send("GET"+it, "", 403)
	w.send("GET"+it, "", 200)
	w.send("DELETE"+it, "", 409)
	w.send("DELETE"+it, "", 204)
	w.get("/api/v1/admin/domains").Has(`[{"id":"sales"`).Lacks(`"ops"`)
	w.send(create, body, 409)

	newWire(t, mock.Options{MissingIs404: true}).send("GET"+it, "", 404)
	newWire(t, mock.Options{NoDeleteStatus: 405}).send("DELETE /api/v1/admin/domains/sales", "", 405)
}

func TestFlagOffHidesDomainBundles(t *testing.T) {
	w := newWire(t, mock.Options{FlagOff: true})
	w.get("/api/v1/modules").Lacks("domainLevelBundleAuthorization")
	w.get("/api/v1/admin/domains/sales").Lacks("bundle")
}

func TestUnroutedPathIsAWebPage(t *testing.T) {
	newWire(t, mock.Options{}).get("/api/v1/nothing").Has("<!doctype html>")
}

func TestGrantLife(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.get("{b}/members").Has(`"items":[]`)
	w.send(post, `{"DOMAIN":{"users":{"ana":["LIST_SECRETS"]}}}`, 400)
	w.send(post, strings.Replace(mapBody, "LIST_SECRETS", "FLY", 1), 400)
	w.send(post, mapBody, 204)
	w.send(post, mapBody, 409)
	w.get(anasGrants).Has(granted)
	w.get("{b}/members").Has(`{"actorId":"ana","actorType":"USER"}`).Lacks("LIST_SECRETS")
	w.send(put, putBody("DOMAIN", `"VIEW_SECRETS"`), 204)
	w.get(anasGrants).Has(`"actions":["VIEW_SECRETS"]`)
	w.send(remove, `{"actorType":"USER","actorId":"ana"}`, 204)
	w.send(remove, `{"actorType":"USER","actorId":"ana"}`, 404)
	w.get(anasGrants).Has(nothing)
	tftest.Equal(t, "the recorded writes", len(w.Writes()), 7)
}

func TestPostBodies(t *testing.T) {
	for _, c := range []struct {
		opts   mock.Options
		body   string
		status int
		then   string
	}{
		{mock.Options{}, documentedBody, 400, nothing},
		{mock.Options{WrongBodyStatus: 204}, documentedBody, 204, nothing},
		{mock.Options{PostBody: mock.DocumentedBody, WrongBodyStatus: 500}, mapBody, 500, nothing},
		{mock.Options{PostBody: mock.DocumentedBody}, documentedBody, 204, granted},
		{mock.Options{PostBody: mock.BothBodies}, documentedBody, 204, granted},
		{mock.Options{PostBody: mock.BothBodies}, mapBody, 204, granted},
	} {
		w := newWire(t, c.opts)
		w.send(post, c.body, c.status)
		w.get(anasGrants).Has(c.then)
	}
}

func TestSecondWriteUnderEachAnswer(t *testing.T) {
	for _, c := range []struct {
		opts          mock.Options
		request, body string
		status        int
		then          string
	}{
		{mock.Options{}, post, computeBody, 204, `"COMPUTE"`},
		{mock.Options{DuplicateActor: true, DuplicateStatus: 500}, post, computeBody, 500, granted},
		{mock.Options{PutNeedsRow: true}, put, putBody("COMPUTE", `"VIEW"`), 404, granted},
		{mock.Options{}, put, putBody("COMPUTE", `"VIEW"`), 204, `"COMPUTE"`},
		{mock.Options{}, put, putBody("DOMAIN", ""), 204, nothing},
		{mock.Options{EmptyPut: mock.EmptyKeepsRow}, put, putBody("DOMAIN", ""), 204, `"actions":[]`},
		{mock.Options{EmptyPut: mock.EmptyRefused}, put, putBody("DOMAIN", ""), 400, granted},
	} {
		w := newWire(t, c.opts)
		w.send(post, mapBody, 204)
		w.send(c.request, c.body, c.status)
		w.get(anasGrants).Has(c.then)
	}
}

func TestActorRouteMayBeMissing(t *testing.T) {
	w := newWire(t, mock.Options{ActorRoute: mock.ActorMissingIfDeleted})
	w.send(post, mapBody, 204)
	w.DeleteUser("ana")
	w.send("GET "+anasGrants, "", 404)
	w.get("{b}/members").Has(`"ana"`).Lacks(granted)

	w = newWire(t, mock.Options{ActorRoute: mock.ActorRouteAbsent})
	w.send(post, mapBody, 204)
	w.send("GET "+anasGrants, "", 404)
	w.get("{b}/members").Has(granted)
}

func TestPaging(t *testing.T) {
	for paging, want := range map[mock.Paging]string{mock.PagedWithTotal: "20 5 true", mock.PagedWithoutTotal: "20 5 false", mock.PagingIgnored: "25 25 false"} {
		w := newWire(t, mock.Options{Paging: paging})
		for i := range 25 {
			w.SetGrant(w.bundle, mock.User(fmt.Sprint("u", i)), mock.Permissions{"NAMESPACE": {"USE"}})
		}
		first, second := w.get("{b}/members?size=100").Text, w.get("{b}/members?size=100&page=1").Text
		tftest.Equal(t, "two pages and a total", fmt.Sprint(strings.Count(first, "actorId"), strings.Count(second, "actorId"), strings.Contains(first, `"total":25`)), want)
	}
}

func TestCatalogBodies(t *testing.T) {
	const path = "/api/v1/bundles/assetTypes/NAMESPACE/permissions"
	tftest.Equal(t, "objects", newWire(t, mock.Options{}).get(path).Text, `[{"description":"May use","name":"USE"}]`)
	tftest.Equal(t, "strings", newWire(t, mock.Options{PermissionStrings: true, PermissionItems: true}).get(path).Text, `{"items":["USE"]}`)
}

func TestBundlesAndMembers(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.send("GET /api/v1/bundles?domain=sales", "", 500)
	w.send("POST /api/v1/bundles", `{"name":"jobs","domain":"sales","bundleType":"RESOURCE","owner":{"id":"ana","type":"USER"}}`, 200)
	w.get("/api/v1/bundles?domain=sales&scope=ALL").Has(`"jobs"`)
	w.get("/api/v1/bundles?domain=sales&scope=OWNED").Lacks(`"jobs"`)
	w.get("/api/v1/bundles?domain=sales&scope=DOMAIN&bundleType=DOMAIN").Has(w.bundle).Lacks(`"jobs"`)
	w.send("DELETE /api/v1/bundles/"+w.AddNamespace("sales", "ns", "default"), "", 400)

	w.send("POST "+members, `[{"type":"USER","value":"ana"}]`, 204)
	w.send("POST "+members, `[{"type":"USER","value":"ana"}]`, 409)
	w.get(members).Has(`"identity":{"type":"USER","value":"ana"}`)
}

func TestFaultHitsWhatItMatchesAndMayCommit(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.Inject(mock.Fault{Match: "^POST", Times: 1, Status: 503})
	w.Inject(mock.Fault{Match: "^POST", Times: 1, Status: 504, Commit: true})
	w.send(post, mapBody, 503)
	w.get(anasGrants).Has(nothing)
	w.send(post, mapBody, 504)
	w.get(anasGrants).Has(granted)
	w.send(post, mapBody, 409)
}
