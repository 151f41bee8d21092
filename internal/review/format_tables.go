package review

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"

	"terraform-provider-iomete/internal/printable"
)

// viaLeftOut marks a line of the CSV that is no access, but says what could not be read.
const viaLeftOut = "left_out"

func (r *Report) header() []string {
	header := []string{"user", "domain", "bundle", "bundle_id", "asset_type", "permission", "via", "group"}
	if r.withState {
		header = append(header, "managed")
	}
	return header
}

// cells returns the row in the order of header, with each cell passed through escape.
func (r *Report) cells(row Row, escape func(string) string) []string {
	cells := append(make([]string, 0, 9), row.User, row.Domain, row.Bundle, row.BundleID, row.AssetType, row.Permission, row.Via, row.group())
	for i, cell := range cells {
		cells[i] = escape(cell)
	}
	if row.Managed != nil {
		return append(cells, strconv.FormatBool(*row.Managed))
	} else if r.withState {
		return append(cells, "")
	}
	return cells
}

// WriteCSV writes the rows. What was left out comes first, so that the file cannot pass for complete without its exit code.
func (r *Report) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w) // it keeps the first error for Error
	_ = out.Write(r.header())
	for _, l := range r.LeftOut {
		_ = out.Write(r.cells(Row{Permission: l.String(), Via: viaLeftOut}, printable.SpreadsheetCell))
	}
	for row := range r.Rows() {
		if err := out.Write(r.cells(row, printable.SpreadsheetCell)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// WriteTable writes the rows in aligned columns, and then the summary.
func (r *Report) WriteTable(w io.Writer) error {
	err := printable.WriteTable(w, r.header(), func(yield func([]string) bool) {
		for row := range r.Rows() {
			if !yield(r.cells(row, func(text string) string { return text })) {
				return
			}
		}
	})
	return cmp.Or(err, r.WriteSummary(w))
}

// WriteSummary writes all but the rows, for a reader.
func (r *Report) WriteSummary(w io.Writer) error {
	out := bufio.NewWriter(w)
	writeSection(out, "Admins", r.Admins, func(a Admin) string { return a.User + ": " + join(a.Roles) })
	writeSection(out, "Data access policies", r.DataPolicies, func(p DataPolicy) string { return p.Name + " (id " + p.ID + ")" })
	writeSection(out, "Findings", r.Findings, func(f Finding) string { return f.Kind + " in " + f.Domain + ": " + f.Message })
	writeSection(out, "Notes", r.Notes, func(note string) string { return note })
	if len(r.LeftOut) > 0 {
		writeSection(out, "This review is incomplete", r.LeftOut, LeftOut.String)
	}
	return out.Flush()
}

func writeSection[T any](out *bufio.Writer, title string, entries []T, line func(T) string) {
	_, _ = fmt.Fprintf(out, "\n%s:\n", title)
	if len(entries) == 0 {
		_, _ = out.WriteString("  none found\n")
	}
	for _, entry := range entries {
		_, _ = fmt.Fprintf(out, "  %s\n", printable.Escape(line(entry)))
	}
}
