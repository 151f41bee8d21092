package datapolicy

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// A box is the columns that match one pattern on each level. The patterns are in lower case.
type box [levelCount]string

var allData = box{"*", "*", "*"}

func (b box) mayOverlap(other box) bool {
	return patternsMayOverlap(b[0], other[0]) && patternsMayOverlap(b[1], other[1]) && patternsMayOverlap(b[2], other[2])
}

func (b box) covers(other box) bool {
	return patternCovers(b[0], other[0]) && patternCovers(b[1], other[1]) && patternCovers(b[2], other[2])
}

// A piece is a box without its holes, which are what an entry excludes.
type piece struct {
	box
	holes []box
	key   string
}

// pieces splits an entry by the names that it includes, so that a name more is a piece more.
func (s *solver) pieces(r Resource) (all []piece) {
	o := r.outline()
	for _, database := range o[databaseLevel] {
		for _, table := range o[tableLevel] {
			for _, column := range o[columnLevel] {
				p := piece{box: newBox(box{database, table, column})}
				p.key = strings.Join(p.box[:], string(otherCharacter))
				for level, selection := range r.levels() {
					if selection.Exclude {
						p.exclude(level, lowerCase(selection.Names))
					}
				}
				if all = append(all, p); !s.spend(20 * (1 + len(p.holes))) {
					return nil
				}
			}
		}
	}
	return all
}

func (p *piece) exclude(level int, patterns []string) {
	for _, pattern := range patterns {
		hole := p.box
		hole[level] = pattern
		p.holes = append(p.holes, newBox(hole))
		p.key += string("DTC"[level]) + pattern
	}
}

func newBox(b box) box {
	if b[databaseLevel] == "*.*" {
		b[databaseLevel] = "*"
	}
	return b
}

// A cell is all the columns that are in the same boxes. It lists those by their index, in order.
type cell []int

func (c cell) isIn(box int) bool { _, is := slices.BinarySearch(c, box); return is }

// A partition divides some boxes, the subject, into the cells that other boxes cut them into.
// All the columns of a cell get the same answers, so an answer for each cell is exact.
type partition struct {
	boxes []box // the subject comes first
	index map[box]int
	cells []cell
}

func (s *solver) partition(subject []box, cuts []box) *partition {
	p := &partition{index: map[box]int{}}
	add := func(b box) {
		p.index[b], p.boxes = len(p.boxes), append(p.boxes, b)
	}
	for _, b := range subject {
		if _, known := p.index[b]; !known {
			add(b)
		}
	}
	subject = slices.Clone(p.boxes)
	for _, b := range cuts {
		if _, known := p.index[b]; !known && s.spend(len(subject)) && slices.ContainsFunc(subject, b.mayOverlap) {
			add(b)
		}
	}

	visited := map[string]bool{}
	var split func(level int, c cell)
	split = func(level int, c cell) {
		if len(c) == 0 || c[0] >= len(subject) || !s.spend(len(c)+5) {
			return
		}
		key := keyOf(c) + string(rune(level))
		if visited[key] {
			return
		}
		if visited[key] = true; level == levelCount {
			p.cells = append(p.cells, c)
			return
		}
		for _, part := range s.splitLevel(p.boxes, level, c) {
			split(level+1, part)
		}
	}
	whole := make(cell, len(p.boxes))
	for i := range whole {
		whole[i] = i
	}
	split(0, whole)
	slices.SortStableFunc(p.cells, func(a, b cell) int { return cmp.Compare(len(a), len(b)) })
	return p
}

// splitLevel returns, for each sample of a level, the boxes of c that match it.
func (s *solver) splitLevel(boxes []box, level int, c cell) (parts []cell) {
	if !slices.ContainsFunc(c, func(i int) bool { return boxes[i][level] != "*" }) {
		return []cell{c}
	}
	byPattern := map[string][]int{}
	for _, i := range c {
		byPattern[boxes[i][level]] = append(byPattern[boxes[i][level]], i)
	}
	patterns := slices.Sorted(maps.Keys(byPattern))
	wildcards := slices.DeleteFunc(slices.Clone(patterns), func(pattern string) bool { return !HasWildcard(pattern) })
	for _, name := range s.samples(level, patterns) {
		part := slices.Clone(byPattern[name])
		for _, pattern := range wildcards {
			if match(pattern, name) {
				part = append(part, byPattern[pattern]...)
			}
		}
		if !s.spend(len(wildcards)*(1+len(name)/32) + len(part)) {
			return nil
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	return parts
}

// isIn reports whether a cell is in a piece.
func (p *partition) isIn(c cell, piece *piece) bool {
	in := func(b box) bool { i, known := p.index[b]; return known && c.isIn(i) }
	return in(piece.box) && !slices.ContainsFunc(piece.holes, in)
}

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
