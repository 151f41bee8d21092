package datapolicy

import (
	"math"
	"slices"
)

// A condition is a truth value that may depend on facts that nobody can read, such as who is in a role.
// It is a node of a reduced, ordered binary decision diagram. So two conditions that mean the same are
// equal, and one that no such fact can turn is always or never, however many of them went into it.
type condition int

const (
	never condition = iota
	always
)

func (c condition) isCertain() bool { return c <= always }

// conditions holds the diagram. Its zero value is ready, and certain conditions never touch it.
type conditions struct {
	doubtOfFact []string
	facts       map[string]condition
	nodes       []node // of the conditions after always
	byNode      map[node]condition
	choices     map[[3]condition]condition
}

type node struct {
	fact            int
	ifTrue, ifFalse condition
}

// fact returns the condition that something unknown is true. The doubt says, for a reader, what is not known.
func (s *solver) fact(key, doubt string) condition {
	if s.facts == nil {
		s.facts, s.byNode, s.choices = map[string]condition{}, map[node]condition{}, map[[3]condition]condition{}
	}
	if s.facts[key] == never {
		// A later fact goes nearer the root, so that adding it to a long condition takes one step.
		s.doubtOfFact = append(s.doubtOfFact, doubt)
		s.facts[key] = s.conditionOf(node{len(s.doubtOfFact) - 1, always, never})
	}
	return s.facts[key]
}

func (s *solver) and(a, b condition) condition    { return s.choose(a, b, never) }
func (s *solver) or(a, b condition) condition     { return s.choose(a, always, b) }
func (s *solver) andNot(a, b condition) condition { return s.choose(b, never, a) }

// choose returns the condition "if test then ifTrue, else ifFalse".
func (s *solver) choose(test, ifTrue, ifFalse condition) condition {
	switch {
	case test == always || ifTrue == ifFalse:
		return ifTrue
	case test == never:
		return ifFalse
	case ifTrue == always && ifFalse == never:
		return test
	}
	key := [...]condition{test, ifTrue, ifFalse}
	result, known := s.choices[key]
	if known || !s.spend(20) {
		return result
	}
	top := max(s.node(test).fact, s.node(ifTrue).fact, s.node(ifFalse).fact)
	var yes, no [3]condition
	for i, c := range key {
		if yes[i], no[i] = c, c; s.node(c).fact == top {
			yes[i], no[i] = s.node(c).ifTrue, s.node(c).ifFalse
		}
	}
	result = s.conditionOf(node{top, s.choose(yes[0], yes[1], yes[2]), s.choose(no[0], no[1], no[2])})
	s.choices[key] = result
	return result
}

func (s *solver) node(c condition) node {
	if c.isCertain() {
		return node{fact: math.MinInt}
	}
	return s.nodes[c-always-1]
}

func (s *solver) conditionOf(n node) condition {
	if n.ifTrue == n.ifFalse {
		return n.ifTrue
	}
	if s.byNode[n] == never {
		s.nodes = append(s.nodes, n)
		s.byNode[n] = always + condition(len(s.nodes))
	}
	return s.byNode[n]
}

// doubts returns, in order, the doubts about exactly those facts that can turn one of the conditions.
func (s *solver) doubts(all ...condition) (doubts []string) {
	visited := map[condition]bool{}
	for all = slices.Clone(all); len(all) > 0 && s.spend(1); all = all[1:] {
		if c := all[0]; !c.isCertain() && !visited[c] {
			n := s.node(c)
			visited[c], all, doubts = true, append(all, n.ifTrue, n.ifFalse), append(doubts, s.doubtOfFact[n.fact])
		}
	}
	return sortedNames(doubts)
}
