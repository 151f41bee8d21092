package review

import (
	"bufio"
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/printable"
)

var (
	//go:embed report.html.tmpl
	pageTemplate string
	//go:embed report.css
	pageStyle string
)

// roleMeanings follow IOMETE's documentation of its admin roles.
var roleMeanings = map[string]string{
	iomete.AdminRole:        "Manages every domain, as if it were its owner",
	iomete.IdentityRole:     "Manages users, groups and admin roles",
	iomete.DataSecurityRole: "Decides who may reach which data",
	"READ_ONLY_ADMIN":       "Sees all administration, and changes nothing",
}

// page is what report.html shows.
type page struct {
	*Report
	About    about
	Time     string
	Scope    []string
	Findings []findingGroup
	Roles    []pageRole
	Since    *pageChanges
	Data     []pageData
	DataRead bool
	Policies []policySection
	Domains  []pageDomain
	Groups   []pageGroup
	Meanings []pageMeaning
	Style    template.CSS
	everyone []string // in order; nil unless the list of users was read
}

type pageRole struct {
	Name, Meaning string
	Users         []string
}

type pageChanges struct {
	Name, Totals string
	Sections     []effective.Section
	Notes        []string
}

type pageMeaning struct{ AssetType, Name, Meaning string }

// WriteHTML writes one page for a reader who knows neither IOMETE nor Terraform. It has no script, and loads nothing.
func (r *Report) WriteHTML(w io.Writer) error {
	t, err := template.New("report").Funcs(template.FuncMap{
		"text": printable.Escape, "list": func(words []string) string { return printable.Escape(english.List(words)) },
		"plural": english.Plural, "number": number,
		"count": func(n int, noun string) string { return number(n) + " " + english.Plural(n, noun) },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	p := page{
		Report: r, About: r.about(r.opts.Now), Time: timeWords(r.opts.Now), Scope: r.scope(), Findings: r.findingGroups(), Roles: r.roles(),
		Data: r.dataAccess(), DataRead: len(r.inst.UnreadKinds) == 0, Policies: r.policySections(), Meanings: r.permissionMeanings(),
		Style: template.CSS(pageStyle), //nolint:gosec // The embedded style sheet.
	}
	p.Domains, p.Groups = r.pageDomains()
	if r.inst.AllUsers {
		p.everyone = slices.Sorted(maps.Keys(r.inst.Users))
	}
	if e := r.opts.Since; e != nil {
		p.Since = &pageChanges{Name: e.name(), Totals: r.totals(), Sections: r.Changes.Fold(), Notes: r.notesOnChanges}
	}
	out := bufio.NewWriter(w)
	return cmp.Or(t.Execute(out, p), out.Flush())
}

func number(n int) string { return message.NewPrinter(language.English).Sprint(n) }

// scope words the filters.
func (r *Report) scope() (parts []string) {
	if ids := r.opts.Domains; len(ids) > 0 {
		parts = append(parts, english.Named("domain", ids))
	}
	if r.opts.User != "" {
		parts = append(parts, "the user "+r.opts.User)
	}
	if r.opts.Permission != "" {
		parts = append(parts, "the permission "+r.opts.Permission)
	}
	return parts
}

func (r *Report) roles() []pageRole {
	users := map[string][]string{}
	for _, admin := range r.Admins {
		for _, role := range admin.Roles {
			users[role] = append(users[role], admin.User)
		}
	}
	return convert(slices.Sorted(maps.Keys(users)), func(role string) pageRole {
		return pageRole{Name: role, Meaning: roleMeanings[role], Users: users[role]}
	})
}

// permissionMeanings returns IOMETE's own description of each permission that anyone holds.
func (r *Report) permissionMeanings() (meanings []pageMeaning) {
	granted := r.grantedNames()
	for _, assetType := range granted.AssetTypes() {
		for _, name := range granted[assetType] {
			if meaning := r.meanings[assetType][name]; meaning != "" {
				meanings = append(meanings, pageMeaning{AssetType: assetWords(assetType), Name: name, Meaning: meaning})
			}
		}
	}
	return meanings
}

// assetWords turns SPARK_JOB into "Spark job".
func assetWords(assetType string) string {
	words := []rune(strings.ToLower(strings.ReplaceAll(assetType, "_", " ")))
	return strings.ToUpper(string(words[:min(1, len(words))])) + string(words[min(1, len(words)):])
}

// Who names a paragraph's people, or the few whom it lacks, so that a row for nearly everyone does not fill pages.
func (p page) Who(users []string) string {
	if len(users) > 1 && len(users) > len(p.everyone)*2/3 {
		others := slices.DeleteFunc(slices.Clone(p.everyone), func(name string) bool {
			_, isNamed := slices.BinarySearch(users, name)
			return isNamed
		})
		switch {
		case len(users)+len(others) != len(p.everyone): // one of them has been deleted since the earlier review
		case len(others) == 0:
			return "Everyone (all " + number(len(users)) + " users)"
		case len(users) > fewPeople:
			return printable.Escape("Everyone except " + english.List(others) + " (" + number(len(users)) + " users)")
		}
	}
	return printable.Escape(english.List(users))
}
