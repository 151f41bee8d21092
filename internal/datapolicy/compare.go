package datapolicy

import (
	"fmt"
	"slices"
)

// Difference is one argument in which two policies differ, with its value in each.
type Difference struct{ Argument, Want, Got string }

func (d Difference) String() string {
	return fmt.Sprintf("%s is %.500s instead of %.500s", d.Argument, d.Got, d.Want)
}

// Differences lists what got has otherwise than want. Order and repetition do not count, except among
// the rules of a mask or a row filter. Text is compared in Unicode's composed form, to which Terraform rewrites it.
func Differences(want, got Policy) []Difference {
	want, got = want.composed(), got.composed()
	var all []Difference
	compare := func(argument, format string, wanted, held any) {
		if w, g := fmt.Sprintf(format, wanted), fmt.Sprintf(format, held); w != g {
			all = append(all, Difference{Argument: argument, Want: w, Got: g})
		}
	}
	compare("name", "%q", want.Name, got.Name)
	compare("description", "%q", want.Description, got.Description)
	compare("enabled", "%t", want.Enabled, got.Enabled)
	compare("priority", "%q", want.Priority, got.Priority)
	compare("validity", "%q", want.Validity, got.Validity)
	compare("resources", "%s", want.Resources, got.Resources)
	compare("allow", "%s", want.Allow, got.Allow)
	compare("deny", "%s", want.Deny, got.Deny)
	compare("allow_exceptions", "%s", want.AllowExceptions, got.AllowExceptions)
	compare("deny_exceptions", "%s", want.DenyExceptions, got.DenyExceptions)
	compare("rules", "%s", want.Rules, got.Rules)
	return all
}

// Same reports whether two policies mean the same.
func Same(a, b Policy) bool { return len(Differences(a, b)) == 0 }

// SameEntries reports whether two lists of resources or rules mean the same.
func SameEntries[T Entry[T]](a, b []T) bool {
	return slices.Equal(sortedNames(entryKeys(a)), sortedNames(entryKeys(b)))
}

// SameEntry reports whether two resources or two rules mean the same.
func SameEntry[T Entry[T]](a, b T) bool { return SameEntries([]T{a}, []T{b}) }

// entryKeys returns a text for each entry, which is equal for those that mean the same.
func entryKeys[T Entry[T]](entries []T) (keys []string) {
	for _, entry := range entries {
		keys = append(keys, entry.composed().Normalized().String())
	}
	return keys
}

// ShareResource reports whether two policies have an entry of resources in common.
func ShareResource(a, b Policy) bool {
	return shared(entryKeys(a.Resources), entryKeys(b.Resources)) > 0
}

// LostRestriction reports whether got looks like want as stored by a server that ignores an exclusion, a mask or a filter.
func LostRestriction(want, got Policy) bool {
	restrictions := func(p Policy) (count int) {
		for _, r := range p.Rules {
			count += len(slices.DeleteFunc([]string{r.Mask, r.Expression, r.Filter}, func(text string) bool { return text == "" }))
		}
		return count
	}
	hasSameRules := slices.EqualFunc(want.Rules, got.Rules, func(w, g Rule) bool { return slices.Equal(w.subjects(), g.subjects()) })
	return LostExclusion(want, got) || (hasSameRules || len(got.Rules) == 0) && restrictions(got) < restrictions(want)
}

// LostExclusion reports whether got includes something that want excludes by the same list of names.
func LostExclusion(want, got Policy) bool {
	lost := func(w, g Selection) bool { return w.Exclude && !g.Exclude && slices.Equal(w.Names, g.Names) }
	wanted := sortedSet(want.Resources)
	for _, g := range sortedSet(got.Resources) {
		if slices.ContainsFunc(wanted, func(w Resource) bool { return w.String() == g.String() }) {
			continue
		}
		for _, w := range wanted {
			if lost(w.Databases, g.Databases) || lost(w.Tables, g.Tables) || lost(w.Columns, g.Columns) {
				return true
			}
		}
	}
	return false
}

// Overlap implements Entry.
func (r Resource) Overlap(other Resource) int {
	return shared(r.Databases.Names, other.Databases.Names) + shared(r.Tables.Names, other.Tables.Names) + shared(r.Columns.Names, other.Columns.Names)
}

// Overlap implements Entry. Whom a rule is for says more about it than its accesses do, so it outweighs them all.
func (r Rule) Overlap(other Rule) int {
	subjects := shared(r.Users, other.Users) + shared(r.Groups, other.Groups) + shared(r.Roles, other.Roles)
	return subjects*len(Accesses) + shared(r.Accesses, other.Accesses)
}

func shared(a, b []string) (count int) {
	for _, name := range a {
		if slices.Contains(b, name) {
			count++
		}
	}
	return count
}

// Pair finds, for each entry of after, the index of the entry of before that it is or was edited from, or -1.
// Equal entries pair first, then those that overlap most, then a last one on each side.
func Pair[T Entry[T]](before, after []T) []int {
	type candidate struct {
		before, after, overlap int
	}
	const equal = 1 << 30
	var candidates []candidate
	beforeKeys, afterKeys := entryKeys(before), entryKeys(after)
	for a := range after {
		for b := range before {
			c := candidate{before: b, after: a, overlap: before[b].Overlap(after[a])}
			if beforeKeys[b] == afterKeys[a] {
				c.overlap = equal
			}
			candidates = append(candidates, c)
		}
	}
	slices.SortStableFunc(candidates, func(x, y candidate) int { return y.overlap - x.overlap })

	origins, taken, pairs := slices.Repeat([]int{-1}, len(after)), make([]bool, len(before)), 0
	for _, c := range candidates {
		lastOnEachSide := pairs == len(before)-1 && pairs == len(after)-1
		if origins[c.after] < 0 && !taken[c.before] && (c.overlap > 0 || lastOnEachSide) {
			origins[c.after], taken[c.before] = c.before, true
			pairs++
		}
	}
	return origins
}
