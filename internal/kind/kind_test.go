package kind_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/kind"
)

func TestParse(t *testing.T) {
	for _, c := range []struct {
		of      *kind.Type
		id      string
		parts   []string
		problem string
	}{
		{of: kind.BundlePermission, id: "b1/GROUP/R&D / EMEA/", parts: []string{"b1", "GROUP", "R&D / EMEA/"}},
		{of: kind.DomainMember, id: "sales/USER/Ana", parts: []string{"sales", "USER", "ana"}},
		{of: kind.GroupMember, id: "R&D / EMEA/Ana", parts: []string{"R&D / EMEA", "ana"}},
		{of: kind.Group, id: "R&D / EMEA", parts: []string{"R&D / EMEA"}},
		{of: kind.DomainNamespace, id: "sales/default/a/b", parts: []string{"sales", "default", "a/b"}},
		{of: kind.DomainMember, id: "sales/ana", problem: "does not have 3 parts"},
		{of: kind.DomainMember, id: "sales/user/ana", problem: "not an actor type"},
		{of: kind.GroupMember, id: "ana", problem: "does not have 2 parts"},
		{of: kind.Bundle, id: "sales/jobs", problem: "not a bundle id"},
		{of: kind.DataMaskPolicy, id: "cards", problem: "its number and not its name"},
	} {
		parts, err := c.of.Parse(c.id)
		if !slices.Equal(parts, c.parts) || (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("%s %q: got %q and %v, want %q and %q", c.of, c.id, parts, err, c.parts, c.problem)
		}
	}
}

func TestEachExampleIsAnID(t *testing.T) {
	for _, of := range kind.All {
		parts, err := of.Parse(of.Example)
		if err != nil || of.ID(parts...) != of.Example || kind.Named(of.Name) != of {
			t.Errorf("%s: %q became %q, %v", of, of.Example, parts, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"b/USER/Ana", "b/GROUP/a/b", "b/user/ana", "b/USER/", "/USER/a", "b/USER", "", "b c/USER/a", "b/USER/İ\xff", "41"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, id string) {
		for _, of := range kind.All {
			parts, err := of.Parse(id)
			if err != nil {
				continue
			}
			if slices.ContainsFunc(parts, func(part string) bool { return strings.TrimSpace(part) == "" }) {
				t.Fatalf("%s: %q passed as %q", of, id, parts)
			}
			spelled := of.ID(parts...)
			if spelled != id && of != kind.GroupMember && !slices.Contains(parts, "USER") {
				t.Fatalf("%s: %q became %q", of, id, spelled)
			}
			if again, err := of.Parse(spelled); err != nil || !slices.Equal(again, parts) {
				t.Fatalf("%s: %q does not parse as %q did: %v", of, spelled, id, err)
			}
		}
	})
}
