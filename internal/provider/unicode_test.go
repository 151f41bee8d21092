package provider_test

import (
	"slices"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// Terraform turns the first spelling, which macOS pastes, into the second.
const decomposed, composed = "Cafe\u0301", "Caf\u00e9"

func TestDecomposedTextOnTheServerIsNoChange(t *testing.T) {
	s := newSite(t, mock.Options{})
	owner := mock.Group(decomposed)
	s.AddGroups(owner.ID)
	s.AddDomain(mock.Domain{ID: "ops", Name: decomposed, Description: decomposed}, owner)
	jobs := s.AddBundle("ops", decomposed, owner)
	s.SetGroup(mock.GroupInfo{Name: "crew", Description: decomposed})
	const text = `"` + composed + `"`
	config := func(color, description string) []string {
		return []string{
			domain(mock.Group(composed), "name = "+text, "description = "+text, "color_hex = "+color),
			block("resource", "bundle", `domain_id = "ops"`, "name = "+text, "description = "+description, ownedBy(mock.Group(composed))),
			block("resource", "group", `name = "crew"`, "description = "+text),
			block("data", "bundle", `domain_id = "ops"`, "name = "+text),
		}
	}
	s.apply(append(config(`"#111111"`, "null"),
		importBlock("iomete_domain.it", "ops"), importBlock(aBundle, jobs), importBlock("iomete_group.it", "crew"))...)
	s.apply(config(`"#222222"`, `"New"`)...).Has("0 added, 2 changed, 0 destroyed")
	s.PlanIsEmpty()

	ops, _ := s.Domain("ops")
	tftest.Equal(t, "the domain", []string{ops.Name, ops.Description, ops.Color}, []string{decomposed, decomposed, "#222222"})
	tftest.Equal(t, "the bundle", []string{s.Bundle(jobs).Name, s.Bundle(jobs).Description}, []string{decomposed, "New"})
	tftest.Equal(t, "the owners", []mock.Actor{s.Bundle(ops.BundleID).Owner, s.Bundle(jobs).Owner}, []mock.Actor{owner, owner})
}

func TestDecomposedTextInADataPolicyIsNoChange(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddCatalogs("sales")
	const who, where = `groups = ["` + composed + `"]`, `database = "sales.orders", table = "t"`
	config := func(enabled string) (blocks []string) {
		for typeName, rules := range map[string]string{
			"data_access_policy": `resources = [{ databases = ["sales.orders"] }]` + "\n" + `deny = [{ ` + who + `, accesses = ["SELECT"] }]`,
			"data_mask_policy":   `resources = [{ ` + where + `, column = "c" }]` + "\n" + `rules = [{ ` + who + `, mask = "MASK" }]`,
			"row_filter_policy":  `resources = [{ ` + where + ` }]` + "\n" + `rules = [{ ` + who + `, filter = "c = '` + composed + `'" }]`,
		} {
			blocks = append(blocks, block("resource", typeName, `name = "orders"`, `description = "`+composed+`"`, "enabled = "+enabled, rules))
		}
		return blocks
	}
	s.apply(config("false")...)
	stored := func() []mock.Policy {
		return slices.Concat(s.Policies(), s.PoliciesOf(mock.MaskPolicy), s.PoliciesOf(mock.FilterPolicy))
	}
	for _, p := range stored() {
		s.EditPolicy(p.ID, func(p *mock.Policy) {
			p.Description = decomposed
			for _, rule := range slices.Concat(p.Deny, p.Rules) {
				rule.Groups[0] = decomposed
			}
			if p.Kind == mock.FilterPolicy {
				p.Rules[0].Filter = "c = '" + decomposed + "'"
			}
		})
	}
	s.apply(config("true")...).Has("0 added, 3 changed, 0 destroyed")
	s.PlanIsEmpty()
	for _, p := range stored() {
		tftest.Equal(t, "whether it is enabled", p.Enabled, true)
		tftest.Equal(t, "the group", slices.Concat(p.Deny, p.Rules)[0].Groups, []string{decomposed})
	}
	tftest.Equal(t, "the filter", s.PoliciesOf(mock.FilterPolicy)[0].Rules[0].Filter, "c = '"+decomposed+"'")
}
