package lifecycle

import (
	"context"
	"fmt"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

// policyConflict fails if a block that governs a whole bundle and a block with one grant on it would undo each other at every apply.
func (r *Run) policyConflict(ctx context.Context, policy, grant *intent) error {
	if !policy.settled || grant.object.Exclusive || grant.object.ID == "" {
		return nil // it is checked again during the apply
	}
	for a, granted := range grant.object.Grants {
		allowed, listed := policy.object.Grants[a]
		switch {
		case listed && grant.settled && !allowed.Equal(granted):
			return undoEachOther(policy, grant, a, "gives it "+allowed.String())
		case listed, granted.Empty() && grant.settled:
			continue
		}
		if spared, err := r.isSpared(ctx, policy, grant, a); err != nil {
			return fmt.Errorf("cannot tell whether %s would revoke %s: %w", policy.object.Name, grant.object.Name, err)
		} else if !spared {
			return undoEachOther(policy, grant, a, "does not list it, and so revokes all that it holds")
		}
	}
	return nil
}

// isSpared reports whether a policy leaves alone an actor that it does not list, which it does only for the bundle's owner.
func (r *Run) isSpared(ctx context.Context, policy, grant *intent, a access.Actor) (bool, error) {
	if _, revoked := policy.held[a]; revoked {
		return false, nil
	}
	bundle := policy.object.In
	for _, block := range r.ledger.on(providesPlace.towards(bundle)) {
		if block.object.Owner.ID != "" {
			return block.object.Owner == a, nil
		}
	}
	// The refresh of a policy shows every holder but the owner, so an unchanged plan need not ask.
	if r.Client == nil || policy.action == Keep && grant.action == Keep {
		return true, nil
	}
	b, err := r.Bundle(ctx, bundle.ID)
	if failure.Is(err, failure.NotFound) {
		return true, nil
	}
	return b.Owner == a, err
}

func undoEachOther(policy, grant *intent, a access.Actor, whatPolicyDoes string) error {
	argument := "users"
	if a.Type == access.Group {
		argument = "groups"
	}
	granted := grant.object.Grants[a]
	return failure.Errorf(failure.UndoEachOther, "%s (%s) and %s (%s) would undo each other at every apply. The grant gives the actor %s, and the policy %s",
		policy.object.Name, policy.key.typeName, grant.object.Name, grant.key.typeName, granted, whatPolicyDoes).
		WithRemedy(fmt.Sprintf("Let the policy manage it. Give its %s this entry:\n\n  %s = %s\n\nThen, to forget the grant without revoking it, %s",
			argument, QuoteHCL(a.ID), permissionsHCL(granted), ForgetAdvice(grant.key.typeName)))
}

func permissionsHCL(p access.Permissions) string {
	var rows []string
	for _, asset := range p.AssetTypes() {
		var names []string
		for _, name := range p[asset] {
			names = append(names, QuoteHCL(name))
		}
		rows = append(rows, fmt.Sprintf("%s = [%s]", QuoteHCL(asset), strings.Join(names, ", ")))
	}
	return "{ " + strings.Join(rows, ", ") + " }"
}
