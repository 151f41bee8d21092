package review_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/review"
)

func TestNamesStayText(t *testing.T) {
	s := newSite(t, mock.Options{})
	cells := map[string]string{
		"=1+1": "'=1+1", " @SUM(A1)": "' @SUM(A1)", "-x": "'-x", "＋x": "'＋x", `a;"=b`: `a;'"=b`, "\t=x": `\t=x`,
		"a\x1b[2J\u009b\u202e\r\n\U000e0041": `a\x1b[2J\u009b\u202e\r\n\U000e0041`, `データ, "a"`: `データ, "a"`,
	}
	s.AddUser("cy")
	for name := range cells {
		s.AddGroups(name)
		s.AddGroupMember(name, "cy")
		s.SetGrant(s.jobs, mock.Group(name), view)
	}
	report := s.review(review.Options{User: "cy"})
	for _, write := range []func(io.Writer) error{report.WriteTable, report.WriteCSV, report.WriteJSON} {
		tftest.Equal(t, "whether a control character is printed", strings.ContainsAny(printed(t, write).Text, "\x1b\u009b\u202e\r\t\U000e0041"), false)
	}
	var decoded struct{ Access []review.Row }
	tftest.Equal(t, "the error", json.Unmarshal([]byte(printed(t, report.WriteJSON).Text), &decoded), nil)
	records, err := csv.NewReader(strings.NewReader(printed(t, report.WriteCSV).Text)).ReadAll()
	tftest.Equal(t, "the error", err, nil)
	got := map[string]string{}
	for i, row := range decoded.Access {
		got[*row.Group] = records[i+1][7]
	}
	tftest.Equal(t, "each name in JSON, and its cell in CSV", got, cells)
}

func TestTwoReviewsAreEqualByteForByte(t *testing.T) {
	s := newSite(t, mock.Options{UnreadableEntries: true, PageCap: 3})
	for i := range 20 {
		name := fmt.Sprint("n", i)
		s.AddUser(name, name, "team")
		for _, bundle := range []string{s.AddDomain(mock.Domain{ID: name}, mock.User("gone")), s.AddBundle("sales", name, mock.Group(name))} {
			s.SetGrant(bundle, mock.Group("team"), mock.Permissions{"COMPUTE": {"VIEW", "CONSUME"}, "SPARK_JOB": {"VIEW", "RUN"}})
			s.SetGrant(bundle, mock.User(name), view)
		}
	}
	s.Inject(mock.Fault{Match: `/n1\d/(roles|members|users)`, Status: 503})
	first := s.review(review.Options{})
	tftest.Equal(t, "whether there are findings and parts left out to order", len(first.Findings) > 20 && len(first.LeftOut) > 20, true)
	for range 3 {
		tftest.Equal(t, "the JSON", printed(t, s.review(review.Options{}).WriteJSON).Text, printed(t, first.WriteJSON).Text)
	}
}

func TestFormats(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddNamespace("sales", "compute", mock.DefaultPlane)
	var last review.Progress
	report := s.review(review.Options{User: "bo", Version: "1.2.3", Progress: func(p review.Progress) { last = p }})
	tftest.Equal(t, "the last progress", last, review.Progress{DomainsDone: 1, Domains: 1, UsersDone: 1, Users: 1})
	ids := strings.NewReplacer(s.own, "OWN", s.jobs, "JOBS", s.url, "HOST")
	tftest.Equal(t, "the CSV", ids.Replace(printed(t, report.WriteCSV).Text), `user,domain,bundle,bundle_id,asset_type,permission,via,group
bo,sales,jobs,JOBS,COMPUTE,VIEW,grant,
bo,sales,sales,OWN,DOMAIN,VIEW_SECRETS,grant,team
`)
	untilNotes, _, _ := strings.Cut(ids.Replace(printed(t, report.WriteJSON).Text), `  "notes"`)
	tftest.Equal(t, "the JSON", untilNotes, `{
  "format_version": 1,
  "about": {"host":"HOST","user":"admin","version":"1.2.3","filters":{"domains":[],"user":"bo","permission":null,"state":false},`+
		`"counts":{"domains":1,"people":1,"access":2,"admins":0,"data_policies":0,"findings":0,"left_out":0},"complete":true,"all_users":false},
  "access": [
    {"user":"bo","domain":"sales","bundle":"jobs","bundle_id":"JOBS","asset_type":"COMPUTE","permission":"VIEW","via":"grant","group":null},
    {"user":"bo","domain":"sales","bundle":"sales","bundle_id":"OWN","asset_type":"DOMAIN","permission":"VIEW_SECRETS","via":"grant","group":"team"}
  ],
  "admins": [],
  "data_policies": [],
  "mask_policies": [],
  "row_filter_policies": [],
  "tag_policies": [],
  "findings": [],
  "left_out": [],
`)
}

func TestTheTableIsForAReader(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGrant(s.jobs, mock.User("gone"), view)
	lines := func(opts review.Options) []string {
		return strings.Split(printed(t, s.review(opts).WriteTable).Text, "\n")
	}
	tftest.Equal(t, "the rows", lines(review.Options{User: "bo"})[:3], []string{
		"user  domain  bundle  asset_type  permission    via    group",
		"bo    sales   jobs    COMPUTE     VIEW          grant  -",
		"bo    sales   sales   DOMAIN      VIEW_SECRETS  grant  team",
	})
	whole := lines(review.Options{})
	tftest.Text(t, strings.Join(whole, "\n")).Has("groups that do not exist", `In sales: The user "gone"`).Lacks("missing_actor", s.jobs)
	tftest.Equal(t, "the lines over 100 columns", slices.DeleteFunc(whole, func(line string) bool { return len(line) <= 100 }), nil)

	s.AddBundle("sales", "jobs", mock.User("lee"))
	tftest.Equal(t, "the rows where two bundles share a name", lines(review.Options{User: "bo"})[:3], []string{
		"user  domain  bundle  bundle_id                             asset_type  permission    via    group",
		"bo    sales   jobs    " + s.jobs + "  COMPUTE     VIEW          grant  -",
		"bo    sales   sales   -                                     DOMAIN      VIEW_SECRETS  grant  team",
	})
}
