package review

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/english"
)

// policyWords is a data policy for a reader.
type policyWords struct {
	DataPolicy
	Covers   []string
	Remarks  []string // such as "disabled"
	Says     []string // one for each rule
	Inactive bool
}

// policySection is the policies of one key of the JSON.
type policySection struct {
	key, Title string
	kinds      []datapolicy.Kind
	Policies   []policyWords
}

var policySections = []policySection{
	{key: "data_policies", Title: "Data access policies", kinds: []datapolicy.Kind{datapolicy.AccessPolicy}},
	{key: "mask_policies", Title: "Data mask policies", kinds: []datapolicy.Kind{datapolicy.MaskPolicy}},
	{key: "row_filter_policies", Title: "Row filter policies", kinds: []datapolicy.Kind{datapolicy.RowFilterPolicy}},
	{key: "tag_policies", Title: "Tag policies", kinds: []datapolicy.Kind{datapolicy.TagAccessPolicy, datapolicy.TagMaskPolicy}},
}

func (r *Report) policySections() []policySection {
	return convert(policySections, func(section policySection) policySection {
		for _, saved := range r.DataPolicies {
			if p := saved.policy(); slices.Contains(section.kinds, p.Kind) {
				section.Policies = append(section.Policies, policyWords{
					DataPolicy: saved, Covers: coverage(p), Remarks: r.remarks(saved), Says: ruleWords(p), Inactive: !p.InForce(r.opts.Now),
				})
			}
		}
		return section
	})
}

func coverage(p datapolicy.Policy) []string {
	tags := convert(p.Tags, func(tag string) string { return "whatever has the tag " + tag })
	return append(convert(p.Resources, datapolicy.Resource.Words), tags...)
}

func (r *Report) remarks(p DataPolicy) (remarks []string) {
	if !p.Enabled {
		remarks = append(remarks, "disabled")
	} else if !p.policy().InForce(r.opts.Now) {
		remarks = append(remarks, "not in force")
	}
	if v := p.Validity; v != nil {
		remarks = append(remarks, strings.TrimSpace("valid from "+cmp.Or(v.Start, "any time")+" to "+cmp.Or(v.End, "any time")+" "+v.TimeZone))
	}
	if p.Priority == datapolicy.Override {
		remarks = append(remarks, "overrides other policies")
	}
	if p.Managed != nil && !*p.Managed {
		remarks = append(remarks, "not managed")
	}
	return remarks
}

func ruleWords(p datapolicy.Policy) (lines []string) {
	add := func(rules []datapolicy.Rule, words func(datapolicy.Rule) string) {
		for _, rule := range rules {
			line := words(rule) + " " + subjects(rule)
			if len(rule.UnknownFields) > 0 {
				line += ", perhaps limited by its field " + english.List(rule.UnknownFields)
			}
			lines = append(lines, line)
		}
	}
	accessRule := func(verb string) func(datapolicy.Rule) string {
		return func(rule datapolicy.Rule) string { return verb + " " + accessWords(rule.Accesses) + " to" }
	}
	add(p.Allow, accessRule("allows"))
	add(p.AllowExceptions, accessRule("but does not allow"))
	add(p.Deny, accessRule("denies"))
	add(p.DenyExceptions, accessRule("but does not deny"))
	add(p.Rules, func(rule datapolicy.Rule) string { return restrictionWords(p.Kind, rule) })
	for i := len(lines) - len(p.Rules) + 1; i < len(lines); i++ {
		lines[i] = "otherwise " + lines[i] // the first that applies wins
	}
	if len(p.UnknownLists) > 0 {
		lines = append(lines, "has rules that cannot be read, in its field "+english.List(p.UnknownLists))
	}
	return lines
}

func restrictionWords(of datapolicy.Kind, rule datapolicy.Rule) string {
	switch {
	case of == datapolicy.RowFilterPolicy && rule.Filter == "":
		return "shows all rows to"
	case of == datapolicy.RowFilterPolicy:
		return "shows only the rows where " + rule.Filter + " to"
	case rule.Mask == datapolicy.NoMask:
		return "shows the real values to"
	case rule.Expression != "":
		return "applies the mask " + rule.Expression + " to"
	}
	return "applies the mask " + rule.Mask + " to"
}

func accessWords(accesses []string) string {
	if slices.Contains(accesses, datapolicy.AllAccesses) {
		return "ALL (every access)"
	}
	return cmp.Or(english.List(accesses), "nothing")
}

func subjects(rule datapolicy.Rule) string {
	if rule.IsForEveryone() {
		return "everyone"
	}
	var parts []string
	for i, names := range [][]string{rule.Users, rule.Groups, rule.Roles} {
		if len(names) > 0 {
			parts = append(parts, english.Named([]string{"user", "group", "role"}[i], names))
		}
	}
	return cmp.Or(strings.Join(parts, ", and "), "nobody")
}
