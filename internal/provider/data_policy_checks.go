package provider

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

// CheckChange validates only what is new, so that whatever the console accepted can be imported and kept.
// An argument that is not known yet is checked when Terraform plans again, during the apply.
func (r dataPolicyResource[M]) CheckChange(diags *diag.Diagnostics, change lifecycle.Change[M]) {
	if change.Action == lifecycle.Destroy {
		return
	}
	var old []datapolicy.Problem
	if change.Action != lifecycle.Create {
		old = r.model(&change.Before).problems()
	}
	m := r.model(&change.After)
	arguments := m.arguments()
	for _, problem := range m.problems() {
		if !slices.Contains(old, problem) && isFullyKnown(arguments[problem.Argument]) {
			diags.AddAttributeError(path.Root(problem.Argument), string(failure.InvalidPolicy), problem.Argument+": "+problem.Message)
		}
	}
}

// CheckOnServer says what a policy will not do, and refuses an update that could lose a field that the schema lacks.
func (r dataPolicyResource[M]) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[M]) {
	before, m := r.model(&change.Before).policy(), r.model(&change.After)
	after := m.policy()
	if !m.isKnown() {
		after.Doubt = "a value is not known until the apply"
	}
	planPolicy(call, before, after)
	switch {
	case change.Action == lifecycle.Create:
		checkReplacement(ctx, call, after, change.Recreates, change.Replaces != "")
	case after.Doubt != "":
	case datapolicy.Same(before, after):
		return
	default: // The apply reports any other error.
		if err := call.Client.CheckDataPolicyUpdate(ctx, after); failure.Is(err, failure.UnknownField) {
			report.Failure(call.Diagnostics, "update "+before.Title(), err)
		}
	}
	if call.Diagnostics.HasError() {
		return
	}
	for _, w := range policyWarnings(ctx, call, before, after) {
		if w.Kind == failure.RestrictsNobody && call.DataPolicies.IsUntouched(*w.Other) {
			w.Message += " If no block manages it, import it first. " + plancheck.ImportAdvice(r.kind.Type(), w.Other.ID)
		}
		call.Diagnostics.AddAttributeWarning(path.Root(w.Argument), summaryAbout(w.Kind, after), w.Message)
	}
}

// CheckDestroy warns if another block is to take over from a mask or a row filter that this plan destroys.
func (r dataPolicyResource[M]) CheckDestroy(_ context.Context, call lifecycle.Call, state M) {
	planPolicy(call, r.model(&state).policy(), datapolicy.Policy{})
}

// checkReplacement looks at a new policy. recreates says that one of its name is in the state, and forced that -replace names it.
func checkReplacement(ctx context.Context, call lifecycle.Call, p datapolicy.Policy, recreates, forced bool) {
	target := datapolicy.SharedTarget(p, p)
	if !p.Enabled || target == "" {
		return
	}
	isOldSelf := func(other datapolicy.Policy) bool { // under another name
		return datapolicy.SharedTarget(other, p) != "" && call.IsTainted(ctx, p.Kind.Type(), policyKey(other.Name), other.ID)
	}
	if !recreates && !forced && !slices.ContainsFunc(otherPolicies(ctx, call, p), isOldSelf) {
		return
	}
	const exposed = "%s deletes %s before it creates it again. In between, everyone who may read %s sees all of it"
	if forced { // Terraform shows only the errors of this plan
		call.Diagnostics.AddError(report.Explain(failure.Errorf(failure.DataExposed, exposed, "this plan", p.Title(), target).
			WithRemedy(`Every argument changes in place, so drop -replace or replace_triggered_by. To replace it all the same, run "terraform taint" on it, and plan without -replace.`)))
		return
	}
	_, detail := report.Explain(failure.Errorf(failure.DataExposed, exposed, "if this block is tainted, the apply", p.Title(), target).
		WithRemedy(`To keep it in force, run "terraform untaint" on it: every argument changes in place. ` +
			"If the block has create_before_destroy and a new name, nothing is exposed."))
	call.Diagnostics.AddWarning(summaryAbout(failure.DataExposed, p), detail)
}

// planPolicy files a change for the other blocks to see, and warns of each column or table that passes between two of them.
func planPolicy(call lifecycle.Call, before, after datapolicy.Policy) {
	if call.DataPolicies.Plan(before, after); before.ID != "" {
		call.NotePlan()
	}
	for _, s := range call.DataPolicies.NewSuccessions() {
		call.Diagnostics.AddWarning(summaryAbout(failure.DataExposed, s.From), fmt.Sprintf("One block takes %s off %s, and another puts %s on it. "+
			"Terraform may do the first one first. Everyone who may read that data then sees all of it in between.\n\n"+
			"To keep it protected, leave it with the same block, and use moved if that block's address changes. Or put the new policy on it in an apply of its own first.",
			s.From.Title(), s.Target, s.To.Title()))
	}
}

// summaryAbout names the policy, because Terraform shows only the first warning of each summary.
func summaryAbout(kind failure.Kind, p datapolicy.Policy) string {
	return fmt.Sprintf("%s: %.255q", kind, p.Name)
}

// policyWarnings blocks nothing if the catalogs, the other policies or a group cannot be read: it only says less.
func policyWarnings(ctx context.Context, call lifecycle.Call, before, after datapolicy.Policy) []datapolicy.Warning {
	ctx = iomete.ForWarning(ctx)
	around := datapolicy.Surroundings{Before: before, Now: time.Now(), Members: func(group string) []string {
		members, _ := call.Client.GroupMembers(ctx, group)
		return members
	}}
	if names, err := call.Client.Catalogs(ctx); err == nil {
		around.Catalogs = append(slices.Clone(names), iomete.SharedCatalog) // every installation has it, listed or not
	}
	find := func() []datapolicy.Warning {
		if len(after.Allow)+len(after.Rules) > 0 {
			around.Others = otherPolicies(ctx, call, after)
		}
		return after.Warnings(around)
	}
	warnings := find()
	// A block that Terraform has not come to yet may change the other policy, and so make the warning needless.
	for _, w := range warnings {
		if w.Other != nil && call.DataPolicies.IsUntouched(*w.Other) && call.AwaitPlans(ctx, func() bool { return !call.DataPolicies.IsUntouched(*w.Other) }) {
			return find()
		}
	}
	return warnings
}

func otherPolicies(ctx context.Context, call lifecycle.Call, p datapolicy.Policy) []datapolicy.Policy {
	stored, _ := call.Client.DataPolicies(iomete.ForWarning(ctx), p.Kind)
	return call.DataPolicies.Others(p, stored)
}
