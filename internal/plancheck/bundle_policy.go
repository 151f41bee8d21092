package plancheck

import (
	"fmt"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

// keptAndCreated fails a second policy for a bundle. Any other object is in the way of its second block,
// but a policy that lists nobody leaves no trace on the server, and so the apply might not notice.
func (*Index) keptAndCreated(kept, created *Change, _ subject) *Conflict {
	if !kept.Settled || !created.Settled || sameGrants(kept, created) {
		return nil
	}
	return refuse(failure.Duplicate, "Move the entries of the new block into the one that is in the state, and remove the new block.",
		"one block has %s in its state, and a new block wants something else for it. They would undo each other at every apply", kept.After.Name)
}

// policyAndGrant compares a block that manages every grant on a bundle with a block that manages one of them.
func (x *Index) policyAndGrant(policy, grant *Change, _ subject) *Conflict {
	for a := range grant.object().Grants { // there is one
		switch {
		case policy.destroys() && grant.destroys():
		case policy.destroys():
			return revokedAndWanted(policy, grant, a)
		case grant.destroys():
			return revokedAndWanted(grant, policy, a)
		case policy.Settled && grant.After.ID != "": // or else it is checked again during the apply
			return x.disagreement(policy, grant, a)
		}
	}
	return nil
}

// revokedAndWanted fails if destroying one block takes a permission that the other has the same actor hold.
func revokedAndWanted(gone, other *Change, a access.Actor) *Conflict {
	_, revoked := gone.Before.Grants[a]
	wanted, listed := other.After.Grants[a]
	mayBeWanted := !other.Settled && (listed || other.keeps() && !other.Before.Grants[a].Empty())
	switch {
	case !revoked || wanted.Empty() && !mayBeWanted:
		return nil
	case other.keeps():
		return destroysKept(gone, other.After.Name)
	}
	return refuse(failure.DestroysCreated, "To hand it over, import the new block, and forget the old one. "+
		ImportAdvice(other.Type, other.After.ID)+"\n\nTo forget the old one, "+ForgetAdvice(gone.Type),
		"one block destroys %s, and another creates %s. Terraform does not order the two, so the apply could end with neither",
		gone.Before.Name, other.After.Name)
}

// disagreement fails if the two blocks would undo each other at every apply.
func (x *Index) disagreement(policy, grant *Change, a access.Actor) *Conflict {
	granted := grant.After.Grants[a]
	allowed, listed := policy.After.Grants[a]
	switch {
	case listed && grant.Settled && !allowed.Equal(granted):
		return undoEachOther(policy, grant, a, "gives it "+allowed.String())
	case listed, granted.Empty() && grant.Settled:
		return nil
	}
	// A bundle policy leaves alone an actor that it does not list only if that is the bundle's owner.
	conflict := undoEachOther(policy, grant, a, "does not list it, and so revokes all that it holds")
	if policy.keeps() {
		if _, revoked := policy.Before.Grants[a]; revoked {
			return conflict
		}
	}
	bundle := policy.After.Parent
	for _, block := range x.providers[bundle] {
		if owner := block.After.Owner; owner == a {
			return nil
		} else if owner.ID != "" {
			return conflict
		}
	}
	if policy.Unchanged && grant.Unchanged {
		return nil // the refresh of a bundle policy shows every holder but the owner
	}
	conflict.UnlessOwner, conflict.Bundle = a, bundle.ID
	return conflict
}

func undoEachOther(policy, grant *Change, a access.Actor, whatPolicyDoes string) *Conflict {
	argument := "users"
	if a.Type == access.Group {
		argument = "groups"
	}
	granted := grant.After.Grants[a]
	remedy := fmt.Sprintf("Let the bundle policy manage it. Give its %s this entry:\n\n  %s = %s\n\nThen, to forget the grant without revoking it, %s",
		argument, QuoteHCL(a.ID), permissionsHCL(granted), ForgetAdvice(grant.Type))
	return refuse(failure.UndoEachOther, remedy, "%s (%s) and %s (%s) would undo each other at every apply. The grant gives the actor %s, and the policy %s",
		policy.After.Name, policy.Type, grant.After.Name, grant.Type, granted, whatPolicyDoes)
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
