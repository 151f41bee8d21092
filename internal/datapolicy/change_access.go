package datapolicy

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/english"
)

// A turn is how the verdict on one cell changes. Cells with the same label are named together.
type turn struct {
	label
	causes  []cause
	allowed []*claim // after it, if it is a gain
}

type label struct {
	direction Direction
	start     string // of the policy, if that is later
	doubts    string
	tagged    string // the data in words, if only tag policies cause it
}

// accessChanges returns the changes of one access, without their What.
func (d *difference) accessChanges(access string) (changes []Change) {
	s := d.solver
	claims := d.claimsOn(access)
	differing := d.differing(claims)
	var subject []box
	for _, c := range slices.Concat(differing[:]...) {
		subject = append(subject, c.box)
	}
	if len(subject) == 0 {
		return nil
	}
	p := s.partition(subject, boxesOf(claims[:]...))
	var byCell, differingByCell [2][][]placed
	for side := range claims {
		byCell[side], differingByCell[side] = s.claimsByCell(p, claims[side]), s.claimsByCell(p, differing[side])
	}
	var labels []label
	turns := map[label]map[int]turn{}
	for i := range p.cells {
		for _, t := range d.turns(ofCell(byCell, i), ofCell(differingByCell, i)) {
			if turns[t.label] == nil {
				labels, turns[t.label] = append(labels, t.label), map[int]turn{}
			}
			turns[t.label][i] = t
		}
	}
	for _, l := range labels {
		regions := s.regions(p, func(i int) bool { _, turned := turns[l][i]; return turned })
		changes = append(changes, d.describe(access, l, regions, turns[l])...)
	}
	slices.SortStableFunc(changes, func(a, b Change) int { return cmp.Or(cmp.Compare(a.Direction, b.Direction), cmp.Compare(a.On, b.On)) })
	return slices.CompactFunc(changes, func(a, b Change) bool { return a.Direction == b.Direction && a.On == b.On && a.Why == b.Why })
}

func (d *difference) claimsOn(access string) (claims [2][]placed) {
	for side, person := range d.people {
		claims[side] = d.solver.claimsOn(access, d.policies[side], person)
	}
	return claims
}

func ofCell(byCell [2][][]placed, i int) [2][]placed {
	return [2][]placed{byCell[earlier][i], byCell[later][i]}
}

// turns returns the gain and the loss that the claims on one cell may make, each at the first moment when they may.
func (d *difference) turns(claims, differing [2][]placed) (turns []turn) {
	s := d.solver
	for _, m := range d.moments(differing) {
		after := d.inForce(m, later, claims[later])
		was, is := s.allowed(d.inForce(m, earlier, claims[earlier])), s.allowed(after)
		for i, when := range []condition{s.andNot(is, was), s.andNot(was, is)} {
			t := turn{label: label{direction: []Direction{Gain, Loss}[i], start: m.start}}
			if when == never || slices.ContainsFunc(turns, func(found turn) bool { return found.direction == t.direction }) {
				continue
			}
			for side := range differing {
				for _, c := range d.inForce(m, side, differing[side]) {
					if gives := (side == later) == (c.effect == Allows); gives == (t.direction == Gain) {
						t.causes = appendNew(t.causes, cause{side, c})
					}
				}
			}
			if len(t.causes) == 0 {
				continue // only an end that moves makes this difference
			}
			t.doubts, t.tagged = doubtsInWords(s.doubts(when)), taggedInWords(t.causes)
			if t.direction == Gain {
				t.allowed = after
			}
			turns = append(turns, t)
		}
	}
	return turns
}

// describe makes a change of each region. Whole columns of one table that turn for one reason share a change.
func (d *difference) describe(access string, l label, regions []region, turns map[int]turn) (changes []Change) {
	type group struct {
		change  Change
		regions []region
	}
	var groups []*group
	byTable := map[[3]string]*group{}
	for _, r := range regions {
		var causes []cause
		for _, i := range r.cells {
			if !slices.ContainsFunc(turns[i].causes, func(c cause) bool { return slices.Contains(causes, c) }) {
				causes = append(causes, turns[i].causes...)
			}
		}
		change := Change{Direction: l.direction, Certain: l.doubts == "" && l.start == "", Kind: AccessPolicy}
		change.Why = withDoubts(d.accessWhy(causes, turns[r.cells[0]].allowed), l.start, l.doubts)
		d.blame(&change, causes)
		key := [...]string{r.within[0][databaseLevel], r.within[0][tableLevel], change.Why}
		if g := byTable[key]; g != nil {
			g.regions = append(g.regions, r)
		} else {
			byTable[key] = &group{change, []region{r}}
			groups = append(groups, byTable[key])
		}
	}
	for _, g := range groups {
		if g.change.On = l.tagged; l.tagged == "" {
			g.change.On = strings.Join(regionsInWords(g.regions), "; ")
			if access == Select && l.direction == Gain {
				g.change.On += d.limitsInWords(g.regions)
			}
		}
		changes = append(changes, g.change)
	}
	return changes
}

// limitsInWords names the masks and filters that certainly hold on data that the person gains.
func (d *difference) limitsInWords(regions []region) string {
	limited := func(claims []placed, level int) (names []string) {
		for _, b := range distinctBoxes(claims) {
			if !d.solver.spend(len(claims)) || !slices.ContainsFunc(regions, func(r region) bool { return r.touches(b, level) }) {
				continue
			}
			outcomes := d.solver.outcomes(d.inForce(moment{at: d.at}, later, covering(claims, b)))
			if !slices.ContainsFunc(outcomes, func(o outcome) bool { return o.limit == "" }) {
				names = append(names, b[level])
			}
		}
		return firstFew(sortedNames(names))
	}
	var phrases []string
	if columns := limited(d.masks[later], columnLevel); len(columns) > 0 {
		phrases = append(phrases, english.List(columns)+" masked")
	}
	if tables := limited(d.filters[later], tableLevel); len(tables) > 0 {
		phrases = append(phrases, "the rows of "+english.List(tables)+" filtered")
	}
	if len(phrases) == 0 {
		return ""
	}
	return ", with " + english.List(phrases)
}

// touches reports whether the region has a part of a column or a table, which is named down to that level.
func (r region) touches(b box, level int) bool {
	return !HasWildcard(strings.Join(b[:level+1], "")) &&
		!slices.ContainsFunc(r.within, func(within box) bool { return !within.mayOverlap(b) }) &&
		!slices.ContainsFunc(r.except, func(except box) bool { return except.covers(b) })
}
