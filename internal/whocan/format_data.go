package whocan

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/printable"
)

type aboutJSON struct {
	Host     string    `json:"host"`
	User     string    `json:"user"` // whose token asked
	Version  string    `json:"version"`
	Access   string    `json:"access"`
	Database string    `json:"database"`
	Table    string    `json:"table,omitempty"`
	Column   string    `json:"column,omitempty"`
	OnlyUser string    `json:"only_user,omitempty"`
	At       time.Time `json:"at,omitzero"`
	Domains  []string  `json:"domains"`
}

type leftOutJSON struct {
	What string `json:"what"`
	Why  string `json:"why"`
}

// WriteJSON writes one object.
func (r *Report) WriteJSON(w io.Writer, version string) error {
	var leftOut []leftOutJSON
	for _, l := range r.LeftOut {
		leftOut = append(leftOut, leftOutJSON{What: l.What, Why: failure.Sentence(l.Why)})
	}
	o, q := printable.NewObject(w), r.options
	o.Value("about", aboutJSON{
		Host: r.host, User: r.caller, Version: version, Domains: r.domains,
		Access: q.Access, Database: q.Database, Table: q.Table, Column: q.Column, OnlyUser: q.User, At: q.At,
	})
	printable.List(o, "people", slices.Values(r.People))
	printable.List(o, "left_out", slices.Values(leftOut))
	printable.List(o, "notes", slices.Values(r.Notes))
	return o.Close()
}

// WriteCSV writes one row for each person.
func (r *Report) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w) // it keeps the first error
	header := []string{"user", "decision", "part", "reasons", "masks", "row_filter", "doubts"}
	if r.options.Verify {
		header = append(header, "verified", "disagreements")
	}
	_ = out.Write(header)
	for _, p := range r.People {
		var part, filter string
		if p.Part != nil {
			part = *p.Part
		}
		if p.RowFilter != nil {
			filter = p.RowFilter.words()
		}
		cells := []string{p.User, p.Decision, part, joined(p.Reasons, Reason.words), joined(p.Masks, Mask.words), filter, strings.Join(p.Doubts, "; ")}
		if p.Verified != nil {
			cells = append(cells, strconv.FormatBool(*p.Verified), strings.Join(p.Disagreements, "; "))
		}
		for i, cell := range cells {
			cells[i] = printable.SpreadsheetCell(cell)
		}
		_ = out.Write(cells)
	}
	out.Flush()
	return out.Error()
}

func joined[T any](list []T, words func(T) string) string {
	var all []string
	for _, entry := range list {
		all = append(all, words(entry))
	}
	return strings.Join(all, "; ")
}
