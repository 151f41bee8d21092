package datapolicy

import (
	"fmt"
	"slices"
	"strings"
)

// The accesses that mean more than their names: AllAccesses stands for all others, and Select is checked for each column.
const (
	AllAccesses = "ALL"
	Select      = "SELECT"
)

// Owner is the user that stands for whoever owns the data.
const Owner = "{OWNER}"

// Effect is the list of a policy that a rule is in.
type Effect string

// The effects.
const (
	Allows           Effect = "allow"
	Denies           Effect = "deny"
	ExceptsFromAllow Effect = "allow_exception"
	ExceptsFromDeny  Effect = "deny_exception"
)

// Via is how a rule comes to apply to a person.
type Via struct {
	Kind ViaKind
	Name string // of the group or the role
}

// ViaKind is the kind of name in a rule that a person comes through.
type ViaKind string

// The kinds of Via.
const (
	ViaUser     ViaKind = "user"
	ViaGroup    ViaKind = "group"
	ViaEveryone ViaKind = "everyone"
	ViaRole     ViaKind = "role"
	ViaOwner    ViaKind = "owner"
	ViaUnknown  ViaKind = "unknown"
)

func (v Via) String() string { return strings.TrimSpace(string(v.Kind) + " " + v.Name) }

// A claim is what one policy says of one person, on whatever data it covers.
type claim struct {
	policy *prepared
	effect Effect // Allows or Denies; empty for a mask or a filter
	limit  string // the mask or the filter
	when   condition
	via    []Via
	// exceptedVia is how the exceptions of the claim's list apply.
	exceptedVia []Via
}

// rank orders the claims on an access. The highest that holds decides.
func (c *claim) rank() (rank int) {
	if c.policy.Priority == Override {
		rank = 2
	}
	if c.effect == Denies {
		rank++
	}
	return rank
}

// allowed returns the condition under which claims on one column allow the access.
func (s *solver) allowed(claims []*claim) condition {
	var byRank [4]condition
	for _, c := range claims {
		byRank[c.rank()] = s.or(byRank[c.rank()], c.when)
	}
	return s.andNot(s.or(byRank[2], s.andNot(byRank[0], byRank[1])), byRank[3])
}

// accessClaims returns what a policy allows and denies to a person. A claim that an exception
// cancels is among them, since it is a reason.
func (s *solver) accessClaims(p *prepared, access string, person Person) (claims []*claim) {
	add := func(effect Effect, rules, exceptions []Rule) {
		named, via := s.anyApplies(p, effect, rules, access, person)
		if effect == Denies && p.Kind == TagAccessPolicy && len(p.UnknownLists) > 0 {
			named, via = s.or(named, s.fact("lists of "+p.key, p.unknownFields(p.UnknownLists))), append(via, Via{Kind: ViaUnknown})
		}
		if named != never {
			excepted, exceptedVia := s.anyApplies(p, effect+"_exception", exceptions, access, person)
			when := s.and(s.counts(p), s.andNot(named, excepted))
			claims = append(claims, &claim{policy: p, effect: effect, when: when, via: via, exceptedVia: exceptedVia})
		}
	}
	add(Allows, p.Allow, p.AllowExceptions)
	add(Denies, p.Deny, p.DenyExceptions)
	return claims
}

func (r Rule) names(access string) bool {
	return slices.Contains(r.Accesses, access) || slices.Contains(r.Accesses, AllAccesses)
}

func (s *solver) anyApplies(p *prepared, list Effect, rules []Rule, access string, person Person) (applies condition, via []Via) {
	for i := range rules {
		if rules[i].names(access) {
			when, through := s.applies(p, list, &rules[i], person)
			applies, via = s.or(applies, when), appendNew(via, through...)
		}
	}
	if applies == always {
		via = slices.DeleteFunc(via, func(v Via) bool { return !person.surelyComes(v) })
	}
	return applies, via
}

func (p Person) surelyComes(v Via) bool {
	return v.Kind == ViaUser || v.Kind == ViaEveryone || v.Kind == ViaGroup && slices.Contains(p.Groups, v.Name)
}

// applies returns the condition under which a rule applies to a person, and each way in which it may.
func (s *solver) applies(p *prepared, list Effect, r *Rule, person Person) (when condition, via []Via) {
	s.spend(1 + (len(r.Users)+len(r.Groups)*len(person.Groups))/8)
	if slices.Contains(r.Users, person.Name) {
		via = append(via, Via{Kind: ViaUser})
	}
	for _, group := range r.Groups {
		if group != PublicGroup && slices.Contains(person.Groups, group) {
			via = append(via, Via{ViaGroup, group})
		}
	}
	if r.IsForEveryone() {
		via = append(via, Via{Kind: ViaEveryone})
	}
	if len(via) > 0 {
		when = always
	} else {
		when, via = s.mayApply(p, list, r, person)
	}
	if when != never && len(r.UnknownFields) > 0 {
		when = s.and(when, s.fact(fmt.Sprint("fields of ", p.key, list, r), "a rule of "+p.unknownFields(r.UnknownFields)))
	}
	return when, via
}

func (s *solver) mayApply(p *prepared, list Effect, r *Rule, person Person) (when condition, via []Via) {
	add := func(v Via, key, doubt string) { when, via = s.or(when, s.fact(key, doubt)), append(via, v) }
	for _, group := range r.Groups {
		if doubt, possible := person.PossibleGroups[group]; possible {
			add(Via{ViaGroup, group}, "group "+group+" "+doubt, doubt)
		}
	}
	for _, role := range r.Roles {
		add(Via{ViaRole, role}, "role "+role, "the policies do not say who is in the role "+role)
	}
	if slices.Contains(r.Users, Owner) {
		add(Via{Kind: ViaOwner}, Owner, "the policies do not say who "+Owner+" is")
	}
	if r.Doubt != "" {
		add(Via{Kind: ViaUnknown}, fmt.Sprint("subjects of ", p.key, list, r), r.Doubt)
	}
	return when, via
}

// counts returns the condition under which a policy that is in force acts on the data that it seems to cover.
func (s *solver) counts(p *prepared) condition {
	when := always
	if p.isByTag() {
		when = never
		for _, tag := range p.Tags {
			when = s.or(when, s.fact("tag "+tag, "the policies do not say which data has the tag "+tag))
		}
	}
	if p.doubt != "" {
		when = s.and(when, s.fact("policy "+p.key, p.doubt))
	}
	return when
}
