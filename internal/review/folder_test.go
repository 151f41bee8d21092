package review_test

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/html"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/review"
)

func filesUnder(t *testing.T, dir string) (names []string) {
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		names = append(names, name)
		return err
	})
	tftest.Equal(t, "the error", err, nil)
	return names[1:]
}

// pageText returns what a reader sees. It fails if the page could run or load anything, or has a link that leads nowhere.
func pageText(t *testing.T, report *review.Report) tftest.Output {
	t.Helper()
	page, err := html.Parse(strings.NewReader(printed(t, report.WriteHTML).Lacks("url(", "@import", "ZgotmplZ").Text))
	tftest.Equal(t, "the error", err, nil)
	var text strings.Builder
	var targets, links []string
	for node := range page.Descendants() {
		if node.Type == html.TextNode && node.Parent.Data != "style" {
			text.WriteString(node.Data)
		} else if node.Type == html.ElementNode && !slices.Contains([]string{"a", "b", "code", "span"}, node.Data) {
			text.WriteString(" ")
			tftest.Equal(t, "whether this runs or loads something: "+node.Data, slices.Contains([]string{"script", "link", "img", "iframe", "object"}, node.Data), false)
		}
		for _, attribute := range node.Attr {
			tftest.Equal(t, "whether this runs or loads something: "+attribute.Key, attribute.Key == "src" || strings.HasPrefix(attribute.Key, "on"), false)
			switch attribute.Key {
			case "id":
				targets = append(targets, "#"+attribute.Val)
			case "href":
				links = append(links, attribute.Val)
			}
		}
	}
	tftest.Equal(t, "the links that lead elsewhere", slices.DeleteFunc(links, func(link string) bool { return slices.Contains(targets, link) }), nil)
	return tftest.Text(t, text.String())
}

func TestThePage(t *testing.T) {
	s := newRichSite(t, mock.Options{})
	for i := range 7 {
		s.AddUser(fmt.Sprint("op", i), "operators")
	}
	s.AddMember("sales", mock.Group("operators"))
	s.AddPolicy(onCatalog("open", "crm", toGroup("public", "SELECT")))
	s.AddPolicy(onCatalog("logs", "logs", toGroup("operators", "ALL"), toUser("lee", "INSERT")))
	now := time.Date(2027, 4, 1, 9, 30, 0, 0, time.UTC)
	earlier := s.saved(review.Options{Now: now.AddDate(0, -3, 0)})
	s.EditPolicy(1, func(p *mock.Policy) { p.Deny = []mock.PolicyItem{toUser("bo", "ALL")} })

	pageText(t, s.review(review.Options{Now: now, Since: earlier, ForFolder: true, Version: "1.2.3"})).Has(
		"When 1 April 2027, 09:30 UTC Where "+s.url+" Made by admin Filters None", "This review is complete", "terraform-provider-iomete 1.2.3",
		"Data that is open to everyone", "Changes since the review of 1 January 2027", "bo loses SELECT on hr.*",
		"IAM_MANAGER admin, op0,", "Who may read Data Who Why crm.* Everyone (all 11 users)", "hr.*, with card masked ana through the group team",
		"logs.* Anything The group operators: 7 people", "logs.* INSERT lee",
		"Owner The group leads: lee Catalogs hr", "The group team: ana and bo VIEW_SECRETS", "Bundle jobs ana Everything, as its owner bo Compute: VIEW",
		"Other members The group operators: 7 people", "op5 and op6", "May view secrets",
	).Lacks(s.jobs, "incomplete")

	s.Inject(mock.Fault{Match: "/access/policy", Status: 503})
	pageText(t, s.review(review.Options{User: "bo", Domains: []string{"sales"}})).
		Has("Only the domain sales and the user bo", "This review is incomplete", "Left out: the data access policies", "not compared with an earlier one").
		Lacks("is complete", "No data policy gives", "LIST_SECRETS")
}

func TestThePageSaysWhomItDoesNotName(t *testing.T) {
	s := newSite(t, mock.Options{})
	for i := range 7 {
		s.AddUsers(fmt.Sprint("op", i))
	}
	open := onCatalog("open", "crm", toGroup("public", "SELECT"))
	open.Deny = []mock.PolicyItem{toUser("bo", "ALL")}
	s.AddPolicy(open)
	pageText(t, s.review(review.Options{ForFolder: true})).Has("crm.* Everyone except bo (10 users)", "give nobody else access")
	pageText(t, s.review(review.Options{ForFolder: true, User: "ana"})).Has("Other people are not shown", "crm.* ana").Lacks("nobody else")
}

func TestNamesStayTextOnThePage(t *testing.T) {
	s := newSite(t, mock.Options{})
	const name = `<script>alert("x")</script><img src=x onerror=y>` + "\u202e"
	earlier := s.saved(review.Options{})
	s.AddUser("cy", name)
	s.SetRoles(mock.Group(name), mock.Role(name))
	s.SetGrant(s.AddBundle("sales", name, mock.Group(name+"gone")), mock.Group(name), mock.Permissions{name: {name}})
	p := onCatalog(name, name, toGroup(name, "SELECT"))
	p.Description = name
	s.AddPolicy(p)
	pageText(t, s.review(review.Options{Since: earlier})).Has(`The group <script>alert("x")</script><img src=x onerror=y>\u202e: cy`).Lacks("\u202e")
}

func TestTheFolderIsWholeOrAbsent(t *testing.T) {
	s := newSite(t, mock.Options{})
	report := s.review(review.Options{Now: time.Date(2027, 4, 1, 9, 30, 0, 0, time.UTC)})
	parent, empty := t.TempDir(), t.TempDir()
	dir := filepath.Join(parent, "q1") + "/"

	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for _, target := range []string{dir, empty} {
		tftest.Text(t, fmt.Sprint(report.WriteFolder(interrupted, target))).Has("interrupted")
	}
	tftest.Equal(t, "what a failure leaves", append(filesUnder(t, parent), filesUnder(t, empty)...), nil)

	for _, target := range []string{dir, empty} {
		tftest.Equal(t, "the error", report.WriteFolder(t.Context(), target), nil)
		tftest.Text(t, fmt.Sprint(report.WriteFolder(t.Context(), target))).Has("is not empty")
	}
	tftest.Equal(t, "the new folder", filesUnder(t, parent), []string{"q1", "q1/access.csv", "q1/report.html", "q1/review.json"})
	tftest.Equal(t, "the folder that was empty", filesUnder(t, empty), []string{"access.csv", "report.html", "review.json"})

	read := func(name string) string {
		content, err := fs.ReadFile(os.DirFS(dir), name)
		tftest.Equal(t, "the error", err, nil)
		return string(content)
	}
	tftest.Equal(t, "the CSV", read("access.csv"), printed(t, report.WriteCSV).Text)
	tftest.Equal(t, "the JSON", read("review.json"), strings.Replace(printed(t, report.WriteJSON).Text, `"filters"`, `"time":"2027-04-01T09:30:00Z","filters"`, 1))
}
