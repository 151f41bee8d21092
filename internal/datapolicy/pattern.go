package datapolicy

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Match reports whether a name matches a pattern of a policy. Case does not count, * is any run
// of characters, dots included, and ? is one character. Nothing else is special.
func Match(pattern, name string) bool { return match(strings.ToLower(pattern), strings.ToLower(name)) }

func match(pattern, name string) bool { return matchText(pattern, name, false) }

// patternCovers reports whether outer matches all that inner does. It can miss that, but never claims it falsely.
func patternCovers(outer, inner string) bool { return matchText(outer, inner, true) }

// matchText goes back only to the last star, so that no pattern takes more than quadratic time.
func matchText(pattern, text string, textIsPattern bool) bool {
	afterStar, retry, sawStar := "", "", false
	for text != "" {
		p, patternWidth := utf8.DecodeRuneInString(pattern)
		t, textWidth := utf8.DecodeRuneInString(text)
		switch {
		case pattern == "*":
			return true
		case p == '*':
			pattern = pattern[1:]
			afterStar, retry, sawStar = pattern, text, true
		case pattern != "" && (p == t || p == '?' && (t != '*' || !textIsPattern)):
			pattern, text = pattern[patternWidth:], text[textWidth:]
		case sawStar:
			_, width := utf8.DecodeRuneInString(retry)
			retry = retry[width:]
			pattern, text = afterStar, retry
		default:
			return false
		}
	}
	return strings.Trim(pattern, "*") == ""
}

// HasWildcard reports whether a pattern matches more than one name.
func HasWildcard(pattern string) bool { return strings.ContainsAny(pattern, "*?") }

// patternsMayOverlap is a quick test that rules out most pairs of patterns that share no name.
func patternsMayOverlap(a, b string) bool {
	for i := 0; i < len(a) && i < len(b); i++ {
		switch {
		case a[i] == '*' || a[i] == '?':
			return HasWildcard(b) || match(a, b)
		case b[i] == '*' || b[i] == '?':
			return HasWildcard(a) || match(b, a)
		case a[i] != b[i]:
			return false
		}
	}
	return strings.Trim(a[min(len(a), len(b)):]+b[min(len(a), len(b)):], "*") == ""
}

// Matches reports whether the selection includes a name. A selection without names includes all.
func (s Selection) Matches(name string) bool {
	return len(s.Names) == 0 || s.Exclude != slices.ContainsFunc(s.Names, func(pattern string) bool { return Match(pattern, name) })
}

func (s Selection) isAll() bool {
	return len(s.Names) == 0 || !s.Exclude && slices.Contains(s.Names, "*")
}

// The levels of a name, and of the check of an access.
const (
	databaseLevel = iota
	tableLevel
	columnLevel
	levelCount
)

func (r Resource) levels() [levelCount]Selection {
	return [...]Selection{r.Databases, r.Tables, r.Columns}
}

// levelOf returns the level on which an access is checked.
func levelOf(access string) int {
	switch {
	case access == Select:
		return columnLevel
	case strings.HasSuffix(access, "_DATABASE"):
		return databaseLevel
	}
	return tableLevel
}

// Reaches reports whether the entry can allow or deny an access at all. An access that is checked
// on a table or a database is reached only if every deeper level of the entry includes "*".
func (r Resource) Reaches(access string) bool { return r.level() <= levelOf(access) }

// level returns the deepest level that the entry narrows.
func (r Resource) level() int {
	switch {
	case !r.Columns.isAll():
		return columnLevel
	case !r.Tables.isAll():
		return tableLevel
	}
	return databaseLevel
}

// Overlaps reports whether some column, existing or not, is in both entries. Past the limit of work it reports true.
func (r Resource) Overlaps(other Resource) bool {
	if !r.outline().mayOverlap(other.outline()) {
		return false
	}
	for level, s := range r.levels() {
		if shared, _, exact := compareSelections(level, s, other.levels()[level]); exact && !shared {
			return false
		}
	}
	return true
}

// Covers reports whether every column of other, existing or not, is in r. Past the limit of work it reports false.
func (r Resource) Covers(other Resource) bool {
	covers := true
	for level, s := range r.levels() {
		shared, onlyInOther, exact := compareSelections(level, s, other.levels()[level])
		if exact && !shared && !onlyInOther {
			return true // other is empty
		}
		covers = covers && exact && !onlyInOther
	}
	return covers
}

func compareSelections(level int, a, b Selection) (shared, onlyInB, exact bool) {
	s := newSolver()
	for _, name := range s.samples(level, lowerCase(slices.Concat(a.Names, b.Names))) {
		if b.Matches(name) {
			inA := a.Matches(name)
			shared, onlyInB = shared || inA, onlyInB || !inA
		}
	}
	return shared, onlyInB, !s.exhausted()
}

// outline is the patterns of each level of an entry, in lower case, with "*" for an exclusion.
type outline [levelCount][]string

func (r Resource) outline() (o outline) {
	for level, s := range r.levels() {
		if o[level] = []string{"*"}; !s.Exclude && !s.isAll() {
			o[level] = lowerCase(s.Names)
		}
	}
	return o
}

// mayOverlap reports false only if the two share no table.
func (o outline) mayOverlap(other outline) bool {
	for level, patterns := range o[:columnLevel] {
		if !slices.ContainsFunc(patterns, func(a string) bool {
			return slices.ContainsFunc(other[level], func(b string) bool { return patternsMayOverlap(a, b) })
		}) {
			return false
		}
	}
	return true
}

func lowerCase(names []string) []string {
	lower := make([]string, len(names))
	for i, name := range names {
		lower[i] = strings.ToLower(name)
	}
	slices.Sort(lower)
	return slices.Compact(lower)
}
