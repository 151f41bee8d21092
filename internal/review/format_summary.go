package review

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/printable"
)

const lineWidth = 100

// summary writes sections of wrapped text.
type summary struct{ *bufio.Writer } // it keeps the first error for Flush

// WriteSummary writes all but the rows, for a reader.
func (r *Report) WriteSummary(w io.Writer) error {
	out := summary{bufio.NewWriter(w)}
	out.section("Admins", convert(r.Admins, func(a Admin) string { return a.User + ": " + strings.Join(a.Roles, ", ") }))
	for i, section := range r.policySections() {
		if i == 0 || len(section.Policies) > 0 {
			out.policies(section)
		}
	}
	if r.opts.User != "" || r.opts.Permission != "" || len(r.opts.Domains) > 0 {
		out.heading("Findings within the filters", len(r.Findings))
	} else {
		out.heading("Findings", len(r.Findings))
	}
	for _, group := range r.findingGroups() {
		out.entry(1, group.Title+". "+group.Advice)
		for _, f := range group.Findings {
			if f.Domain != "" {
				f.Message = "In " + f.Domain + ": " + f.Message
			}
			out.entry(2, f.Message)
		}
	}
	out.section("Notes", append(slices.Clone(r.Limits), rowsNote))
	if r.opts.Since != nil {
		_, _ = fmt.Fprintf(out, "\nChanges since %s:\n", r.opts.Since.name())
		out.entry(1, r.totals())
		for _, note := range r.notesOnChanges {
			out.entry(1, note)
		}
		_ = r.Changes.WriteText(out)
	}
	if len(r.LeftOut) > 0 {
		out.section("This review is incomplete", english.Each(r.LeftOut))
	}
	return out.Flush()
}

// WriteFolderSummary says what WriteFolder has written.
func (r *Report) WriteFolderSummary(w io.Writer, dir string) error {
	out, c := summary{bufio.NewWriter(w)}, r.about(r.opts.Now).Counts
	_, _ = fmt.Fprintf(out, "Reviewed %s with %s, and found %s to look at.\n",
		english.Count(c.Domains, "domain"), english.Count(c.People, "person"), english.Count(c.Findings, "thing"))
	if r.opts.Since != nil {
		_, _ = fmt.Fprintln(out, r.totals())
	}
	_, _ = fmt.Fprintf(out, "Open %s. Beside it are %s and %s.\n", printable.Escape(filepath.Join(dir, htmlFile)), csvFile, jsonFile)
	if len(r.LeftOut) > 0 {
		out.section("This review is incomplete", english.Each(r.LeftOut))
	}
	return out.Flush()
}

func (s summary) policies(section policySection) {
	s.heading(section.Title, len(section.Policies))
	for _, p := range section.Policies {
		remarks := strings.Join(append([]string{"id " + p.ID}, p.Remarks...), ", ")
		s.entry(1, p.Name+" ("+remarks+") on "+english.List(p.Covers))
		for _, line := range p.Says {
			s.entry(2, line)
		}
	}
}

func (s summary) section(title string, entries []string) {
	s.heading(title, len(entries))
	for _, text := range entries {
		s.entry(1, text)
	}
}

func (s summary) heading(title string, entries int) {
	_, _ = fmt.Fprintf(s, "\n%s:\n", title)
	if entries == 0 {
		s.entry(1, "none found")
	}
}

// entry indents the lines after its first further, so that two entries stay apart.
func (s summary) entry(depth int, text string) {
	indent := strings.Repeat("  ", depth)
	_, _ = fmt.Fprintln(s, strings.Join(printable.Wrap(text, lineWidth, indent, indent+"    "), "\n"))
}
