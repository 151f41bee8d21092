package iomete

import (
	"cmp"
	"slices"
	"strings"

	json "github.com/go-json-experiment/json/v1"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// changedTo returns the body that turns p into want, and keeps every field that the client does not know.
// It fails if an edit leaves unclear where such a field belongs. For a new policy, p is the zero value.
func (p dataPolicyJSON) changedTo(want datapolicy.Policy) (_ []byte, err error) {
	want = want.Normalized().SpelledAs(p.policy(want.Kind))
	p.Name, p.Description, p.IsEnabled, p.Priority = want.Name, want.Description, &want.Enabled, want.Priority
	p.ValidityPeriod = editValidity(p.ValidityPeriod, want.Validity)
	if p.Resources, err = editResources(want.Kind, p.Resources, want.Resources); err != nil {
		return nil, err
	}
	lists := p.ruleLists(want.Kind)
	for _, list := range want.RuleLists() {
		if *lists[list.Argument], err = editRules(want.Kind, *lists[list.Argument], list); err != nil {
			return nil, err
		}
	}
	return rest.Encode(p), nil
}

// editValidity keeps a period without times if the server holds more in it than the client knows.
func editValidity(before *validityJSON, want datapolicy.Validity) *validityJSON {
	var edited validityJSON
	if before != nil {
		edited = *before
	}
	if want == (datapolicy.Validity{}) && len(edited.Unknown.names()) == 0 {
		return nil
	}
	edited.StartTime, edited.EndTime, edited.TimeZone = encodeTime(want.Start), encodeTime(want.End), cmp.Or(want.TimeZone, edited.TimeZone)
	return &edited
}

// editResources encodes the new entries, each with the unknown fields of the entry that it was edited from.
func editResources(kind datapolicy.Kind, before []resourceJSON, after []datapolicy.Resource) ([]resourceJSON, error) {
	held := decodeResources(kind, before)
	if len(before) > 0 && datapolicy.SameEntries(held, after) {
		return before, nil
	}
	origins, edited := datapolicy.Pair(held, after), make([]resourceJSON, len(after))
	for i, origin := range origins {
		if edited[i] = encodeResource(kind, after[i]); origin >= 0 {
			edited[i].Unknown = before[origin].Unknown
		}
	}
	for i, entry := range before {
		mayHaveBeenEdited := !slices.Contains(origins, i) && slices.Contains(origins, -1)
		if unknown := entry.Unknown.names(); mayHaveBeenEdited && len(unknown) > 0 {
			return nil, failure.Errorf(failure.UnknownField, "the entry %.500s of resources has fields that the provider does not know, %.200q, "+
				"and it is not clear which of the new entries should keep them", held[i], unknown).WithRemedy("Change that entry in an apply of its own.")
		}
	}
	return edited, nil
}

// editRules encodes the new rules of a list, each with the unknown fields of the rule that it continues.
func editRules(kind datapolicy.Kind, before []ruleJSON, list datapolicy.RuleList) ([]ruleJSON, error) {
	held := decodeRules(kind, before)
	origins, err := list.Origins(held)
	if err != nil {
		return nil, err
	}
	edited := []ruleJSON{}
	for i, rule := range *list.Rules {
		if len(origins[i]) == 0 {
			edited = append(edited, ruleJSON{}.changedTo(kind, rule))
		}
		for _, origin := range origins[i] {
			edited = append(edited, before[origin].changedTo(kind, rule))
		}
	}
	return edited, nil
}

func (r ruleJSON) changedTo(kind datapolicy.Kind, want datapolicy.Rule) ruleJSON {
	r.Users, r.Groups, r.Roles = array(want.Users), array(want.Groups), array(want.Roles)
	r.DataMaskType, r.DataMaskCustomExpr, r.FilterExpr = want.Mask, want.Expression, want.Filter
	if kind == datapolicy.AccessPolicy {
		r.Accesses = array(want.Accesses)
	}
	return r
}

func encodeResource(kind datapolicy.Kind, r datapolicy.Resource) resourceJSON {
	if kind != datapolicy.AccessPolicy {
		database, table, column := r.Target()
		return resourceJSON{Database: database, Table: table, Column: column}
	}
	inclusion := func(s datapolicy.Selection) string {
		if s.Exclude {
			return exclude
		}
		return include
	}
	return resourceJSON{
		Databases: array(r.Databases.Names), DatabasesInclusionType: inclusion(r.Databases),
		Tables: array(r.Tables.Names), TablesInclusionType: inclusion(r.Tables),
		Columns: array(r.Columns.Names), ColumnsInclusionType: inclusion(r.Columns),
	}
}

// array makes an empty list encode as [] and not as null.
func array(names []string) []string { return append([]string{}, names...) }

// sampleDataPolicy is a body with every field that the client sends for the kind.
func sampleDataPolicy(kind datapolicy.Kind, id json.Number) Body {
	p := datapolicy.Policy{
		Kind: kind, Name: "sales-" + strings.ReplaceAll(kind.String(), " ", "-"), Enabled: true,
		Validity:  datapolicy.Validity{Start: "2027-01-01 00:00:00", End: "2027-06-30 23:59:59", TimeZone: "UTC"},
		Resources: []datapolicy.Resource{datapolicy.Target(kind, "sales.orders", "invoices", "card")},
	}
	switch users := []string{someActor.ID}; kind {
	case datapolicy.MaskPolicy:
		p.Rules = []datapolicy.Rule{{Users: users, Mask: datapolicy.CustomMask, Expression: "right({col}, 2)"}}
	case datapolicy.RowFilterPolicy:
		p.Rules = []datapolicy.Rule{{Users: users, Filter: "region = 'EU'"}}
	default:
		p.Allow = []datapolicy.Rule{{Users: users, Accesses: []string{"SELECT"}}}
	}
	body, _ := dataPolicyJSON{ID: id}.changedTo(p) // it fails only over entries that exist
	return Body{JSON: body}
}
