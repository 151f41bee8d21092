package mock_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const (
	domains    = "/api/v1/admin/domains"
	members    = domains + "/sales/members"
	bundleList = "/api/v1/bundles?domain=sales&scope="
	v2, v3     = "/api/v2/domains/sales/namespaces", "/api/v3/domains/sales/namespaces"
	catalogs   = "/api/v1/admin/spark/settings/catalogs"
	groups     = "/api/v1/admin/identity/groups"
	users      = "/api/v1/admin/identity/users"
	security   = "/api/v1/admin/data-security"
	policies   = security + "/access/policy"
	masks      = security + "/mask/policy"
	filters    = security + "/filter/policy"
	checkAna   = security + "/users/ana/access?catalog=c&database=d&table=t"

	ownedByAna = `"owner":{"id":"ana","type":"USER"}`
	newDomain  = `POST /api/v2/admin/domains {"id":"ops",` + ownedByAna + `}`
	newBundle  = `{"name":"jobs","domain":"sales","bundleType":"RESOURCE",` + ownedByAna + `}`
	policyBody = `{"name":"p","isEnabled":true,"resources":[{"databases":["c.a","c.b"],"tables":[]}]}`

	grantAna, readAna = post + " " + mapBody, "GET " + anasGrants
	readCatalog       = "GET /api/v1/bundles/assetTypes/NAMESPACE/permissions"
)

// probe is some requests, and what the replies hold under each answer to one question.
type probe struct {
	requests []string // "METHOD path body"
	want     []string // a part of the transcript, for each answer in order
}

func ask(requests ...string) func(want ...string) probe {
	return func(want ...string) probe { return probe{requests: requests, want: want} }
}

var probes = map[int]probe{
	1: ask(grantAna, post+" "+strings.Replace(documentedBody, "ana", "bo", 1), "GET {b}/members")(
		"204 400 200", "204 500 200", `204 204 200 |||{"items":[{"actorId":"ana","actorType":"USER"}]`, "400 204 200", "500 204 200", `[{"actorId":"bo"`, `"total":2`),
	2: ask(grantAna, grantAna, post+" "+computeBody)("409 204", "400 204", "500 204", "409 409", "400 400", "500 500"),
	3: ask(put+" "+putBody("COMPUTE", `"VIEW"`), readAna)(`["VIEW"]`, "404 200"),
	4: ask(grantAna, put+" "+putBody("DOMAIN", ""), readAna)(nothing, `"actions":[]`, "204 400 200"),
	5: ask(grantAna, readAna, "DELETE "+users+"/ana", readAna)("200 204 200", "200 204 404", "404 204 404"),
	6: ask("GET /api/v1/users?size=1")(`admin@example.com"}],"total":3}`, `admin@example.com"}]}`, `lead@example.com"}]}`),
	7: ask(readCatalog)(`|[{"description"`, `|["USE"]`, `{"items":[{"description"`, `{"items":["USE"]}`),
	8: ask("GET "+domains+"/none")("400", "404"),
	9: ask(`PUT /api/v2/admin/domains/sales {"name":"S",`+ownedByAna+`}`, "GET {b}")(ownedByAna, `"owner":{"id":"leads"`),

	10: ask("DELETE "+domains+"/sales", "DELETE "+domains+"/sales", "DELETE "+domains+"/sales")("204 400", "409 409 204", "404 404", "405 405"),
	11: ask(newDomain, "GET "+domains+"/ops", "GET "+domains+"/ops", "GET "+domains+"/ops")("201 200", "201 403 403 200"),
	12: ask("GET /api/v1/modules")(`"domainLevelBundleAuthorization":true`, `{"jupyterContainers":true}`),
	13: ask(grantAna, put+" "+putBody("COMPUTE", `"VIEW"`), readAna)(`["VIEW"]},{"assetType":"DOMAIN"`, "204 400 200", `["VIEW"]}]}`),
	14: ask(put+" "+putBody("SPARK_JOB", `"RUN"`), readAna)(`"SPARK_JOB"`, `"Spark Job"`, `"spark-job"`),
	15: ask(readCatalog)(`|[{"description"`, `{"permissions":[`, `{"actions":[`, `{"id":"USE","name":"Use"}`, `{"label":"Use","value":"USE"}`, `{"label":"Use"}`),
	16: ask("DELETE {other}", "GET {other}", "GET /api/v1/user")(`"status":404`, `204 404 200 |||{"id"`, "204 400"),
	17: ask("GET "+bundleList+"ALL")(`"total":2`, "400", "404 |", "500", `"total":0`),
	18: ask(newDomain)(`"colorHex":null`, mock.PickedColor),
	19: ask(`PUT /api/v2/admin/domains/sales {"name":"S",`+ownedByAna+`}`, `PUT {other} {`+ownedByAna+`}`,
		`PUT /api/v2/admin/domains/sales {"id":"sales","name":"S","description":"",`+ownedByAna+`}`,
		`PUT {other} {"name":"other","domain":"sales","bundleType":"RESOURCE","description":"",`+ownedByAna+`}`)("200 200 200 200", "400 400 200 200"),
	20: ask("GET {b}/members", "GET /api/v1/users?page=1")("200 200", "200 400"),
	21: ask(grantAna, "GET {b}/members", "GET {b}")(
		`"actorType":"USER"}],"total":1}|{"bundleId"`, `"actorType":"USER"}],"total":1}|{"item"`, `"type":"USER"}],"total":1}|{"bundleId"`, `"type":"USER"}],"total":1}|{"item"`),
	22: ask(grantAna, "GET "+members)(`"items":[]`, `"value":"ana"`),
	23: ask("GET "+v2+"/list", "GET "+domains)(`|[]|[{"id":"sales"`, `[{"name":"unmigrated-compute"}]|[{"id":"restricted"`),
	24: ask("GET "+v3)("|[]", "404", "200 |<!doctype html>"),
	25: ask("POST "+v2+"/spark", "GET "+v3, "GET "+v2+"/list")(`"name":"spark"`, "|[]|[]"),
	26: ask("POST "+v2+"/spark", "GET "+v3)(`"dataPlane":"default"`, `[{"namespace":"spark"}]`),
	27: ask("POST "+v2+"/typo", "GET "+v3)("400 200", `"typo"`),
	28: ask("POST "+v2+"/spark", "GET "+v2+"/list", "GET "+v2+"/list", "GET "+v2+"/list")(`||[{"name":"spark","bundle"`, `|[{"name":"spark"}]|[{"name":"spark","bundle"`),
	29: ask("POST "+groups+`/leads/users ["lead"]`, "POST "+catalogs+`/main/permissions {"domains":["sales"]}`, "POST "+catalogs+`/main/permissions {"domains":["sales"]}`)(
		"409 200 409", "400 200 400", "500 200 500", "204 200 200"),
	30: ask("POST "+groups+`/leads/users ["ana"]`, "GET "+groups+"/leads/users")(`"lead"`, `"ana@example.com"}]`),
	31: ask("POST "+groups+` {"name":"g","description":"Why"}`, "GET "+groups+"/g")(`"Why"`, `|{"item":{"name":"g"}}`),
	32: ask("POST "+policies+" "+policyBody, "GET "+policies+"/1")("201 200", "201 404", "201 405"),
	33: ask("POST "+policies+" "+policyBody, "POST "+policies+" "+policyBody)("201 201", "201 400"),
	34: ask("POST "+policies+" "+policyBody)(`{"databases":["c.a","c.b"],"tables":[]}`, `"columns":[],"columnsInclusionType":"INCLUDE"`, `"tables":null`, `["c.b","c.a"]`),
	35: ask("POST "+masks+` {"name":"old"}`, "PUT "+masks+`/1 {"id":1,"name":"new"}`)(`"new"`, `"old"}|{"id":1,"isEnabled":true,"name":"old"}`),
	36: ask("POST "+policies+" "+policyBody, "POST "+policies+" "+strings.Replace(policyBody, `"p"`, `"q"`, 1))("201 201", "201 400"),
	37: ask("GET "+security+"/tag/mask/policy", "GET "+security+"/tag/access/policy", "GET "+checkAna)(`|[]|[]|{"actions"`, "404 404 404", "200 200 200 |<!doctype"),
	38: ask("GET "+groups+"/staff/users")("|[]", `"lead"`),
	39: ask(newDomain, "POST "+catalogs+`/main/permissions {"domains":["sales"]}`, "POST "+catalogs+`/main/permissions {"domains":["ops"]}`,
		"GET "+catalogs+"/main/permissions")(`["ops","sales"]`, `|["ops"]`),
}

// transcript is the statuses, and then the bodies, each after a "|".
func (p probe) transcript(t *testing.T, opts mock.Options) string {
	w := newWire(t, opts)
	w.AddClusterNamespaces(mock.DefaultPlane, "spark")
	w.AddCatalogs("main")
	w.AddSubGroup("staff", "leads")
	other := "/api/v1/bundles/" + w.AddBundle("sales", "other", mock.User("ana"))
	var statuses, bodies strings.Builder
	for _, request := range p.requests {
		parts := append(strings.SplitN(strings.Replace(request, "{other}", other, 1), " ", 3), "")
		reply := w.do(parts[0]+" "+parts[1], parts[2])
		fmt.Fprint(&statuses, reply.Code, " ")
		fmt.Fprint(&bodies, "|", reply.Body)
	}
	return statuses.String() + bodies.String()
}

func TestEachAnswerDiffersOnTheWire(t *testing.T) {
	tftest.Equal(t, "the number of questions", len(mock.Questions), 39)
	for i, q := range mock.Questions {
		t.Run(fmt.Sprint(q.Number, " ", q.Title), func(t *testing.T) {
			p := probes[q.Number]
			tftest.Equal(t, "the number", q.Number, i+1)
			tftest.Equal(t, "the first answer", q.Answers[0].Options(), mock.Options{})
			tftest.Equal(t, "the expectations", len(p.want), len(q.Answers))
			seen := map[string]string{}
			for j, a := range q.Answers {
				got := p.transcript(t, a.Options())
				if !strings.Contains(got, p.want[j]) {
					t.Errorf("%q: want %s\nin %s", a.Name, p.want[j], got)
				}
				if twin, same := seen[got]; same {
					t.Errorf("%q and %q look the same", twin, a.Name)
				}
				seen[got] = a.Name
			}
		})
	}
}

func TestNoTwoQuestionsShareAnOption(t *testing.T) {
	setBy := map[string]int{}
	for _, q := range mock.Questions {
		for _, a := range q.Answers {
			for field, value := range reflect.ValueOf(a.Options()).Fields() {
				if value.IsZero() {
					continue
				}
				if other, taken := setBy[field.Name]; taken && other != q.Number {
					t.Errorf("questions %d and %d both set %s", other, q.Number, field.Name)
				}
				setBy[field.Name] = q.Number
			}
		}
	}
}
