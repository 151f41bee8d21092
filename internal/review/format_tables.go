package review

import (
	"cmp"
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"terraform-provider-iomete/internal/printable"
)

// viaLeftOut marks a line of the CSV that is no access, but says what could not be read.
const viaLeftOut = "left_out"

const bundleIDColumn = 3

func (r *Report) header() []string {
	header := []string{"user", "domain", "bundle", "bundle_id", "asset_type", "permission", "via", "group"}
	if r.opts.State != nil {
		header = append(header, "managed")
	}
	return header
}

// appendCells appends the row in the order of header.
func (r *Report) appendCells(cells []string, row Row) []string {
	cells = append(cells, row.User, row.Domain, row.Bundle, row.BundleID, row.AssetType, row.Permission, row.Via, orEmpty(row.Group))
	if row.Managed != nil {
		return append(cells, strconv.FormatBool(*row.Managed))
	} else if r.opts.State != nil {
		return append(cells, "")
	}
	return cells
}

// WriteCSV writes the rows. What was left out comes first, so that the file cannot pass for complete without its exit code.
func (r *Report) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w) // it keeps the first error for Error
	cells := r.header()
	_ = out.Write(cells)
	write := func(row Row) error {
		cells = r.appendCells(cells[:0], row)
		for i, cell := range cells {
			cells[i] = printable.SpreadsheetCell(cell)
		}
		return out.Write(cells)
	}
	for _, l := range r.LeftOut {
		_ = write(Row{Permission: l.String(), Via: viaLeftOut})
	}
	for row := range r.Rows() {
		if err := write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// WriteTable writes the rows in aligned columns, and then the summary. A bundle's id is shown only where its name is not enough.
func (r *Report) WriteTable(w io.Writer) error {
	needsID := r.bundlesThatShareAName()
	shown := func(cells []string) []string {
		if len(needsID) == 0 {
			return slices.Delete(cells, bundleIDColumn, bundleIDColumn+1)
		}
		return cells
	}
	err := printable.WriteTable(w, shown(r.header()), func(yield func([]string) bool) {
		var cells []string
		for row := range r.Rows() {
			if !needsID[row.BundleID] {
				row.BundleID = ""
			}
			if cells = shown(r.appendCells(cells[:0], row)); !yield(cells) {
				return
			}
		}
	})
	return cmp.Or(err, r.WriteSummary(w))
}

// bundlesThatShareAName returns the ids of the bundles that have the name of another in their domain.
func (r *Report) bundlesThatShareAName() map[string]bool {
	ids := map[string]bool{}
	for _, d := range r.inst.Domains {
		firstNamed := map[string]string{}
		for _, b := range d.Bundles {
			if first, isTaken := firstNamed[b.Name]; isTaken {
				ids[first], ids[b.ID] = true, true
			}
			firstNamed[b.Name] = b.ID
		}
	}
	return ids
}
