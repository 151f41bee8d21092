package lifecycle

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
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
	// Recreates is set for the Create of an object that is in the state and on the server. It is tainted, or
	// -replace names it, or the block is new and another one has the object: Terraform does not say which.
	Recreates bool
	// Vanished is set for the Create of an object that this run's refresh found gone. Terraform
	// plans that creation before a destroy too, so failing it would block the destroy.
	Vanished bool
}

// blockPlan is a change, with what the checks need to know about it.
type blockPlan[M any] struct {
	Change[M]
	before, after plancheck.Object
}

// ModifyPlan runs the resource's own checks, and those that all share. Terraform calls it again during the apply, just before it writes.
func (m *managed[M]) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	plan := m.readPlan(ctx, diags, req)
	if diags.HasError() {
		return
	}
	if plan.Action == Update && m.changesNothing(ctx, req, plan) {
		req.Plan.Raw, resp.Plan.Raw = req.State.Raw, req.State.Raw
		plan.Action, plan.After, plan.after = Keep, plan.Before, plan.before
	}
	defer m.run.nameBundle(ctx, diags, req.Private, plan.before)
	if plan.after.Parent != plan.before.Parent {
		defer m.run.nameBundle(ctx, diags, nil, plan.after)
	}
	switch plan.Action {
	case Replace:
		savePrivate(ctx, diags, resp.Private, plannedFromKey, plan.before.Key)
	case Keep, Update:
		savePrivate(ctx, diags, resp.Private, plannedFromKey, plan.after.Key)
	case Create, Destroy:
	}
	m.checkPlan(ctx, req, resp, plan)
	if plan.Action == Destroy || plan.Replaces != "" {
		m.run.passOnHandOvers(ctx, diags, resp.Private)
	}
	// Of the second plan of a replacement, Terraform shows only the errors. So its warnings are given in the first.
	if plan.Action == Replace && !diags.HasError() {
		req.State.Raw = tftypes.NewValue(req.State.Raw.Type(), nil)
		m.checkPlan(ctx, req, resp, plan.creation())
	}
}

// creation returns the second half of a replacement, as far as the first plan knows it.
func (p blockPlan[M]) creation() blockPlan[M] {
	after := p.after
	// The first plan still has the ids that the server issued to the old object.
	after.Provides = slices.DeleteFunc(slices.Clone(after.Provides), func(parent plancheck.Parent) bool { return slices.Contains(p.before.Provides, parent) })
	return blockPlan[M]{Change: Change[M]{Action: Create, After: p.After, Replaces: p.before.Key}, after: after}
}

func (m *managed[M]) checkPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse, plan blockPlan[M]) {
	diags := &resp.Diagnostics
	// The block goes into the index before any request, since others may be waiting for it. Its own faults are reported first.
	var conflicts []plancheck.Conflict
	// With create_before_destroy, the apply plans the old object's destruction again, as if it were no part of a replacement.
	if plan.Action != Destroy || !m.run.applying.Load() {
		conflicts = m.run.index.Add(m.plannedChange(ctx, req, plan))
	}
	if plan.Action == Create && len(plan.after.Provides) > 0 {
		m.run.NotePlan()
	}
	if plan.Action != Keep {
		m.checkChange(diags, req, plan)
	}
	if plan.Action != Keep && m.run.Client != nil && !diags.HasError() {
		m.checkOnServer(ctx, req, resp, plan)
	}
	m.run.reportConflicts(ctx, diags, conflicts)
}

func (m *managed[M]) readPlan(ctx context.Context, diags *diag.Diagnostics, req resource.ModifyPlanRequest) (plan blockPlan[M]) {
	plan.Before = m.codec.decode(ctx, diags, req.State.Raw)
	plan.before = m.resource.Describe(plan.Before)
	if req.Plan.Raw.Equal(req.State.Raw) {
		plan.Action, plan.After, plan.after = Keep, plan.Before, plan.before
		return plan
	}
	plan.After = m.codec.decode(ctx, diags, req.Plan.Raw)
	plan.after = m.resource.Describe(plan.After)
	switch {
	case req.State.Raw.IsNull():
		plan.Action, plan.Replaces = Create, loadPrivate[string](ctx, req.Private, plannedFromKey)
		plan.Recreates = m.run.index.Exists(m.Type, plan.after.Key)
		_, plan.Vanished = m.run.vanished.Load(objectKey{of: m.Type, key: plan.after.Key})
	case req.Plan.Raw.IsNull():
		plan.Action = Destroy
	case plan.before.Key != plan.after.Key && m.Renaming == nil:
		plan.Action = Replace
	default:
		plan.Action = Update
	}
	return plan
}

func (m *managed[M]) checkChange(diags *diag.Diagnostics, req resource.ModifyPlanRequest, plan blockPlan[M]) {
	if plan.Action == Create || plan.Action == Update {
		m.checkNewNames(diags, req.State.Raw, req.Plan.Raw, plan.after.Actors)
	}
	if checker, checks := m.resource.(ChangeChecker[M]); checks && !diags.HasError() {
		checker.CheckChange(diags, plan.Change)
	}
	if plan.Action == Replace && plan.after.Key == "" && !diags.HasError() {
		m.warnOfNeedlessReplacement(diags, req, plan.before)
	}
}

// warnOfNeedlessReplacement warns that Terraform replaces an object for an unknown value, which may well turn out unchanged.
func (m *managed[M]) warnOfNeedlessReplacement(diags *diag.Diagnostics, req resource.ModifyPlanRequest, object plancheck.Object) {
	if m.run.index.DestroysParent(object.Parent) {
		return // its bundle is replaced, so the value does change
	}
	var unknown []string
	for name, value := range attributesOf(req.Config.Raw) {
		if !value.IsKnown() {
			unknown = append(unknown, name)
		}
	}
	slices.Sort(unknown)
	report.Warnings(diags, failure.Errorf(failure.WillLapse, "the value of %s is not known until the apply, so Terraform destroys %s and "+
		"creates it again, even if the value stays the same", strings.Join(unknown, " and "), object.Name).
		WithRemedy("The usual cause is a data source that Terraform reads only during the apply, because it or its module has depends_on, "+
			"or refers to a resource with a pending change. Remove that dependency, or pass the id in from the resource itself, "+
			"or first apply the pending change alone, with -target."))
}

func (m *managed[M]) checkOnServer(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse, plan blockPlan[M]) {
	diags := &resp.Diagnostics
	switch plan.Action {
	case Destroy:
		m.planDestructionHere(ctx, req, resp, plan)
	case Update, Replace:
		m.requireSameInstallation(ctx, diags, req.Private, "change", plan.before)
	case Create, Keep:
	}
	if diags.HasError() {
		return
	}
	if plan.Action == Destroy || plan.Action == Replace {
		if checker, checks := m.resource.(DestroyChecker[M]); checks {
			checker.CheckDestroy(ctx, m.call(diags), plan.Before)
		}
		return
	}
	if checker, checks := m.resource.(ServerChecker[M]); checks {
		checker.CheckOnServer(ctx, m.call(diags), plan.Change)
	}
	if plan.Action == Create && !diags.HasError() {
		m.run.checkParent(ctx, diags, plan.after, plan.Replaces != "")
		m.planInstallation(ctx, resp, plan.after, plan.Replaces != "")
	}
	if !diags.HasError() {
		m.run.checkActors(ctx, diags, plan.before, plan.after, plan.Replaces != "")
	}
}
