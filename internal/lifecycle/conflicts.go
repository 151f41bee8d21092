package lifecycle

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/report"
)

// checkAgainstOthers files an intent, and reports its conflicts with the blocks that were planned before it.
func (r *Run) checkAgainstOthers(ctx context.Context, diags *diag.Diagnostics, mine *intent) {
	for _, other := range r.ledger.add(mine) {
		err := cmp.Or(r.conflict(ctx, mine, other), r.conflict(ctx, other, mine))
		if failure.Is(err, failure.WillLapse) {
			report.Warnings(diags, err)
		} else if err != nil {
			diags.AddError(report.Explain(err))
			return // one is enough: a bundle may hold thousands
		}
	}
}

// conflict returns what goes wrong if a does what it intends to b.
func (r *Run) conflict(ctx context.Context, a, b *intent) error {
	switch {
	case b.destroys():
		return nil
	case a.destroys():
		return r.destructionConflict(a, b)
	case a.key == b.key:
		return rivalConflict(a, b)
	case a.object.Exclusive:
		return r.policyConflict(ctx, a, b)
	}
	return nil
}

func (r *Run) destructionConflict(gone, other *intent) error {
	for _, p := range gone.places() {
		// What is created in a place that this plan creates again goes into the new one.
		if slices.Contains(other.containers(), p) && (other.keeps() || !r.ledger.creates(p)) {
			return placeDestroyed(gone, other)
		}
	}
	if gone.recreated {
		return r.recreationConflict(gone, other)
	}
	if gone.key != other.key && !revokesFrom(gone, other) {
		return nil
	}
	if other.creates() {
		return failure.Errorf(failure.WillLapse, "one block destroys %s, and another creates %s, so it is absent in between",
			gone.object.Name, other.nameAfter(gone)).WithRemedy(handOverAdvice(gone, other))
	}
	return failure.Errorf(failure.DestroysKept, "one block destroys %s, and another keeps %s. The apply would take it "+
		"from IOMETE and leave it in the state", gone.object.Name, other.nameAfter(gone)).
		WithRemedy("To have Terraform forget the old block instead of destroying it, " + ForgetAdvice(gone.key.typeName))
}

// recreationConflict fails if an object comes back under a new id while another block keeps the old one.
func (r *Run) recreationConflict(gone, other *intent) error {
	if gone.key != other.key || !other.keeps() || !gone.object.hasIssuedID() {
		return nil
	}
	if !gone.forced { // The block is either tainted or new, and Terraform does not say which.
		return failure.Errorf(failure.Exists, "this block would create %s, which another block keeps", gone.object.Name).
			WithRemedy(`If this block is tainted, run "terraform untaint" on it. ` + ImportAdvice(gone.key.typeName, gone.object.ID))
	}
	if r.ledger.keepers(gone.key) == 1 {
		return nil // that is the same block's first plan
	}
	return failure.Errorf(failure.DestroysKept, "this plan replaces %s, and another block keeps it. That block would be left with "+
		"the old id", gone.object.Name).WithRemedy("Drop -replace or replace_triggered_by. Or, to have Terraform forget the other block, " +
		ForgetAdvice(gone.key.typeName))
}

// nameAfter names i's object in a sentence that has just named first's.
func (i *intent) nameAfter(first *intent) string {
	if i.key == first.key {
		return "it"
	}
	return i.object.Name
}

// revokesFrom reports whether destroying gone takes a permission that other has the same actor hold.
func revokesFrom(gone, other *intent) bool {
	if gone.object.In != other.object.In {
		return false
	}
	single := gone.object.Grants // of the two, one is a policy and the other has one actor
	if gone.object.Exclusive {
		single = other.object.Grants
	}
	for a := range single {
		_, revoked := gone.object.Grants[a]
		wanted, listed := other.object.Grants[a]
		mayBeWanted := !other.settled && (listed || !other.held[a].Empty())
		if revoked && (!wanted.Empty() || mayBeWanted) {
			return true
		}
	}
	return false
}

func handOverAdvice(gone, created *intent) string {
	if gone.key == created.key {
		return "If the block was only renamed, " + moveAdvice(gone.key.typeName)
	}
	return "To hand it over without a lapse, import the new block, and forget the old one. " +
		ImportAdvice(created.key.typeName, created.object.ID) + "\n\nTo forget the old one, " + ForgetAdvice(gone.key.typeName)
}

func placeDestroyed(gone, inside *intent) error {
	if gone.recreated {
		return failure.Errorf(failure.DestroysKept, "this plan replaces %s. That would remove %s too, which another block keeps",
			gone.object.Name, inside.object.Name).WithRemedy(`Drop -replace or replace_triggered_by, or run "terraform untaint". ` +
			"If it must be replaced, first remove the blocks that are in it and apply.")
	}
	return failure.Errorf(failure.DestroysKept, "this plan destroys %s. That would remove %s too, which another block keeps",
		gone.object.Name, inside.object.Name).WithRemedy("If both are to go, remove that block too. " +
		"If the block was only renamed, " + moveAdvice(gone.key.typeName) +
		"\n\nTo have Terraform forget it instead of destroying it, " + ForgetAdvice(gone.key.typeName))
}

// rivalConflict fails if two blocks have one object in the state and plan it differently. They would undo each other at every apply.
func rivalConflict(a, b *intent) error {
	if !a.keeps() || !b.keeps() || a.planned.Equal(b.planned) {
		return nil
	}
	// Grants are compared by meaning, because spellings may differ.
	if a.object.Grants != nil && a.settled && b.settled && maps.EqualFunc(a.object.Grants, b.object.Grants, access.Permissions.Equal) {
		return nil
	}
	return failure.Errorf(failure.Duplicate, "another %s block has %q in its state too, and wants something else", a.key.typeName, a.object.ID).
		WithRemedy("Merge the two. To forget the spare one, " + ForgetAdvice(a.key.typeName))
}
