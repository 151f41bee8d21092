package impact

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/printable"
)

const leftOutTitle = "This answer is incomplete"

// totals is the first line of the text and of the Markdown. It holds no name.
func (r *Report) totals() string {
	totals := r.Changes.Totals()
	if len(r.LeftOut) > 0 && r.Changes.Empty() {
		totals = "No change was found, but some things could not be read."
	} else if len(r.LeftOut) > 0 {
		totals += " There may be more, since some things could not be read."
	}
	if r.About.PartialPlan {
		totals += " The plan is partial."
	}
	return totals
}

// WriteText writes the report for a terminal.
func (r *Report) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	_, _ = fmt.Fprintln(out, r.totals())
	_ = r.Changes.WriteText(out)
	writeList := func(title string, entries []string) {
		if len(entries) > 0 {
			_, _ = fmt.Fprintf(out, "\n%s:\n%s\n", title, strings.Join(listLines(entries), "\n"))
		}
	}
	writeList("Notes", r.Notes)
	writeList(leftOutTitle, english.Each(r.LeftOut))
	return out.Flush()
}

func listLines(entries []string) (lines []string) {
	for _, entry := range entries {
		lines = append(lines, printable.Wrap(entry, effective.LineWidth, "  - ", "    ")...)
	}
	return lines
}

// WriteJSON writes one object, with every change on a line of its own.
func (r *Report) WriteJSON(w io.Writer) error {
	object := printable.NewObject(w)
	object.Value("about", r.About)
	printable.List(object, "changes", r.Changes.All())
	printable.List(object, "left_out", slices.Values(r.LeftOut))
	printable.List(object, "notes", slices.Values(r.Notes))
	return object.Close()
}
