package lifecycle

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
)

// refreshedKey marks the state of a Comparer that a refresh has read. Released states may lack it.
const refreshedKey = "refreshed"

func (m *managed[M]) markRefreshed(ctx context.Context, diags *diag.Diagnostics, private privateState) {
	if _, compares := m.resource.(Comparer[M]); compares {
		savePrivate(ctx, diags, private, refreshedKey, true)
	}
}

// changesNothing reports whether an update only says in another way what the state says, so that the plan can keep the state.
//
// An update that has been planned must come out the same when Terraform plans it again during the apply, even if an unknown
// value has by then made it needless. So the state is kept whole or not at all, and never in an apply. That is recognised by a state
// which another run has refreshed. A plan with -refresh=false can look the same, and then shows an update that writes nothing.
func (m *managed[M]) changesNothing(ctx context.Context, req resource.ModifyPlanRequest, plan blockPlan[M]) bool {
	comparer, compares := m.resource.(Comparer[M])
	mayBeApply := loadPrivate[bool](ctx, req.Private, refreshedKey) && !m.run.index.Exists(m.Type, plan.before.Key)
	if !compares || mayBeApply || !req.Config.Raw.IsFullyKnown() {
		return false
	}
	state := attributesOf(req.State.Raw)
	for name, planned := range attributesOf(req.Plan.Raw) {
		if planned.IsKnown() && planned.IsNull() != state[name].IsNull() {
			return false // Terraform lets no value stand in for null
		}
	}
	return comparer.MeanTheSame(plan.Before, plan.After)
}
