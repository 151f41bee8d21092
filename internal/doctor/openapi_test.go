package doctor_test

import (
	"cmp"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/mock"
)

// description returns what the mock serves for a service.
func (s *site) description(t *testing.T, service string) string {
	request, reply := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/openapi/"+service+"?format=json", nil), httptest.NewRecorder()
	request.Header.Set("X-API-Token", mock.Token(mock.Admin))
	s.ServeHTTP(reply, request)
	body, _ := io.ReadAll(reply.Body)
	return string(body)
}

func (s *site) serveDescription(service, description string) {
	s.Inject(mock.Fault{Match: "/openapi/" + service, Status: http.StatusOK, Body: description})
}

func replaced(t *testing.T, text, old, replacement string) string {
	t.Helper()
	tftest.Text(t, text).Has(old)
	return strings.ReplaceAll(text, old, replacement)
}

func TestDescriptionsOfASoundInstallation(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*testing.T, *site){
		"one path under two names": func(t *testing.T, s *site) {
			iam := replaced(t, s.description(t, "iam"), `"/api/v1/bundles/{bundleId}":{`, `"/api/v1/bundles/{id}":{`)
			s.serveDescription("iam", replaced(t, iam, `"paths":{`, `"paths":{"/api/v1/bundles/{bundleId}":{"head":{}},"/api/v1/bundles/{z}":{"head":{}},`))
		},
		"a pattern in a placeholder": func(t *testing.T, s *site) {
			s.serveDescription("iam", replaced(t, s.description(t, "iam"), `{bundleId}`, `{bundleId: [0-9a-f-]{36}}`))
		},
		"a Java look-ahead": func(t *testing.T, s *site) {
			s.serveDescription("iam", replaced(t, s.description(t, "iam"), `{"type":"string"}`, `{"type":"string","pattern":"^(?!-)[\\w-]+$"}`))
		},
		"the type arrays of OpenAPI 3.1": func(t *testing.T, s *site) {
			s.serveDescription("iam", replaced(t, s.description(t, "iam"), `{"type":"string"}`, `{"type":["string","null"]}`))
		},
		"routes under another service": func(t *testing.T, s *site) {
			iam, core := s.description(t, "iam"), s.description(t, "core")
			s.serveDescription("iam", core)
			s.serveDescription("core", iam)
		},
		"a dangling reference elsewhere": func(t *testing.T, s *site) {
			s.serveDescription("iam", replaced(t, s.description(t, "iam"), `"paths":{`,
				`"paths":{"/other":{"post":{"requestBody":{"content":{"application/json":{"schema":{"$ref":"#/components/schemas/Gone"}}}}}},`))
		},
		"a base path": func(t *testing.T, s *site) {
			iam := replaced(t, s.description(t, "iam"), `"/api/`, `"/`)
			s.serveDescription("iam", replaced(t, iam, `"paths":{`, `"servers":[{"url":"/api"}],"paths":{`))
		},
		"no word of a route that a read has used": func(t *testing.T, s *site) {
			s.serveDescription("iam", replaced(t, s.description(t, "iam"), `"/api/v1/user"`, `"/elsewhere"`))
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(mock.Options{})
			change(t, s)
			everyCheck(t, s.examine(t)).Lacks("FAIL", "warn ", "note ", "skip").Has("ok GET /api/v1/user:", "ok PUT /api/v1/bundles/{bundle}: described, and it takes")
		})
	}
}

func TestDescriptionsOfABody(t *testing.T) {
	t.Parallel()
	const (
		id, kind = `"actorId":{"type":"string"}`, `"actorType":{"type":"string"}`
		both     = id + "," + kind
		other    = `{"properties":{"email":{"type":"string"}},"required":["email"]}`
	)
	for name, c := range map[string]struct {
		schema string
		status doctor.Status
		detail string
	}{
		"allOf":                      {schema: `{"type":"object","allOf":[{"properties":{` + kind + `}},{"properties":{` + id + `}}]}`},
		"nested allOf":               {schema: `{"allOf":[{"allOf":[{"$ref":"#/components/schemas/Base"}]},{"allOf":[{"properties":{` + id + `}}]}]}`},
		"oneOf within allOf":         {schema: `{"allOf":[{"properties":{` + id + `}},{"oneOf":[` + other + `,{"oneOf":[{"properties":{` + kind + `}}]}]}]}`},
		"oneOf where two match":      {schema: `{"oneOf":[{"properties":{` + both + `}},{"properties":{` + both + `}}]}`},
		"a subtype of itself":        {schema: `{"properties":{` + id + `},"oneOf":[{"allOf":[{"$ref":"#/components/schemas/It"},{"properties":{` + kind + `}}]}]}`},
		"a required boolean":         {schema: `{"required":["force"],"properties":{` + both + `,"force":{"type":"boolean"}}}`},
		"a required default":         {schema: `{"required":["why"],"properties":{` + both + `,"why":{"type":"string","default":""}}}`},
		"a dangling field":           {schema: `{"properties":{` + id + `,"actorType":{"$ref":"#/components/schemas/Gone"}}}`},
		"a constant that is allowed": {schema: `{"properties":{` + id + `,"actorType":{"enum":["USER","GROUP"]}}}`},

		"a dangling body":        {schema: `{"$ref":"#/components/schemas/Gone"}`, status: doctor.Unchecked},
		"body that says nothing": {schema: `{"type":"object"}`, status: doctor.Unchecked},

		"a renamed field":       {schema: `{"properties":{` + kind + `,"actorName":{}}}`, status: doctor.Failed, detail: "no field actorId"},
		"a renamed nested part": {schema: `{"allOf":[{"allOf":[{"properties":{` + kind + `}}]},{"oneOf":[` + other + `]}]}`, status: doctor.Failed, detail: "actorId"},
		"a required string":     {schema: `{"required":["why"],"properties":{` + both + `,"why":{"type":"string"}}}`, status: doctor.Failed, detail: `requires the field "why"`},
		"another type":          {schema: `{"properties":{` + kind + `,"actorId":{"type":"integer"}}}`, status: doctor.Failed, detail: "actorId must not be"},
		"another constant":      {schema: `{"properties":{` + id + `,"actorType":{"enum":["PERSON"]}}}`, status: doctor.Failed, detail: "must not be USER"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(mock.Options{})
			s.serveDescription("iam", `{"openapi":"3.0.3","paths":{"/api/v1/bundles/{id}/permissions":{"delete":{"requestBody":{"content":`+
				`{"application/json":{"schema":{"$ref":"#/components/schemas/It"}}}}}}},`+
				`"components":{"schemas":{"Base":{"properties":{`+kind+`}},"It":`+c.schema+`}}}`)
			everyCheck(t, s.examine(t)).Has(
				string(cmp.Or(c.status, doctor.Passed))+" DELETE /api/v1/bundles/{bundle}/permissions: ", c.detail,
				"ok GET /api/v1/user: it has just worked", "FAIL POST /api/v1/bundles: the installation does not describe it")
		})
	}
}

func TestAWriteThatWorkedOutweighsTheDescription(t *testing.T) {
	t.Parallel()
	s := newSite(mock.Options{})
	s.serveDescription("iam", replaced(t, s.description(t, "iam"), `"actorId"`, `"actorName"`))
	everyCheck(t, s.examine(t)).Has("FAIL DELETE /api/v1/bundles/{bundle}/permissions", "warn PUT /api/v1/bundles/{bundle}/permissions")
	requireSound(t, s.tryWrites(t.Context(), t))
}
