package provider_test

import (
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
