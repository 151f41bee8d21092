package datapolicy

import (
	"slices"
)

// A region is the columns that are in every box of within, and in no box of except.
type region struct {
	within, except []box
	cells          []int // by their index in the partition; the widest is first
}

// regions names the wanted cells, and no other, with few regions.
func (s *solver) regions(p *partition, wanted func(cell int) bool) (all []region) {
	named := make([]bool, len(p.cells))
	for first, widest := range p.cells {
		if named[first] || !wanted(first) || !s.spend(len(p.cells)) {
			continue
		}
		var inside []int
		harm := map[int]int{} // of excepting a box: it should take away no wanted cell, and many others
		for i, c := range p.cells {
			if slices.ContainsFunc(widest, func(b int) bool { return !c.isIn(b) }) {
				continue
			}
			inside = append(inside, i)
			for _, b := range c {
				if harm[b]--; wanted(i) {
					harm[b] += len(p.cells) + 1
				}
			}
		}
		excepted := map[int]bool{}
		isExcepted := func(i int) bool { return slices.ContainsFunc(p.cells[i], func(b int) bool { return excepted[b] }) }
		var r region
		for _, i := range inside {
			if s.spend(len(p.cells[i])); !wanted(i) && !isExcepted(i) {
				// Cells differ in their boxes, so this one has a box that the widest lacks.
				b := slices.MinFunc(slices.DeleteFunc(slices.Clone(p.cells[i]), widest.isIn), func(a, b int) int { return harm[a] - harm[b] })
				excepted[b], r.except = true, append(r.except, p.boxes[b])
			}
		}
		r.cells = slices.DeleteFunc(inside, isExcepted)
		for _, i := range r.cells {
			named[i] = true
		}
		for _, b := range widest {
			r.within = append(r.within, p.boxes[b])
		}
		all = append(all, r.simplified())
	}
	return all
}

// simplified merges the boxes of within, as far as one pattern on each level can say the same.
func (r region) simplified() region {
	merged := allData
	for _, b := range r.within {
		merged = merged.narrowedTo(b)
	}
	r.within = append([]box{merged}, slices.DeleteFunc(r.within, func(b box) bool { return b.covers(merged) })...)
	for i, b := range r.except {
		if r.except[i] = b.narrowedTo(merged); r.except[i][columnLevel] == merged[columnLevel] {
			r.except[i] = r.except[i].tables()
		}
	}
	slices.SortFunc(r.except, compareBoxes)
	r.except = slices.Compact(r.except)
	return r
}

// narrowedTo takes each of other's patterns that is within b's own.
func (b box) narrowedTo(other box) box {
	for level, pattern := range other {
		if patternCovers(b[level], pattern) {
			b[level] = pattern
		}
	}
	return b
}

func compareBoxes(a, b box) int { return slices.Compare(a[:], b[:]) }
