package iomete

import (
	"cmp"
	"slices"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// changedTo returns the body that turns p into want, and keeps every field that the client does not know.
// For a new policy, p is the zero value.
func (p dataPolicyJSON) changedTo(want datapolicy.Policy) (_ []byte, err error) {
	old, f := p.known, &p.known
	want = want.Normalized()
	f.Name, f.Description, f.IsEnabled, f.Priority = want.Name, want.Description, &want.Enabled, want.Priority
	f.ValidityPeriod = editValidity(old.ValidityPeriod, want.Validity)
	f.Resources, err = editEntries("resources", old.Resources, want.Resources, resourceJSON.resource, encodeResource)
	editRules := func(argument string, before []keeping[ruleJSON], after []datapolicy.Rule) []keeping[ruleJSON] {
		rules, rulesErr := editEntries(argument, before, after, ruleJSON.rule, encodeRule)
		err = cmp.Or(err, rulesErr)
		return rules
	}
	f.AllowPolicyItems = editRules("allow", old.AllowPolicyItems, want.Allow)
	f.DenyPolicyItems = editRules("deny", old.DenyPolicyItems, want.Deny)
	f.AllowExceptions = editRules("allow_exceptions", old.AllowExceptions, want.AllowExceptions)
	f.DenyExceptions = editRules("deny_exceptions", old.DenyExceptions, want.DenyExceptions)
	return rest.Encode(p), err
}

// editValidity keeps a period without times if the server holds more in it than the client knows.
func editValidity(before *keeping[validityJSON], want datapolicy.Validity) *keeping[validityJSON] {
	var edited keeping[validityJSON]
	if before != nil {
		edited = *before
	}
	if want == (datapolicy.Validity{}) && len(edited.unknownFields()) == 0 {
		return nil
	}
	edited.known = validityJSON{StartTime: encodeTime(want.Start), EndTime: encodeTime(want.End), TimeZone: cmp.Or(want.TimeZone, edited.known.TimeZone)}
	return &edited
}

// editEntries encodes a list's new entries, each with the unknown fields of the entry that it was edited from.
func editEntries[T datapolicy.Entry[T], J any](argument string, before []keeping[J], after []T, decode func(J) T, encode func(T) J) ([]keeping[J], error) {
	// Entries that differ only in unknown fields are one entry to the configuration, so an edit applies to them all.
	var held []T
	alike := map[string][]keeping[J]{}
	for _, entry := range before {
		meaning := decode(entry.known).Normalized()
		if alike[meaning.String()] == nil {
			held = append(held, meaning)
		}
		alike[meaning.String()] = append(alike[meaning.String()], entry)
	}
	if len(before) > 0 && datapolicy.SameEntries(held, after) {
		return before, nil
	}
	origins, edited := datapolicy.Pair(held, after), []keeping[J]{}
	for i, origin := range origins {
		originals := []keeping[J]{{}}
		if origin >= 0 {
			originals = alike[held[origin].String()]
		}
		for _, original := range originals {
			edited = append(edited, keeping[J]{known: encode(after[i]), all: original.all})
		}
	}
	for i, meaning := range held {
		mayHaveBeenEdited := !slices.Contains(origins, i) && slices.Contains(origins, -1)
		for _, entry := range alike[meaning.String()] {
			if unknown := entry.unknownFields(); mayHaveBeenEdited && len(unknown) > 0 {
				return nil, failure.Errorf(failure.Ambiguous, "the entry %.500s of %s has fields that the provider does not know, %.200q, "+
					"and it is not clear which of the new entries should keep them", meaning, argument, unknown).
					WithRemedy("Change that entry in an apply of its own.")
			}
		}
	}
	return edited, nil
}
