package statefile

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

// address is that of an instance, or a reference: module.team["a"].iomete_domain.this has four steps.
type address []step

type step struct {
	name string
	key  string // empty if there is none, or if a reference works it out
}

// parseAddress returns nil for what is not an address.
func parseAddress(text string) (a address) {
	traversal, diags := hclsyntax.ParseTraversalAbs([]byte(text), "", hcl.InitialPos)
	if diags.HasErrors() {
		return nil
	}
	for _, part := range traversal {
		switch part := part.(type) {
		case hcl.TraverseRoot:
			a = append(a, step{name: part.Name})
		case hcl.TraverseAttr:
			a = append(a, step{name: part.Name})
		case hcl.TraverseIndex:
			if last := &a[len(a)-1]; last.key == "" {
				last.key = part.Key.GoString()
			}
		}
	}
	return a
}

func (a address) withoutKeys() string {
	names := make([]string, len(a))
	for i, s := range a {
		names[i] = s.name
	}
	return strings.Join(names, ".")
}

// module returns the steps that lead to the instance's module.
func (a address) module() address {
	n := 0
	for n+1 < len(a) && a[n].name == "module" {
		n += 2
	}
	return slices.Clip(a[:n])
}

// covers reports whether a reference may mean the instance.
func (a address) covers(instance address) bool {
	return slices.EqualFunc(a, instance, func(ref, s step) bool {
		return ref.name == s.name && (ref.key == "" || s.key == "" || ref.key == s.key)
	})
}
