package datapolicy

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMatchAgreesWithARegularExpression(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		patterns := rapid.SliceOfN(rapid.StringOfN(rapid.SampledFrom([]rune("aÉ.[**?")), 0, 4, -1), 2, 2).Draw(t, "patterns")
		a, b := lowerCase(patterns[:1])[0], lowerCase(patterns[1:])[0]
		for _, name := range rapid.SliceOfN(rapid.StringOfN(rapid.SampledFrom([]rune("Aaé.[")), 0, 5, -1), 30, 30).Draw(t, "names") {
			inA, inB := matchesByRegexp(a, name), matchesByRegexp(b, name)
			if Match(patterns[0], name) != inA || inA && inB && !patternsMayOverlap(a, b) || inB && !inA && patternCovers(a, b) {
				t.Fatalf("%q matches %q: %t, and %q: %t", name, a, inA, b, inB)
			}
		}
	})
}

func TestOverlapsAndCoversAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawEntry(t), drawEntry(t)
		overlaps, covers := false, true
		for _, column := range allColumns([]Resource{a, b}) {
			overlaps, covers = overlaps || has(a, column) && has(b, column), covers && (has(a, column) || !has(b, column))
		}
		if a.Overlaps(b) != overlaps || a.Covers(b) != covers {
			t.Fatalf("%s overlaps %s: %t, and covers it: %t", a, b, overlaps, covers)
		}
	})
}

func inBox(b, column box) bool {
	return matchesByRegexp(b[0], column[0]) && matchesByRegexp(b[1], column[1]) && matchesByRegexp(b[2], column[2])
}

// Regions are what a reader is told, so they must hold each wanted column and no other.
func TestRegionsNameExactlyTheirCells(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s, entries := newSolver(), rapid.SliceOfN(rapid.Custom(drawEntry), 1, 3).Draw(t, "entries")
		boxes := []box{allData}
		for _, entry := range entries {
			for _, piece := range s.pieces(entry) {
				boxes = append(append(boxes, piece.box), piece.holes...)
			}
		}
		p := s.partition(boxes[:1], boxes)
		wanted := rapid.SliceOfN(rapid.Bool(), len(p.cells), len(p.cells)).Draw(t, "wanted")
		regions := s.regions(p, func(i int) bool { return wanted[i] })
		for _, column := range allColumns(entries) {
			var want cell
			for i, b := range p.boxes {
				if inBox(b, column) {
					want = append(want, i)
				}
			}
			i := slices.IndexFunc(p.cells, func(c cell) bool { return slices.Equal(c, want) })
			named := slices.ContainsFunc(regions, func(r region) bool {
				return !slices.ContainsFunc(r.within, func(b box) bool { return !inBox(b, column) }) &&
					!slices.ContainsFunc(r.except, func(b box) bool { return inBox(b, column) })
			})
			if i < 0 || named != wanted[i] {
				t.Fatalf("%q is in the cell %d, and named: %t, by %q", column, i, named, regionsInWords(regions))
			}
		}
	})
}

func TestAnAnswerIsUnknownExactlyIfARoleCanTurnIt(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		policies, access := drawPolicies(t, "p", 4), rapid.SampledFrom(drawnAccesses).Draw(t, "access")
		columns := allColumns(entriesOf(policies))
		table := rapid.SampledFrom(columns).Draw(t, "table").tables()
		columns = slices.DeleteFunc(columns, func(column box) bool { return column.tables() != table })
		possible := map[Decision]bool{}
		for _, roles := range everyRoleSet {
			verdicts := map[bool]bool{}
			for _, column := range columns {
				verdicts[allows(policies, ana, roles, access, column)] = true
			}
			possible[map[[2]bool]Decision{{true, false}: Allowed, {true, true}: SomeColumns, {false, true}: Denied}[[2]bool{verdicts[true], verdicts[false]}]] = true
		}
		got := setOf(policies...).Ask(access, Object{Database: table[0], Table: table[1]}, today).Answer(ana)
		if len(possible) > 1 && (got.Decision != Unknown || len(got.Doubts) == 0) || len(possible) == 1 && !possible[got.Decision] {
			t.Fatalf("the answer is %s, and the possible decisions are %v", answerInWords(got), possible)
		}
		if got.Decision != Denied && len(got.Reasons) == 0 {
			t.Fatalf("the answer %s has no reason", answerInWords(got))
		}
	})
}

func TestChangesAgreeWithBruteForce(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		both := drawPolicies(t, "kept", 2)
		before, after := slices.Concat(both, drawPolicies(t, "edited", 1)), slices.Concat(both, drawPolicies(t, "edited", 2))
		is := Person{Name: ana.Name, Groups: rapid.SampledFrom([][]string{ana.Groups, nil, {"eng", "temps"}}).Draw(t, "groups")}
		want := map[string]bool{}
		for _, column := range allColumns(entriesOf(before, after[len(both):])) {
			for _, access := range drawnAccesses {
				turns := map[Direction]int{}
				for _, roles := range everyRoleSet {
					if now := allows(after, is, roles, access, column); now != allows(before, ana, roles, access, column) {
						turns[map[bool]Direction{true: Gain, false: Loss}[now]]++
					}
				}
				for direction, count := range turns {
					want[fmt.Sprint(direction, " ", access, " ", count == len(everyRoleSet))] = true
				}
			}
		}
		got := map[string]bool{}
		for _, c := range Compare(setOf(before...), setOf(after...), today, today).Changes(ana, is) {
			if slices.Contains(drawnAccesses, c.What) {
				got[fmt.Sprint(c.Direction, " ", c.What, " ", c.Certain)] = true
			}
			if len(c.Policies)+len(c.Groups) == 0 {
				t.Fatalf("%s has no cause", told(c))
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("the changes are %v, want %v", got, want)
		}
	})
}

func TestTheOrderOfAccessRulesAndPoliciesNeverCounts(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		policies := drawPolicies(t, "p", 4)
		shuffled := rapid.Permutation(policies).Draw(t, "policies")
		for i := range shuffled {
			p := &shuffled[i]
			p.Allow, p.Resources = rapid.Permutation(p.Allow).Draw(t, "rules"), rapid.Permutation(p.Resources).Draw(t, "entries")
		}
		if changes := Compare(setOf(policies...), setOf(shuffled...), today, today).Changes(ana, ana); len(changes) > 0 {
			t.Fatal(told(changes[0]))
		}
		table := Object{Database: "a.b", Table: "ab"}
		a, b := setOf(policies...).Ask(Select, table, today).Answer(ana), setOf(shuffled...).Ask(Select, table, today).Answer(ana)
		if a.Decision != b.Decision || !slices.Equal(a.Doubts, b.Doubts) {
			t.Fatalf("%s, and in another order %s", answerInWords(a), answerInWords(b))
		}
	})
}

func TestANewDenyNeverGrantsAndANewAllowNeverTakes(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		policies, added := drawPolicies(t, "p", 3), drawPolicy(t)
		direction := rapid.SampledFrom([]Direction{Gain, Loss}).Draw(t, "direction")
		if added.Deny = nil; direction == Loss {
			added.Allow, added.Deny = nil, added.Allow
		}
		for _, change := range Compare(setOf(policies...), setOf(append(slices.Clone(policies), added)...), today, today).Changes(ana, ana) {
			if change.Direction != direction {
				t.Fatal(told(change))
			}
		}
	})
}
