package lifecycle

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/failure"
)

// Action is what a plan does with one block.
type Action int

// Terraform plans a replacement twice: first as Replace, and then as Create. One that
// -replace forces is first planned as if it were none, and a tainted object only as Create.
const (
	Keep Action = iota
	Create
	Update
	Replace
	Destroy
)

// Change is one block's part of a plan.
type Change[M any] struct {
	Action Action
	// Before is the zero model for Create, and After for Destroy.
	Before, After M
	// Replaces is set for the Create that ends a replacement. It is the Key of what is destroyed first.
	Replaces string
}

// plannedFromKey is in the private state, which is all that links the two plans of a replacement.
const plannedFromKey = "planned_from"

// ModifyPlan runs the guards, and then the resource's own checks.
func (m *managed[M]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	change := Change[M]{Before: m.codec.decode(ctx, diags, req.State.Raw), After: m.codec.decode(ctx, diags, req.Plan.Raw)}
	if diags.HasError() {
		return
	}
	before, after := m.resource.Describe(change.Before), m.resource.Describe(change.After)
	switch {
	case req.State.Raw.IsNull():
		change.Action = Create
		value, _ := req.Private.GetKey(ctx, plannedFromKey)
		_ = json.Unmarshal(value, &change.Replaces) // most creations have none
	case req.Plan.Raw.IsNull():
		change.Action = Destroy
	case before.Key != after.Key:
		change.Action = Replace
	case !req.Plan.Raw.Equal(req.State.Raw):
		change.Action = Update
	}
	if change.Action != Create && change.Action != Destroy {
		value, _ := json.Marshal(before.Key) // a string always encodes
		diags.Append(resp.Private.SetKey(ctx, plannedFromKey, value)...)
		stored, seen := m.run.plans.LoadOrStore(m.keyOf(before), req.Plan.Raw)
		if first, _ := stored.(tftypes.Value); seen && !first.Equal(req.Plan.Raw) {
			diags.AddError(string(failure.Duplicate), fmt.Sprintf("Another %s block has %q in its state too, and wants something else. "+
				"Merge the two, and forget the spare one with a removed block that has destroy = false.", m.TypeName, before.ID))
		}
	}
	if checker, checks := m.resource.(ChangeChecker[M]); checks && change.Action != Keep {
		checker.CheckChange(diags, change)
	}
	if diags.HasError() || m.run.Client == nil || change.Action != Create && change.Action != Update {
		return
	}
	if checker, checks := m.resource.(ServerChecker[M]); checks {
		checker.CheckOnServer(ctx, m.call(diags), change)
	}
	if !diags.HasError() {
		m.run.checkActors(ctx, diags, before, after)
	}
}
