package provider

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// planned reads the state and the plan of a change. One that does not exist stays the zero value.
func planned[M any](ctx context.Context, req resource.ModifyPlanRequest, diags *diag.Diagnostics) (before, after M) {
	if !req.State.Raw.IsNull() {
		diags.Append(req.State.Get(ctx, &before)...)
	}
	if !req.Plan.Raw.IsNull() {
		diags.Append(req.Plan.Get(ctx, &after)...)
	}
	return before, after
}

// worthChecking reports whether a plan creates or changes something, and the server can be asked about it.
func (c *connected) worthChecking(req resource.ModifyPlanRequest) bool {
	return c.run != nil && !req.Plan.Raw.IsNull() && !req.Plan.Raw.Equal(req.State.Raw)
}

// beginPlan starts every ModifyPlan. Terraform plans a replacement twice, the second time
// as a creation, and only the private state links the two. The result is the id that is replaced, if any.
func (c *connected) beginPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) (replaced string) {
	const key = "planned_from"
	diags := &resp.Diagnostics
	var id string
	if req.State.Raw.IsNull() {
		if value, problems := req.Private.GetKey(ctx, key); ok(diags, problems) && json.Unmarshal(value, &id) == nil {
			return id
		}
	} else if !req.Plan.Raw.IsNull() && ok(diags, req.State.GetAttribute(ctx, path.Root("id"), &id)) {
		value, _ := json.Marshal(id) // a string always encodes
		diags.Append(resp.Private.SetKey(ctx, key, value)...)
		c.refuseRival(diags, id, req.Plan.Raw)
	}
	return ""
}

// refuseRival fails if another block has the same object in its state and plans it otherwise. They would undo each other at every apply.
func (c *connected) refuseRival(diags *diag.Diagnostics, id string, plan tftypes.Value) {
	if c.run == nil {
		return
	}
	stored, seen := c.plans.LoadOrStore(c.typeName+" "+id, plan)
	if first, _ := stored.(tftypes.Value); seen && !first.Equal(plan) {
		diags.AddError(summaryDuplicate, fmt.Sprintf("Another %s block has %q in its state too, and wants something else. "+
			"Merge the two, and forget the spare one with a removed block that has destroy = false.", c.typeName, id))
	}
}
