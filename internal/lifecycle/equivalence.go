package lifecycle

import "github.com/hashicorp/terraform-plugin-framework/resource"

// changesNothing reports whether an update only says in another way what the state says, so that the plan can keep the state.
//
// An update that has been planned must come out the same when Terraform plans it again during the apply, even if an unknown value has
// by then made it needless. So the state is kept whole or not at all, and only by a run that has read the object, which an apply never has.
func (m *managed[M]) changesNothing(req resource.ModifyPlanRequest, plan blockPlan[M]) bool {
	comparer, compares := m.resource.(Comparer[M])
	if !compares || !req.Config.Raw.IsFullyKnown() || !m.run.index.Exists(m.Type, plan.before.Key) {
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
