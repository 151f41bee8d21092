package lifecycle

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/plancheck"
)

// differing names the attributes in which two values differ, once their text is as Terraform would store it.
func differing(a, b tftypes.Value) (names []string) {
	others := attributesOf(b)
	for name, value := range attributesOf(a) {
		if !value.Equal(others[name]) && !composed(value).Equal(composed(others[name])) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// composed returns a value with all its text in Unicode's composed form.
func composed(value tftypes.Value) tftypes.Value {
	value, _ = tftypes.Transform(value, func(_ *tftypes.AttributePath, v tftypes.Value) (tftypes.Value, error) { // this function never fails
		var text string
		if v.IsNull() || v.As(&text) != nil {
			return v, nil //nolint:nilerr // It is no known text.
		}
		return tftypes.NewValue(tftypes.String, norm.NFC.String(text)), nil
	})
	return value
}

// readAgain returns what the server holds at the moment, without the warnings that the refresh has given.
func (m *managed[M]) readAgain(ctx context.Context, private privateState, from tftypes.Value, state M) (M, tftypes.Value, error) {
	var repeated diag.Diagnostics
	now, err := m.resource.Read(ctx, m.call(&repeated), state)
	if err != nil {
		return state, from, err
	}
	value := m.codec.encode(ctx, &repeated, now, from)
	return now, value, m.compareObject(ctx, private, m.resource.Describe(state), m.resource.Describe(now), from, value)
}

// update writes a change, unless that would undo one that its plan did not show. The result of a refusal is what the server holds.
func (m *managed[M]) update(ctx context.Context, diags *diag.Diagnostics, req resource.UpdateRequest, state, planned M) (M, error) {
	updater, updates := m.resource.(Updater[M])
	if !updates {
		return planned, nil
	}
	if !m.UpdateChecksServer {
		now, value, err := m.readAgain(ctx, req.Private, req.State.Raw, state)
		if err != nil {
			return state, err
		}
		held, wanted := attributesOf(value), attributesOf(req.Plan.Raw)
		undone := slices.DeleteFunc(differing(req.State.Raw, value), func(name string) bool {
			return !wanted[name].IsFullyKnown() || composed(held[name]).Equal(wanted[name])
		})
		if len(undone) > 0 {
			return now, Partial(failure.Errorf(failure.Conflict, "its %s changed after the plan was made, and the update would undo that. "+
				"Nothing was written", strings.Join(undone, " and ")))
		}
	}
	return updater.Update(ctx, m.call(diags), state, planned)
}

// requireSameObject fails if the id in the state has come to mean another object.
func (m *managed[M]) requireSameObject(ctx context.Context, private privateState, from tftypes.Value, state M) (err error) {
	if m.Renaming != nil {
		_, _, err = m.readAgain(ctx, private, from, state)
	}
	return err
}

// compareObject tells an object that was merely renamed from another that has its id: on
// another host a new name is enough, and on the same one it must apply to something else too.
func (m *managed[M]) compareObject(ctx context.Context, private privateState, recorded, found plancheck.Object, state, now tftypes.Value) error {
	if m.Renaming == nil || recorded.Key == "" || recorded.Key == found.Key {
		return nil
	}
	letGo := fmt.Sprintf("To let it go, run this. The next apply then creates your own, or prints the block that imports it:\n\n"+
		"  terraform state rm %s.NAME\n\nYou can then adopt the other one too. %s", m.Type, plancheck.ImportAdvice(m.Type, found.ID))
	if seen := loadPrivate[installation](ctx, private, installationKey); seen.isElsewhere(m.run.Client.Address()) {
		return failure.Errorf(failure.OtherObject, "it was last seen on %s, but on %s the id %s is that of %s. Nothing was written",
			seen.Address, m.run.Client.Address(), found.ID, found.Name).WithRemedy(checkTheHost + "\n\n" + letGo)
	}
	if slices.Contains(differing(state, now), m.Renaming.Subject) {
		return failure.Errorf(failure.OtherObject, "the id %s is now that of %s, which has other %s. IOMETE may have been restored from a backup, "+
			"or someone has put the policy to another use. Nothing was written", found.ID, found.Name, m.Renaming.Subject).WithRemedy(letGo)
	}
	return nil
}

// warnOfStaleDestruction names what has changed in an object whose destruction is planned already.
// Terraform 1.11 plans that of a deleted block before it refreshes the object, and so shows the old values.
func (m *managed[M]) warnOfStaleDestruction(ctx context.Context, diags *diag.Diagnostics, object plancheck.Object, state, now tftypes.Value) {
	var lines []string
	for _, name := range differing(state, now) {
		if value, err := m.codec.schema.Attributes[name].GetType().ValueFromTerraform(ctx, attributesOf(now)[name]); err == nil {
			lines = append(lines, fmt.Sprintf("  %s = %s", name, value))
		}
	}
	if len(lines) == 0 {
		return
	}
	// Terraform shows only the first warning of each summary, so the name is in it.
	diags.AddWarning(fmt.Sprintf("%s: %s", failure.Conflict, object.Name), fmt.Sprintf("The plan shows %s as it was at the last apply. "+
		"IOMETE now holds the following, which the apply may remove with it:\n\n%s\n\n"+
		`To see that in the plan, run "terraform apply -refresh-only" first.`, object.Name, strings.Join(lines, "\n")))
}
