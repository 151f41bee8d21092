package datapolicy

import (
	"slices"
	"strings"

	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/failure"
)

// The warnings here come from what another policy does.

// restrictsNobody finds an allow for some people on data that another policy opens to everyone.
func (p Policy) restrictsNobody(s Surroundings) []Warning {
	var accesses []string
	for _, rule := range p.Allow {
		if !rule.IsForEveryone() {
			accesses = appendNew(accesses, rule.Accesses...)
		}
	}
	if !p.Enabled || len(accesses) == 0 {
		return nil
	}
	for _, open := range s.Others {
		opened := open.AllowedToEveryone()
		isConditional := func(r Rule) bool { return r.IsForEveryone() && len(r.UnknownFields) > 0 }
		if len(opened) == 0 || !open.InForce(s.Now) || open.Validity.End != "" || len(open.AllowExceptions) > 0 || slices.ContainsFunc(open.Allow, isConditional) {
			continue
		}
		for _, entry := range p.entriesByDatabase() {
			if entry.Databases.excludesAllDatabases() || !open.covers(entry) {
				continue
			}
			idle := slices.DeleteFunc(slices.Clone(accesses), func(name string) bool {
				return !includesAccesses(opened, []string{name}) || p.leansOnDenial(name, entry, s)
			})
			if len(idle) == 0 {
				continue
			}
			w := warn(failure.RestrictsNobody, "allow", "The policy %q already gives everyone %s on %s. An allow only adds access, so this one keeps nobody out.\n\n"+
				"Unless this plan does so already, narrow the databases of %[1]q to those that everyone may use.", open.Name, english.List(idle), entry.Words())
			w.Other = &open
			return []Warning{w}
		}
	}
	return nil
}

// leansOnDenial reports whether some denial of an access gives p's allow a purpose: it closes the entry for everyone, or p overrides it.
func (p Policy) leansOnDenial(access string, entry Resource, s Surroundings) bool {
	return slices.ContainsFunc(append([]Policy{p}, s.Others...), func(other Policy) bool {
		return slices.ContainsFunc(other.Deny, func(r Rule) bool {
			return (r.names(access) || access == AllAccesses) && p.meetsInTime(other, s) &&
				(r.IsForEveryone() && other.covers(entry) || p.Priority == Override && slices.ContainsFunc(other.Resources, entry.Overlaps))
		})
	})
}

// SharedTarget returns a column or a table that two masks or two row filters are both on, or "".
func SharedTarget(a, b Policy) string {
	name := func(r Resource) string {
		database, table, column := r.Target()
		return strings.TrimSuffix(database+"."+table+"."+column, ".")
	}
	for _, r := range a.Resources {
		if a.Kind == b.Kind && a.Kind != AccessPolicy && slices.ContainsFunc(b.Resources, func(other Resource) bool { return strings.EqualFold(name(r), name(other)) }) {
			return name(r)
		}
	}
	return ""
}

// TargetsBeyond returns a mask or a row filter with only the entries that it protects and other does not. A disabled policy protects none.
func (p Policy) TargetsBeyond(other Policy) Policy {
	p.Resources = slices.DeleteFunc(slices.Clone(p.Resources), func(r Resource) bool {
		return p.Kind == AccessPolicy || !p.Enabled || other.Enabled && SharedTarget(Policy{Kind: p.Kind, Resources: []Resource{r}}, other) != ""
	})
	return p
}

// ties finds the masks or row filters of p's priority that give someone another result on the same data.
func (p Policy) ties(s Surroundings) (all []Warning) {
	for _, other := range s.Others {
		target := SharedTarget(p, other)
		if target == "" || other.Priority != p.Priority || !p.meetsInTime(other, s) {
			continue
		}
		if who := disagreeOn(p, other, s.Members); who != "" {
			w := warn(failure.PoliciesTie, "rules", "The %s policies %q and %q are both on %s, have the same priority, and differ for %s. Only one applies, "+
				"and nobody can say which.\n\nPut the rules into one policy, where the first that applies wins. Or give the one that should win another priority: "+
				"%s beats %s.", p.Kind, p.Name, other.Name, target, who, Override, Normal)
			w.Other = &other
			all = append(all, w)
		}
	}
	return all
}

// meetsInTime reports whether both policies are in force at some moment from now on.
func (p Policy) meetsInTime(other Policy, s Surroundings) bool {
	first := s.Now
	for _, v := range []Validity{p.Validity, other.Validity} {
		if period, _ := v.period(); period.startsAfter(first) {
			first = period.start
		}
	}
	return p.InForce(first) && other.InForce(first)
}

// disagreeOn names someone to whom both policies apply, with different results, or returns "".
func disagreeOn(a, b Policy, members func(group string) []string) string {
	// Each candidate is the subjects by which a rule can reach one person.
	differs := func(subjects []string) bool {
		applies := func(r Rule) bool { return r.IsForEveryone() || shared(r.subjects(), subjects) > 0 }
		i, j := slices.IndexFunc(a.Rules, applies), slices.IndexFunc(b.Rules, applies)
		return i >= 0 && j >= 0 && (a.Rules[i].Mask != b.Rules[j].Mask || a.Rules[i].Expression != b.Rules[j].Expression || a.Rules[i].Filter != b.Rules[j].Filter)
	}
	if differs(nil) {
		return "everyone whom no rule names"
	}
	var groups, users []string
	for _, rule := range slices.Concat(a.Rules, b.Rules) {
		groups, users = appendNew(groups, rule.Groups...), append(users, rule.Users...)
		for _, subject := range (Rule{Groups: rule.Groups, Roles: rule.Roles}).subjects() {
			if differs([]string{subject}) {
				return "the " + subject
			}
		}
	}
	groupsOf := map[string][]string{}
	for _, group := range groups {
		if members == nil || group == PublicGroup {
			continue
		}
		for _, user := range members(group) {
			groupsOf[user], users = append(groupsOf[user], group), append(users, user)
		}
	}
	for _, user := range sortedNames(users) {
		if differs(Rule{Users: []string{user}, Groups: groupsOf[user]}.subjects()) {
			return "the user " + user
		}
	}
	return ""
}
