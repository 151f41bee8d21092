package mock_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

func TestLateStoreWaitsForTheClientToHangUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWire(t, mock.Options{})
		stored := make(chan time.Time)
		w.Inject(mock.Fault{Match: "^POST", StoreLate: time.Second, Afterwards: func() { stored <- time.Now() }})
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		start := time.Now()
		w.ServeHTTP(httptest.NewRecorder(), w.request(post, mapBody).WithContext(ctx))
		w.get(anasGrants).Has(nothing)
		tftest.Equal(t, "the time of the write", (<-stored).Sub(start), time.Minute+time.Second)
		w.get(anasGrants).Has(granted)
	})
}

func TestLateStoreAfterAGatewayTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWire(t, mock.Options{})
		w.Inject(mock.Fault{Match: "^POST", StoreLate: time.Second, Status: 504})
		w.send(post, mapBody, 504)
		w.get(anasGrants).Has(nothing)
		time.Sleep(2 * time.Second)
		w.get(anasGrants).Has(granted)
	})
}

func sampleIDs(opts mock.Options) (ids []string) {
	m := mock.New(opts)
	m.AddSample()
	for _, b := range m.Bundles("analytics") {
		ids = append(ids, b.ID)
	}
	return ids
}

func TestSampleIDsChangeOnlyWithTheSeed(t *testing.T) {
	// Released states hold these.
	released := []string{"9e3779b1-0000-4000-8000-000000000001", "b54cda26-0000-4000-8000-000000000006", "17156075-0000-4000-8000-000000000005"}
	tftest.Equal(t, "the ids", sampleIDs(mock.Options{}), released)
	tftest.Equal(t, "the ids beside unreadable entries", sampleIDs(mock.Options{UnreadableEntries: true}), released)
	tftest.Text(t, fmt.Sprint(sampleIDs(mock.Options{IDSeed: 1}))).Lacks(released...)
}

func TestSampleHasWhatTwoMoreTeamsNeed(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.AddSample()
	tftest.Equal(t, "the catalogs", w.Catalogs(), []string{"analytics", "finance", "marketing", mock.SparkCatalog})
	w.get("/api/v2/admin/namespaces").Has("marketing-compute", "finance-compute")
	w.get("/api/v3/domains/analytics/namespaces").Has("analytics-compute").Lacks("marketing", "finance")
	w.get(policies).Has("{USER}", "spark_catalog.*")
	for _, p := range w.Policies() { // The API would accept each of them.
		path := fmt.Sprint(policies, "/", p.ID)
		w.send("PUT "+path, w.get(path).Text, 200)
	}
}

func TestFeatureFlags(t *testing.T) {
	const path = "/api/v1/feature-flags/values"
	newWire(t, mock.Options{}).get(path).Has(`"resourceGroupRoles":false`)
	newWire(t, mock.Options{ResourceGroupRoles: true}).get(path).Has(`"resourceGroupRoles":true`)
	newWire(t, mock.Options{NoFeatureFlags: true}).send("GET "+path, "", 404)
}

func TestSearches(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.AddUsers("Anatol", "diana")
	w.get("/api/v1/users?searchText=ANA&size=2&page=1").Has("diana", `"total":3`).Lacks("anatol")
	w.send("GET /api/v1/users?page=first", "", 404)
	for _, a := range []mock.Actor{mock.User("ana"), mock.User("lead"), mock.Group("Leads")} {
		w.AddMember("sales", a)
	}
	w.get(members+"?searchText=lead").Has(`"lead"`, `"Leads"`).Lacks(`"ana"`)
	w.get(members+"?searchText=lead&type=GROUP").Has(`"Leads"`, `"total":1`)
}

func TestDomainScope(t *testing.T) {
	for opts, total := range map[mock.Options]string{{}: `"total":1`, {NarrowDomainScope: true}: `"total":0`} {
		w := newWire(t, opts)
		w.AddBundle("sales", "jobs", mock.User("ana"))
		w.get(bundleList + "DOMAIN&bundleType=RESOURCE").Has(total).Lacks(w.bundle)
		w.get(bundleList + "DOMAIN&bundleType=DOMAIN").Has(w.bundle).Lacks("jobs")
	}
}

func TestArchivingRenamesAndFreesTheName(t *testing.T) {
	w := newWire(t, mock.Options{})
	id := w.AddBundle("sales", "jobs", mock.User("ana"))
	w.send("DELETE /api/v1/bundles/"+id, "", 204)
	w.get(bundleList + "ALL").Lacks(id)
	tftest.Equal(t, "the new name", w.ArchivedBundles("sales")[0].Name, "jobs-archived-"+id)
	w.send("POST /api/v1/bundles", newBundle, 200).Lacks(id)
}

func TestRevokingNothingMaySucceed(t *testing.T) {
	newWire(t, mock.Options{IdleRevokeSucceeds: true}).send(remove, `{"actorType":"USER","actorId":"ana"}`, 200)
}

func TestOpenAPIDescribesTheRoutesThatExist(t *testing.T) {
	w := newWire(t, mock.Options{})
	w.get("/openapi/cluster").Has("/api/v3/domains/{domainId}/namespaces", "dataPlane")
	w.get("/openapi/iam").Has(groups+"/{name}/users", users, policies, "databasesInclusionType", "dataMaskCustomExpr", "filterExpr")
	w.get("/openapi/core").Has(catalogs+"/permissions/bulk", "feature-flags")
	newWire(t, mock.Options{NoV3Status: 200}).get("/openapi/cluster").Has("/api/v2/").Lacks("/api/v3/")
}

// BenchmarkLargeInstallation has 5,000 users, 100 domains, 10,000 grants on one bundle and 1,000 members.
// The first request does no work, and is the floor for the others.
func BenchmarkLargeInstallation(b *testing.B) {
	m := mock.New(mock.Options{PageCap: 100})
	var bundle string
	for i := range 100 {
		bundle = m.AddDomain(mock.Domain{ID: fmt.Sprint("d", i)}, mock.Group("leads"))
	}
	for i := range 5000 {
		name := fmt.Sprint("u", i)
		m.AddUser(name, "everyone")
		m.SetGrant(bundle, mock.User(name), mock.Permissions{"DOMAIN": {"LIST_SECRETS"}})
		m.SetGrant(bundle, mock.Group(name), mock.Permissions{"DOMAIN": {"LIST_SECRETS"}})
		if i < 1000 {
			m.AddMember("d99", mock.User(name))
		}
	}
	for _, c := range []struct{ name, method, path, body string }{
		{name: "floor", path: "/api/v1/user"},
		{name: "a page of users", path: "/api/v1/users?size=100&page=40"},
		{name: "a search of users", path: "/api/v1/users?searchText=u4999"},
		{name: "a page of grants", path: "/api/v1/bundles/" + bundle + "/members?size=100&page=90"},
		{name: "a page of members", path: domains + "/d99/members?size=100&page=9"},
		{name: "all domains", path: domains},
		{name: "the caller's domains", path: "/api/v2/user"},
		{name: "a group of everyone", path: groups + "/everyone/users"},
		{name: "a write", method: http.MethodPut, path: "/api/v1/bundles/" + bundle + "/permissions", body: putBody("COMPUTE", `"VIEW"`)},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				r, reply := httptest.NewRequestWithContext(b.Context(), c.method, c.path, strings.NewReader(c.body)), httptest.NewRecorder()
				r.Header.Set("X-API-Token", mock.Token(mock.Admin))
				m.ServeHTTP(reply, r)
				m.ForgetRequests()
				if reply.Code >= 300 {
					b.Fatal(reply.Code, reply.Body)
				}
			}
		})
	}
}
