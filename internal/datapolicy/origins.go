package datapolicy

import (
	"slices"

	"terraform-provider-iomete/internal/failure"
)

// Origins finds, for each rule of the list, the indexes of the rules of before whose unknown fields it keeps.
// In a list without order, rules that differ only in such fields are one rule to a configuration, so it can have several.
//
// An unknown field may be a condition or a right. So it follows an edit only where one rule
// continues one rule, for the same people or fewer. Any other edit of its rule is an error.
func (l RuleList) Origins(before []Rule) ([][]int, error) {
	after := *l.Rules
	origins, kept := l.unchanged(before)
	var changed, added []int
	for b := range before {
		if !kept[b] {
			changed = append(changed, b)
		}
	}
	for a := range after {
		if len(origins[a]) == 0 {
			added = append(added, a)
		}
	}
	// Rules that are new or edited, and name someone whom no edited or removed rule did.
	hasNewcomer := slices.ContainsFunc(added, func(a int) bool {
		return slices.ContainsFunc(after[a].subjects(), func(subject string) bool {
			return !slices.ContainsFunc(changed, func(b int) bool { return slices.Contains(before[b].subjects(), subject) })
		})
	})
	for _, b := range changed {
		old := before[b]
		heirs := slices.DeleteFunc(slices.Clone(added), func(a int) bool { return shared(old.subjects(), after[a].subjects()) == 0 })
		joinsAnother := func(other int) bool {
			isTwin := other == b || !l.Ordered && SameEntry(before[other], old)
			return !isTwin && shared(before[other].subjects(), after[heirs[0]].subjects()) > 0
		}
		// Of two rules that look alike, a configuration cannot say which one it drops.
		lookAlike := slices.IndexFunc(before, func(r Rule) bool { return len(r.UnknownFields) > 0 && SameEntry(r, old) })
		switch {
		case len(heirs) == 1 && after[heirs[0]].isAmong(old) && !slices.ContainsFunc(changed, joinsAnother):
			origins[heirs[0]] = append(origins[heirs[0]], b)
		case len(old.UnknownFields) > 0 && (len(heirs) > 0 || hasNewcomer):
			return nil, l.unclear(old)
		case lookAlike >= 0 && slices.ContainsFunc(after, func(r Rule) bool { return SameEntry(r, old) }):
			return nil, l.unclear(before[lookAlike])
		}
	}
	return origins, nil
}

// unchanged pairs the rules that are equal. In a list with order, each has one partner, and by preference the one in its place.
func (l RuleList) unchanged(before []Rule) (origins [][]int, kept []bool) {
	after := *l.Rules
	origins, kept = make([][]int, len(after)), make([]bool, len(before))
	beforeKeys, afterKeys := entryKeys(before), entryKeys(after)
	pair := func(a, b int) {
		if !kept[b] && beforeKeys[b] == afterKeys[a] && (!l.Ordered || len(origins[a]) == 0) {
			origins[a], kept[b] = append(origins[a], b), true
		}
	}
	for i := 0; l.Ordered && i < min(len(before), len(after)); i++ {
		pair(i, i)
	}
	for a := range after {
		for b := range before {
			pair(a, b)
		}
	}
	return origins, kept
}

func (l RuleList) unclear(old Rule) error {
	return failure.Errorf(failure.UnknownField, "the rule %.500s of %s has fields that the provider does not know, %.200q. They may be a condition or a "+
		"right, and this edit could drop them or pass them on to someone else", old, l.Argument, old.UnknownFields)
}

// subjects returns whom the rule names, each with its type.
func (r Rule) subjects() (all []string) {
	r = r.composed()
	for i, names := range [][]string{r.Users, r.Groups, r.Roles} {
		for _, name := range sortedNames(names) {
			all = append(all, [...]string{"user ", "group ", "role "}[i]+name)
		}
	}
	return all
}

// isAmong reports whether other names all whom r does.
func (r Rule) isAmong(other Rule) bool {
	return shared(r.subjects(), other.subjects()) == len(r.subjects())
}
