package datapolicy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/english"
)

// limitClaims returns the masks or filters that a policy may give a person. At most one of them holds.
func (s *solver) limitClaims(p *prepared, person Person) (claims []*claim) {
	settled := never
	for i := 0; i < len(p.Rules) && settled != always; i++ {
		r := &p.Rules[i]
		applies, via := s.applies(p, "", r, person)
		if wins := s.andNot(applies, settled); wins != never {
			claims = append(claims, &claim{policy: p, limit: r.limit(), when: s.and(s.counts(p), wins), via: via})
		}
		settled = s.or(settled, applies)
	}
	return claims
}

// limit returns the rule's mask or filter, or "" if it shows everything.
func (r Rule) limit() string {
	switch {
	case r.Mask == NoMask:
		return ""
	case r.Mask == CustomMask && r.Expression != "":
		return CustomMask + " " + r.Expression
	}
	return cmp.Or(r.Mask, strings.TrimSpace(r.Filter))
}

// An outcome is one mask or filter that may win, or "" for none.
type outcome struct {
	limit  string
	when   condition
	claims []*claim
}

// outcomes decides between the claims on one column or table. Exactly one of the outcomes holds.
func (s *solver) outcomes(claims []*claim) (all []outcome) {
	add := func(limit string, when condition, claims ...*claim) {
		if when == never {
			return
		}
		i := slices.IndexFunc(all, func(o outcome) bool { return o.limit == limit })
		if i < 0 {
			i, all = len(all), append(all, outcome{limit: limit})
		}
		all[i].when, all[i].claims = s.or(all[i].when, when), append(all[i].claims, claims...)
	}
	claims = slices.SortedStableFunc(slices.Values(claims), func(a, b *claim) int {
		return cmp.Or(b.rank()-a.rank(), cmp.Compare(a.policy.key, b.policy.key))
	})
	undecided := always
	for i, c := range claims {
		wins := s.and(undecided, c.when)
		for _, rival := range claims[i+1:] {
			if s.spend(1) && rival.rank() == c.rank() && rival.policy != c.policy {
				wins = s.andNot(wins, s.and(rival.when, s.winsTie(rival.policy, c.policy)))
			}
		}
		add(c.limit, wins, c)
		undecided = s.andNot(undecided, wins)
	}
	add("", undecided)
	return all
}

func (s *solver) winsTie(a, b *prepared) condition {
	doubt := fmt.Sprintf("the policies %s have the same priority, so either may win", english.List(sortedNames([]string{a.Name, b.Name})))
	if a.isUnread || b.isUnread {
		doubt = cmp.Or(a.doubt, b.doubt)
	}
	return s.fact("tie of "+a.key+" and "+b.key, doubt)
}
