package datapolicy

import (
	"cmp"
	"slices"

	"terraform-provider-iomete/internal/english"
)

// limitChanges returns the masks, or the filters, that come, go or change on data that the person may read both before and after.
func (d *difference) limitChanges(kind Kind, claims [2][]placed) (changes []Change) {
	differing := d.differing(claims)
	boxes := distinctBoxes(slices.Concat(differing[:]...))
	if len(boxes) == 0 {
		return nil
	}
	reads := d.claimsOn(Select)
	for _, b := range boxes {
		if !d.solver.spend(len(claims[earlier]) + len(claims[later]) + len(reads[earlier]) + len(reads[later])) {
			return nil
		}
		here := [2][]placed{covering(claims[earlier], b), covering(claims[later], b)}
		only := [2][]placed{covering(differing[earlier], b), covering(differing[later], b)}
		var told []Direction
		for _, m := range d.moments(only) {
			for _, change := range d.limitTurns(m, here, only, d.mayRead(m, b, reads), b) {
				if change.Kind = kind; !slices.Contains(told, change.Direction) {
					told, changes = append(told, change.Direction), append(changes, change)
				}
			}
		}
	}
	return changes
}

func (d *difference) limitTurns(m moment, claims, differing [2][]placed, mayRead condition, b box) (changes []Change) {
	s := d.solver
	var causes []cause
	for side := range differing {
		for _, c := range d.inForce(m, side, differing[side]) {
			causes = appendNew(causes, cause{side, c})
		}
	}
	before, after := s.outcomes(d.inForce(m, earlier, claims[earlier])), s.outcomes(d.inForce(m, later, claims[later]))
	for _, direction := range []Direction{Gain, Loss, Changed} {
		var when condition
		var gone, come []string
		var winners []*claim
		for _, was := range before {
			for _, is := range after {
				both := s.and(mayRead, s.and(was.when, is.when))
				if both != never && directionOf(was.limit, is.limit) == direction {
					when, gone, come, winners = s.or(when, both), appendNew(gone, was.limit), appendNew(come, is.limit), append(winners, is.claims...)
				}
			}
		}
		if when == never || len(causes) == 0 {
			continue
		}
		change := Change{Direction: direction, Certain: when == always && m.start == "", What: english.Either(come)}
		change.On = cmp.Or(taggedInWords(causes), boxesInWords([]box{b}, box{})[0])
		switch change.Why = d.limitWhy(causes, winners); direction {
		case Gain:
			change.What = english.Either(gone)
		case Changed:
			change.Why += ", in place of " + english.Either(gone)
		}
		change.Why = withDoubts(change.Why, m.start, doubtsInWords(s.doubts(when)))
		d.blame(&change, causes)
		changes = append(changes, change)
	}
	return changes
}

func directionOf(before, after string) Direction {
	switch {
	case before == after:
		return ""
	case after == "":
		return Gain
	case before == "":
		return Loss
	}
	return Changed
}

// mayRead returns the condition under which the person may read some column of a box on both sides.
func (d *difference) mayRead(m moment, b box, reads [2][]placed) (when condition) {
	s := d.solver
	p := s.partition([]box{b}, boxesOf(reads[:]...))
	before, after := s.claimsByCell(p, reads[earlier]), s.claimsByCell(p, reads[later])
	for i := range p.cells {
		when = s.or(when, s.and(s.allowed(d.inForce(m, earlier, before[i])), s.allowed(d.inForce(m, later, after[i]))))
	}
	return when
}

func distinctBoxes(claims []placed) []box {
	return slices.Compact(slices.SortedFunc(slices.Values(boxesOf(claims)), compareBoxes))
}

func covering(claims []placed, b box) (all []placed) {
	for _, c := range claims {
		if c.covers(b) {
			all = append(all, c)
		}
	}
	return all
}
