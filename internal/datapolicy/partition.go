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
		key := keyOf([]int{level}) + keyOf(c)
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
