package datapolicy

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"pgregory.net/rapid"
)

// This file decides by brute force, and shares no code with the package's own way.

var compiledPatterns sync.Map

func matchesByRegexp(pattern, name string) bool {
	compiled, known := compiledPatterns.Load(pattern)
	if !known {
		compiled = regexp.MustCompile("^(?i)" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(pattern)) + "$")
		compiledPatterns.Store(pattern, compiled)
	}
	return compiled.(*regexp.Regexp).MatchString(name) //nolint:forcetypeassert // Only that is stored.
}

func selects(s Selection, name string) bool {
	return s.Exclude != slices.ContainsFunc(s.Names, func(pattern string) bool { return matchesByRegexp(pattern, name) })
}

// allNames has every name of up to five characters, or six for a database. z is in no pattern.
var allNames = sync.OnceValue(func() (names [levelCount][]string) {
	for queue := []string{""}; len(queue[0]) < 6; queue = queue[1:] {
		for _, character := range "abz." {
			name := queue[0] + string(character)
			queue = append(queue, name)
			if matchesByRegexp("?*.?*", name) {
				names[databaseLevel] = append(names[databaseLevel], name)
			}
			if len(name) <= 5 && !strings.Contains(name, ".") {
				names[tableLevel] = append(names[tableLevel], name)
			}
		}
	}
	names[columnLevel] = names[tableLevel]
	return names
})

var matchedNames sync.Map

// namesMatching returns whether a pattern matches each of a level's names.
func namesMatching(level int, pattern string) []bool {
	key := fmt.Sprint(level, pattern)
	matches, known := matchedNames.Load(key)
	if !known {
		var all []bool
		for _, name := range allNames()[level] {
			all = append(all, matchesByRegexp(pattern, name))
		}
		matches = all
		matchedNames.Store(key, matches)
	}
	return matches.([]bool) //nolint:forcetypeassert // Only that is stored.
}

// allColumns returns a column for each way in which short names can match the entries' patterns.
func allColumns(entries []Resource) (columns []box) {
	var distinct [levelCount][]string
	for level, names := range allNames() {
		var matches [][]bool
		for _, entry := range entries {
			for _, pattern := range entry.levels()[level].Names {
				matches = append(matches, namesMatching(level, pattern))
			}
		}
		seen := map[uint64]bool{}
		for i, name := range names {
			var signature uint64
			for bit, matched := range matches {
				if matched[i] {
					signature |= 1 << bit
				}
			}
			if !seen[signature] {
				seen[signature], distinct[level] = true, append(distinct[level], name)
			}
		}
	}
	for _, database := range distinct[databaseLevel] {
		for _, table := range distinct[tableLevel] {
			for _, column := range distinct[columnLevel] {
				columns = append(columns, box{database, table, column})
			}
		}
	}
	return columns
}

func entriesOf(policies ...[]Policy) (entries []Resource) {
	for _, p := range slices.Concat(policies...) {
		entries = append(entries, p.Resources...)
	}
	return entries
}

func has(r Resource, column box) bool {
	return selects(r.Databases, column[0]) && selects(r.Tables, column[1]) && selects(r.Columns, column[2])
}

// allows decides for someone whose roles are known.
func allows(policies []Policy, person Person, roles []string, access string, column box) bool {
	shares := func(a, b []string) bool {
		return slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
	}
	applies := func(rules []Rule) bool {
		return slices.ContainsFunc(rules, func(r Rule) bool {
			return shares(r.Accesses, []string{access, "ALL"}) &&
				(shares(r.Users, []string{person.Name}) || shares(r.Groups, append([]string{"public"}, person.Groups...)) || shares(r.Roles, roles))
		})
	}
	isAll := func(s Selection) bool { return !s.Exclude && slices.Contains(s.Names, "*") }
	covers := func(r Resource) bool {
		return (access == "SELECT" || isAll(r.Columns)) && (access != "CREATE_DATABASE" || isAll(r.Tables)) && has(r, column)
	}
	for _, priority := range []string{Override, Normal} {
		allowed := false
		for _, p := range policies {
			if p.Priority != priority || !slices.ContainsFunc(p.Resources, covers) {
				continue
			}
			if applies(p.Deny) && !applies(p.DenyExceptions) {
				return false
			}
			allowed = allowed || applies(p.Allow) && !applies(p.AllowExceptions)
		}
		if allowed {
			return true
		}
	}
	return false
}

var (
	drawnAccesses = []string{"SELECT", "INSERT", "CREATE_DATABASE"}
	everyRoleSet  = [][]string{nil, {"r"}, {"s"}, {"r", "s"}}

	// The patterns are so short that any of them that can match together do so in one of allNames.
	drawnPatterns = [levelCount][]string{
		{"*.*", "a.*", "A.b", "*.b", "a*", "?.a*", "b.?", "*b"},
		{"*", "*", "a", "AB", "a*", "*b", "?", "a?", "?b", "*a*"},
		{"*", "*", "*", "a", "b*", "?b"},
	}
)

func drawEntry(t *rapid.T) Resource {
	var levels [levelCount]Selection
	for level, patterns := range drawnPatterns {
		levels[level] = Selection{rapid.SliceOfN(rapid.SampledFrom(patterns), 1, 2).Draw(t, "names"), rapid.IntRange(0, 5).Draw(t, "exclude") == 3}
	}
	return Resource{levels[0], levels[1], levels[2]}
}

func drawRule(t *rapid.T) Rule {
	subject := rapid.SampledFrom([]string{"ana", "@eng", "@public", "@temps", "bo", "#r", "#s"})
	return rule(subject.Draw(t, "subject") + " " + rapid.SampledFrom(append([]string{"ALL", "ALL"}, drawnAccesses...)).Draw(t, "access"))
}

func drawPolicy(t *rapid.T) Policy {
	rules := func(least, most int) []Rule {
		return rapid.SliceOfN(rapid.Custom(drawRule), least, most).Draw(t, "rules")
	}
	return Policy{
		Enabled: true, Priority: rapid.SampledFrom([]string{Normal, Normal, Override}).Draw(t, "priority"),
		Resources: rapid.SliceOfN(rapid.Custom(drawEntry), 1, 2).Draw(t, "resources"),
		Allow:     rules(1, 2), Deny: rules(0, 1), AllowExceptions: rules(0, 1), DenyExceptions: rules(0, 1),
	}
}

func drawPolicies(t *rapid.T, prefix string, most int) []Policy {
	policies := rapid.SliceOfN(rapid.Custom(drawPolicy), 0, most).Draw(t, prefix)
	for i := range policies {
		policies[i].ID, policies[i].Name = fmt.Sprint(prefix, i), fmt.Sprint(prefix, i)
	}
	return policies
}
