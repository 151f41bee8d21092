package impact_test

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/impact"
	"terraform-provider-iomete/internal/mock"
)

func (s *site) smallReport() *impact.Report {
	return s.impact(planOf(change{"iomete_bundle_permission.analysts", "update",
		grant(s.own, mock.Group("analysts-group"), "EXPORT_SQL_EDITOR", "VIEW_DATA_CATALOG"),
		grant(s.own, mock.Group("analysts-group"), "VIEW_SECRETS", "VIEW_DATA_CATALOG")}))
}

func TestJSON(t *testing.T) {
	s := newSite(t, mock.Options{})
	var got values
	if err := json.Unmarshal([]byte(printed(t, s.smallReport().WriteJSON).Text), &got); err != nil {
		t.Fatal(err)
	}
	entry := func(direction, what, why string) values {
		return values{
			"user": "analyst", "change": direction, "certain": true, "kind": "permission", "what": what, "on": "the domain analytics",
			"why": why, "addresses": []any{"iomete_bundle_permission.analysts"},
		}
	}
	tftest.Equal(t, "the JSON", got, values{
		"about":    values{"host": s.url, "user": "admin", "version": "1.2.3", "partial_plan": false},
		"changes":  []any{entry("gain", "VIEW_SECRETS", "through the group analysts-group"), entry("loss", "EXPORT_SQL_EDITOR", "revoked from the group analysts-group")},
		"left_out": []any{}, "notes": []any{"Anyone with the admin role DOMAIN_MANAGER can still do all that an owner can."},
	})
}

func TestMarkdown(t *testing.T) {
	s := newSite(t, mock.Options{})
	tftest.Equal(t, "the Markdown", printed(t, s.smallReport().WriteMarkdown).Text, strings.ReplaceAll(`**1 person gains access, and 1 person loses access.**

#### Ownership, secrets and data

~~~diff
+ analyst gains
+   VIEW_SECRETS in the domain analytics
+       through the group analysts-group (iomete_bundle_permission.analysts)
~~~

#### Other access

~~~diff
- analyst loses
-   EXPORT_SQL_EDITOR in the domain analytics
-       revoked from the group analysts-group (iomete_bundle_permission.analysts)
~~~

#### Notes

~~~text
  - Anyone with the admin role DOMAIN_MANAGER can still do all that an owner can.
~~~
`, "~", "`"))
	tftest.Equal(t, "the Markdown without a change", printed(t, s.impact(planOf()).WriteMarkdown).Text, "**Nobody's access changes.**\n")
}

// fence matches what can open or close a code block.
var fence = regexp.MustCompile("^ {0,3}(```|~~~)")

// outsideCode returns the lines that a renderer takes for Markdown.
func outsideCode(t *testing.T, markdown string) (outside string) {
	isCode := false
	for line := range strings.Lines(strings.ReplaceAll(markdown, "\r", "\n")) {
		if fence.MatchString(line) {
			isCode = !isCode
		} else if !isCode {
			outside += line
		}
	}
	tftest.Equal(t, "whether a code block is left open", isCode, false)
	return outside
}

func TestNoNameBecomesMarkup(t *testing.T) {
	s := newSite(t, mock.Options{})
	name := "@evil <img src=evil> [evil](evil) \n```\n# evil\r```\revil \x1b[2J" + strings.Repeat(" ```", 40) + " evil"
	s.AddUser("analyst", name)
	report := s.impact(planOf(
		create("iomete_bundle_permission.x[\"@evil\"]", grant(s.own, mock.Group(name), "VIEW_SECRETS", "CREATE_COMPUTE")),
		create("iomete_bundle_permission.y", grant(s.own, mock.Group("missing "+name), "VIEW_SECRETS")),
	))
	markdown := printed(t, report.WriteMarkdown).Has("through the group @evil <img", "that name: missing @evil").Lacks("\x1b")
	tftest.Text(t, outsideCode(t, markdown.Text)).Lacks("evil")
	printed(t, report.WriteText).Has(`\x1b[2J`).Lacks("\x1b")
}

func TestMarkdownFitsAComment(t *testing.T) {
	t.Parallel()
	report := &impact.Report{}
	for i := range 5000 {
		user, kind := fmt.Sprintf("person-%04d", i), effective.Permission
		if i == 4999 {
			kind = effective.Ownership
		}
		own := effective.Effect{Direction: effective.Gain, Certain: true, Kind: kind, What: string(kind), On: fmt.Sprint("the domain 数据-", i), Why: "why"}
		common := effective.Effect{Direction: effective.Loss, Certain: true, Kind: effective.Data, What: "SELECT", On: "sales.*", Why: "why"}
		report.Changes.Add(effective.Change{User: user, Effect: own})
		report.Changes.Add(effective.Change{User: user, Effect: common})
		report.Notes = append(report.Notes, "A note on "+user+".")
	}
	markdown := printed(t, report.WriteMarkdown).Has(
		"**5000 people gain access, and 5000 people lose access.**", "person-4999 gains", "and 4993 others lose", "more lines do not fit here.",
	)
	tftest.Text(t, outsideCode(t, markdown.Text)).Has("<details>", "</details>")
	if size := len(markdown.Text); size > impact.MostMarkdownBytes || size < impact.MostMarkdownBytes*9/10 {
		t.Errorf("the Markdown has %d bytes", size)
	}
}
