package lifecycle

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

// plannedChange returns what a block's plan means for the other blocks. For a Replace, that is its first half.
func (m *managed[M]) plannedChange(ctx context.Context, req resource.ModifyPlanRequest, plan blockPlan[M]) plancheck.Change {
	if plan.Action == Destroy || plan.Action == Replace {
		return plancheck.Change{Type: m.Type, Before: &plan.before, Replacement: plan.Action == Replace}
	}
	change := plancheck.Change{Type: m.Type, After: &plan.after, Planned: m.codec.own(req.Plan.Raw), Settled: req.Config.Raw.IsFullyKnown()}
	if plan.Action == Create {
		change.Replacement = plan.Replaces != ""
		change.Forced = change.Replacement && plan.Replaces == plan.after.Key
		return change
	}
	change.Before, change.Unchanged = &plan.before, plan.Action == Keep
	change.Domain = loadPrivate[installation](ctx, req.Private, installationKey).Domain
	if plan.before.Key != plan.after.Key {
		change.OnlyRenamed = !slices.ContainsFunc(differing(m.codec.own(req.State.Raw), change.Planned), func(name string) bool {
			return !slices.Contains(m.Renaming.Labels, name)
		})
	}
	return change
}

func (r *Run) reportConflicts(ctx context.Context, diags *diag.Diagnostics, conflicts []plancheck.Conflict) {
	for _, c := range conflicts {
		if c.Bundle != "" {
			if c.Err = r.unlessOwner(ctx, c); c.Err == nil {
				continue
			}
		}
		summary, detail := report.Explain(c.Err)
		if c.About != "" { // Terraform shows only the first warning of each summary.
			summary += ": " + c.About
		}
		switch {
		case failure.Is(c.Err, failure.GroupStillNamed) && r.RequireExistingActors:
			diags.AddError(summary, detail+"\n\nThis is an error because require_existing_actors is on.")
		case c.Warning:
			diags.AddWarning(summary, detail)
		default:
			diags.AddError(summary, detail)
			return // one is enough: a bundle may hold thousands
		}
	}
}

// unlessOwner returns the conflict's error, unless the server says that its actor owns the bundle.
func (r *Run) unlessOwner(ctx context.Context, c plancheck.Conflict) error {
	if r.Client == nil {
		return nil // it is checked again during the apply
	}
	switch b, err := r.Client.CachedBundle(ctx, c.Bundle); {
	case failure.Is(err, failure.NotFound), err == nil && b.Owner == c.UnlessOwner:
		return nil
	case err != nil:
		return fmt.Errorf("cannot tell whether a bundle policy would revoke the grant to %s: %w", c.UnlessOwner, err)
	}
	return c.Err
}
