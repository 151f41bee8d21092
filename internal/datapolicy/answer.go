package datapolicy

import (
	"cmp"
	"slices"
	"strings"
)

// Decision is whether a person has an access.
type Decision string

// The decisions. SomeColumns is an access to only a part of the object: some columns, or in a database some tables.
const (
	Allowed     Decision = "allowed"
	SomeColumns Decision = "some_columns"
	Denied      Decision = "denied"
	Unknown     Decision = "unknown"
)

// Unknowable is the value of a Limit that the policies do not settle.
const Unknowable = "unknown"

// Answer is what the policies say of one person.
type Answer struct {
	Decision Decision
	// Part names what is certainly allowed, if that is some of the object and not all: "all except the column card_number".
	Part    string
	Reasons []Reason // none if no rule applies
	Doubts  []string // what is not known and could turn the decision, or the part

	// Masks, in the order of their columns, and RowFilter are what wins, whether or not the person may read.
	Masks     []Limit
	RowFilter *Limit
}

// Reason is a rule that decides, or that may.
type Reason struct {
	Policy *Policy
	Effect Effect
	Via    Via
}

// Limit is a mask on a column, or a filter on the rows.
type Limit struct {
	Column string // of a mask; "*" if a tag may put it on any column
	// Value is the mask, followed by its expression if it is CUSTOM, or the filter. It is empty if the rule
	// that wins shows everything, and Unknowable if there are Doubts.
	Value    string
	Policies []*Policy // that win, or may
	Doubts   []string
	// Unreadable is whether the person certainly may not read the column, or any column of the table.
	Unreadable bool
}

func (q *Question) answer(person Person) (a Answer) {
	s := q.solver
	claims := s.claimsOn(q.access, q.policies, person)
	masks := s.limitsOn(true, q.policies, person)
	p := s.partition([]box{q.box}, boxesOf(claims, masks))

	verdicts, everywhere, somewhere := make([]condition, len(p.cells)), always, never
	for i, covering := range s.claimsByCell(p, claims) {
		here := claimsOf(covering, nil)
		verdicts[i] = s.allowed(here)
		everywhere, somewhere = s.and(everywhere, verdicts[i]), s.or(somewhere, verdicts[i])
		a.Reasons = appendNew(a.Reasons, s.reasons(here, verdicts[i])...)
	}
	slices.SortFunc(a.Reasons, func(x, y Reason) int {
		return cmp.Or(cmp.Compare(x.Effect, y.Effect), cmp.Compare(x.Policy.Name, y.Policy.Name), cmp.Compare(x.Via.String(), y.Via.String()))
	})
	switch {
	case somewhere == never:
		a.Decision = Denied
	case everywhere == always:
		a.Decision = Allowed
	case somewhere == always && everywhere == never:
		a.Decision = SomeColumns
	default:
		a.Decision = Unknown
	}
	if a.Doubts = s.doubts(verdicts...); a.Decision != Allowed {
		a.Part = q.partInWords(s.regions(p, func(i int) bool { return verdicts[i] == always }))
	}

	for _, column := range columnsOf(masks) {
		b := box{q.box[databaseLevel], q.box[tableLevel], column}
		if mask := s.limit(claimsOf(masks, func(c placed) bool { return c.covers(b) })); mask != nil {
			mask.Column, mask.Unreadable = column, true
			for i, c := range p.cells {
				mask.Unreadable = mask.Unreadable && (verdicts[i] == never || !c.isIn(p.index[b]))
			}
			a.Masks = append(a.Masks, *mask)
		}
	}
	if a.RowFilter = s.limit(claimsOf(s.limitsOn(false, q.policies, person), nil)); a.RowFilter != nil {
		a.RowFilter.Unreadable = somewhere == never
	}
	return a
}

// reasons returns the rules that decide on one column: those of the highest rank that holds, and those
// that could turn the verdict. An exception is a reason if the verdict would be another without it.
func (s *solver) reasons(claims []*claim, verdict condition) (reasons []Reason) {
	add := func(c *claim, effect Effect, via []Via) {
		for _, v := range via {
			if !c.policy.isUnread {
				reasons = append(reasons, Reason{c.policy.Policy, effect, v})
			}
		}
	}
	highest := -1
	for _, c := range claims {
		if c.when == always {
			highest = max(highest, c.rank())
		}
	}
	for _, c := range claims {
		if c.rank() < highest {
			continue
		}
		agrees := (c.effect == Allows) == (verdict == always)
		if c.when == always || c.when != never && (!verdict.isCertain() || agrees && highest < 0 && verdict == always) {
			add(c, c.effect, c.via)
		}
		if len(c.exceptedVia) > 0 && (!verdict.isCertain() || !agrees) {
			add(c, c.effect+"_exception", c.exceptedVia)
		}
	}
	return reasons
}

func columnsOf(claims []placed) (columns []string) {
	for _, c := range claims {
		columns = append(columns, c.box[columnLevel])
	}
	return sortedNames(columns)
}

// limit returns the mask or filter that wins among claims, or nil if there is no claim.
func (s *solver) limit(claims []*claim) *Limit {
	var l Limit
	var conditions []condition
	for _, o := range s.outcomes(claims) {
		l.Value, conditions = o.limit, append(conditions, o.when)
		for _, c := range o.claims {
			if !c.policy.isUnread {
				l.Policies = appendNew(l.Policies, c.policy.Policy)
			}
		}
	}
	if l.Doubts = s.doubts(conditions...); len(l.Doubts) > 0 {
		l.Value = Unknowable
	} else if len(l.Policies) == 0 {
		return nil
	}
	return &l
}

func (q *Question) partInWords(regions []region) string {
	if len(regions) == 0 {
		return ""
	}
	phrases := regionsInWords(regions)
	whole := q.box.tablesInWords()
	for i, phrase := range phrases {
		if q.object.Table != "" {
			phrase = strings.ReplaceAll(phrase, " of "+whole, "")
		}
		if rest, isWhole := strings.CutPrefix(phrase, whole+" except "); isWhole {
			phrases[i] = "all except " + rest
		} else {
			phrases[i] = phrase
		}
	}
	words := strings.Join(phrases, "; ")
	if !slices.ContainsFunc(phrases, func(phrase string) bool { return strings.HasPrefix(phrase, "all except ") }) {
		words = "only " + words
	}
	return words
}
