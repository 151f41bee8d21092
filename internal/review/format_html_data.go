package review

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
)

// pageData is who may read data, or who may do anything else to it.
type pageData struct {
	IsReading bool
	Rows      []pageDataRow
}

type pageDataRow struct {
	effective.Line
	Users []string
}

// dataAccess is what people would gain if the data policies were all new, and so takes denials, masks and priorities into account.
func (r *Report) dataAccess() (tables []pageData) {
	without := inventory.Installation{People: r.inst.People}
	with := inventory.Installation{People: r.inst.People, DataPolicies: r.inst.DataPolicies, UnreadKinds: r.inst.UnreadKinds}
	var reading, other effective.Changes
	effective.EachChange(effective.Snapshot{Installation: without, At: r.opts.Now}, effective.Snapshot{Installation: with, At: r.opts.Now},
		func(c effective.Change, _ []effective.Object) {
			switch {
			case c.Kind != effective.Data, r.opts.User != "" && c.User != r.opts.User:
			case c.What == datapolicy.Select:
				reading.Add(c)
			default:
				other.Add(c)
			}
		})
	for i, changes := range []effective.Changes{reading, other} {
		table := pageData{IsReading: i == 0}
		for _, section := range changes.Fold() {
			for _, paragraph := range section.Paragraphs {
				for _, line := range paragraph.Lines {
					table.Rows = append(table.Rows, pageDataRow{Line: line, Users: paragraph.Users})
				}
			}
		}
		slices.SortStableFunc(table.Rows, func(a, b pageDataRow) int { return cmp.Compare(a.On, b.On) })
		if len(table.Rows) > 0 {
			tables = append(tables, table)
		}
	}
	return tables
}

// Accesses says what the row allows beside reading.
func (row pageDataRow) Accesses() string {
	if strings.HasPrefix(row.Access(), "every access but "+datapolicy.Select+" on ") {
		return "Anything"
	}
	return row.What
}

// GroupOf returns the large group whose people are exactly those of the row, so that the row need not name them all.
func (p page) GroupOf(row pageDataRow) *pageGroup {
	for i, g := range p.Groups {
		if len(row.Users) > fewPeople && strings.Contains(row.Why, g.Name) && slices.Equal(g.Members, row.Users) {
			return &p.Groups[i]
		}
	}
	return nil
}
