package lifecycle

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

// checkNewNames refuses the new names in a plan that hold a control character, and calls out those with a space
// at either end. Both come from files that were split carelessly, and name someone other than was meant.
func (d Definition) checkNewNames(diags *diag.Diagnostics, state, plan tftypes.Value, actors map[access.Actor]path.Path) {
	var old map[string]bool
	planned := attributesOf(plan)
	for _, attribute := range slices.Sorted(maps.Keys(planned)) {
		if slices.Contains(d.FreeText, attribute) {
			continue
		}
		d.eachName(planned[attribute], func(name string) {
			hasControl, padded := strings.ContainsFunc(name, isInvisible), strings.TrimSpace(name) != name
			if !hasControl && !padded {
				return
			}
			if old == nil {
				old = map[string]bool{}
				d.eachName(state, func(name string) { old[name] = true })
			}
			switch {
			case old[name]:
			case hasControl:
				diags.AddAttributeError(path.Root(attribute), string(failure.ControlCharacter), fmt.Sprintf("The name %+.255q in %s holds a control "+
					"character, so it is not the name that it looks like. If it comes from a file, that file may have Windows line ends or a "+
					"byte-order mark. Read one name from each line like this:\n\n  %s", name, attribute, linesOfFile))
			case !namesActor(actors, name): // the check of actors calls it out, unless someone has that very name
				diags.AddAttributeWarning(path.Root(attribute), fmt.Sprintf("%s: %.255q", failure.PaddedName, name),
					"The space counts as part of the name. If it is not meant, remove it, for example with trimspace().")
			}
		})
	}
}

const linesOfFile = `compact([for line in split("\n", file("names.txt")) : trim(line, " \t\r\ufeff")])`

func isInvisible(r rune) bool { return unicode.IsControl(r) || r == '\uFEFF' }

func namesActor(actors map[access.Actor]path.Path, name string) bool {
	_, isUser := actors[access.NewActor(access.User, name)]
	_, isGroup := actors[access.NewActor(access.Group, name)]
	return isUser || isGroup
}

// eachName visits the known strings in a value, and the keys of its maps. It skips free text.
func (d Definition) eachName(value tftypes.Value, visit func(string)) {
	_ = tftypes.Walk(value, func(at *tftypes.AttributePath, v tftypes.Value) (bool, error) { // this function never fails
		switch step := at.LastStep().(type) {
		case tftypes.AttributeName:
			if slices.Contains(d.FreeText, string(step)) {
				return false, nil
			}
		case tftypes.ElementKeyString:
			visit(string(step))
		}
		var text string
		if v.Type().Is(tftypes.String) && v.As(&text) == nil {
			visit(text)
		}
		return true, nil
	})
}
