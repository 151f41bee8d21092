package doctor_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/mock"
)

func checkNamed(t *testing.T, report doctor.Report, name string) doctor.Check {
	t.Helper()
	i := slices.IndexFunc(report.Checks, func(c doctor.Check) bool { return c.Name == name })
	if i < 0 {
		t.Fatalf("there is no check %q in:\n%s", name, report.Text())
	}
	return report.Checks[i]
}

func TestAReplyThatDoesNotFitIsDescribedWithoutItsValues(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		status int
		body   string
		want   map[string]string
	}{
		"other fields": {200, `{"actorName":"zelda","grants":[{"asset_type":"X","rights":["zelda"],"count":7319},{"count":null,"active":true}]}`, map[string]string{
			"$": "object", "$.actorName": "string", "$.grants": "array", "$.grants[]": "object", "$.grants[].asset_type": "string",
			"$.grants[].rights": "array", "$.grants[].rights[]": "string", "$.grants[].count": "number or null", "$.grants[].active": "boolean",
		}},
		"a map by name":                {200, `{"zelda":{"id":"7319"},"data":{"id":"7319"}}`, map[string]string{"$": "object", "$.*": "object", "$.*.id": "string"}},
		"users who sound like fields":  {200, `{"users":{"root":true},"groups":{"data":true}}`, map[string]string{"$": "object", "$.users": "object", "$.users.*": "boolean", "$.groups": "object", "$.groups.*": "boolean"}},
		"a name beside a field":        {200, `{"total":7319,"zeldaTeam":"x"}`, map[string]string{"$": "object", "$.total": "number", "$.*": "string"}},
		"a key that is a known name":   {200, `{"admin":null}`, map[string]string{"$": "object", "$.*": "null"}},
		"a value in a decoding error":  {200, `{"permissions":7319}`, map[string]string{"$": "object", "$.permissions": "number"}},
		"an error that quotes a value": {422, `{"errorMessage":"zelda answered without a usable \"zelda\""}`, map[string]string{"$": "object", "$.errorMessage": "string"}},
		"plain text":                   {502, `zelda is down`, map[string]string{"$": "not JSON"}},
		"a web page":                   {502, `<p>zelda</p>`, map[string]string{"$": "web page"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(mock.Options{})
			s.Inject(mock.Fault{Match: "/actor/", Status: c.status, Body: c.body})
			report := s.examine(t)
			asJSON(t, report).Lacks("zelda", "7319")
			check := checkNamed(t, report, "read grants")
			tftest.Equal(t, "the status", check.Status, doctor.Failed)
			tftest.Equal(t, "the last reply", check.Replies[len(check.Replies)-1],
				doctor.Reply{Route: "GET /api/v1/bundles/{bundle}/actor/{actor}/actorType/{type}", Status: c.status, Fields: c.want})
		})
	}
}

func TestAFieldThatTheInstallationDeclaresIsShown(t *testing.T) {
	t.Parallel()
	s := newSite(mock.Options{})
	s.serveDescription("iam", replaced(t, s.description(t, "iam"), `"colorHex":`, `"bestowals":{},"colorHex":`))
	s.Inject(mock.Fault{Match: "/actor/", Status: 200, Body: `{"bestowals":[]}`})
	report := s.examine(t)
	asJSON(t, report).Has(`"$.bestowals":"array"`)
	tftest.Equal(t, "the detail", checkNamed(t, report, "read grants").Detail, `Unexpected response, without a usable "permissions".`)
}

// Each request of a run fails in turn, with an error that quotes a name.
func TestNoFailureBringsAValueIntoTheJSON(t *testing.T) {
	t.Parallel()
	whole := newSite(mock.Options{})
	whole.tryWrites(t.Context(), t)
	failed := map[string]bool{}
	for _, r := range whole.Requests() {
		path, _, _ := strings.Cut(r.URI, "?")
		match := "^" + r.Method + " " + anyID.ReplaceAllString(path, "[^/]+") + `(\?|$)`
		if failed[match] {
			continue
		}
		failed[match] = true
		s := newSite(mock.Options{})
		s.Inject(mock.Fault{Match: match, Status: 400, Body: `{"errorMessage":"zelda"}`})
		encoded := asJSON(t, s.tryWrites(t.Context(), t)).Lacks("zelda", `\"admin\"`, "belongs to")
		tftest.Equal(t, "the ids in the JSON", uuid.FindAllString(encoded.Text, -1), nil)
	}
}

var (
	uuid  = regexp.MustCompile(`[0-9a-f]{8}-[0-9a-f-]{27}`)
	anyID = regexp.MustCompile(uuid.String() + `|terraform-doctor-\w+`)
)
