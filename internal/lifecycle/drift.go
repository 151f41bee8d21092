package lifecycle

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/failure"
)

// changedOutside names the attributes that someone has changed since the plan, to something other than what it wants.
// Writing the planned values would undo a change that the plan did not show.
func changedOutside(state, now, planned tftypes.Value) (names []string) {
	believed, wanted := attributesOf(state), attributesOf(planned)
	for name, held := range attributesOf(now) {
		if !held.Equal(believed[name]) && wanted[name].IsFullyKnown() && !held.Equal(wanted[name]) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// update writes a change, unless that would undo another. The result of a refusal is what the server holds.
func (m *managed[M]) update(ctx context.Context, diags *diag.Diagnostics, req resource.UpdateRequest, state, planned M) (M, error) {
	updater, updates := m.resource.(Updater[M])
	if !updates {
		return planned, nil
	}
	if !m.UpdateChecksServer {
		var repeated diag.Diagnostics // the refresh has given these warnings
		now, err := m.resource.Read(ctx, m.call(&repeated), state)
		if err != nil {
			return state, err
		}
		if names := changedOutside(req.State.Raw, m.codec.encode(ctx, diags, now, req.State.Raw), req.Plan.Raw); len(names) > 0 {
			return now, Partial(failure.Errorf(failure.Conflict, "its %s changed after the plan was made, and the update would undo that. "+
				"Nothing was written", strings.Join(names, " and ")))
		}
	}
	return updater.Update(ctx, m.call(diags), state, planned)
}
