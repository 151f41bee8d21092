package datapolicy

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/english"
)

// Words names the data of an entry for a reader, such as "finance.billing.* except the column card_number".
func (r Resource) Words() string {
	s := newSolver()
	var regions []region
	for _, p := range s.pieces(r) {
		regions = append(regions, region{within: []box{p.box}, except: p.holes}.simplified())
	}
	if s.exhausted() {
		return r.String()
	}
	return strings.Join(regionsInWords(regions), "; ")
}

// regionsInWords names regions. Those that are whole columns of the same tables share a phrase.
func regionsInWords(regions []region) (phrases []string) {
	var plain []box
	for _, r := range regions {
		if len(r.within) == 1 && len(r.except) == 0 {
			plain = append(plain, r.within[0])
		} else {
			phrases = append(phrases, r.words())
		}
	}
	return append(boxesInWords(plain, box{}), phrases...)
}

func (r region) words() string {
	words := boxesInWords(r.within[:1], box{})[0]
	if len(r.within) > 1 {
		words = fmt.Sprintf("the part of %s that is also in %s", words, english.List(boxesInWords(r.within[1:], box{})))
	}
	if len(r.except) > 0 {
		words += " except " + english.List(boxesInWords(r.except, r.within[0]))
	}
	return words
}

// boxesInWords names boxes, without repeating the tables of the box that the reader has just seen.
// Columns come last, so that no table is read as one more place that they are of.
func boxesInWords(boxes []box, seen box) []string {
	var whole, partial []string
	boxes = slices.SortedFunc(slices.Values(boxes), compareBoxes)
	for len(boxes) > 0 {
		tables := boxes[0].tables()
		var columns []string
		for ; len(boxes) > 0 && boxes[0].tables() == tables; boxes = boxes[1:] {
			columns = append(columns, boxes[0][columnLevel])
		}
		switch {
		case slices.Contains(columns, "*"):
			whole = append(whole, tables.tablesInWords())
		case tables == seen.tables():
			partial = append(partial, ColumnsInWords(columns))
		default:
			partial = append(partial, ColumnsInWords(columns)+" of "+tables.tablesInWords())
		}
	}
	return append(whole, partial...)
}

// tables returns the box with all the columns of its tables.
func (b box) tables() box { return box{b[databaseLevel], b[tableLevel], "*"} }

func (b box) tablesInWords() string {
	database, table := b[databaseLevel], b[tableLevel]
	switch {
	case database == "*" && table == "*":
		return "every catalog"
	case database == "*":
		return "*.*." + table
	case table == "*" && strings.HasSuffix(database, ".*"):
		return database
	}
	return database + "." + table
}

// ColumnsInWords writes "the column a", or "the columns a and b".
func ColumnsInWords(columns []string) string {
	if columns = slices.Compact(columns); len(columns) == 1 && !HasWildcard(columns[0]) {
		return "the column " + columns[0]
	}
	return "the columns " + english.List(columns)
}

// firstFew keeps the first words of a long list, and counts the rest.
func firstFew(words []string) []string {
	const limit = 4
	if len(words) <= limit {
		return words
	}
	return append(slices.Clone(words[:limit-1]), fmt.Sprintf("%d more", len(words)-limit+1))
}

func appendNew[T comparable](list []T, values ...T) []T {
	for _, value := range values {
		if !slices.Contains(list, value) {
			list = append(list, value)
		}
	}
	return list
}
