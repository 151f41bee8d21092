package plancheck

import (
	"fmt"
	"maps"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

// rule compares a change that plays the first part towards a subject with each that plays the second.
type rule struct {
	first, second func(*Change) []subject
	check         func(x *Index, first, second *Change, about subject) *Conflict
}

const (
	parentDestroyed = iota
	destroyedAndKept
	keptTwice
	keptAndCreated
	keyPassesOn
	policyAndGrant
	groupStillNamed
)

var rules = [...]rule{
	parentDestroyed:  {(*Change).destroyedParents, (*Change).neededParents, (*Index).parentDestroyed},
	destroyedAndKept: {(*Change).destroyedID, (*Change).keptID, (*Index).destroyedAndKept},
	keptTwice:        {(*Change).keptID, (*Change).keptID, (*Index).keptTwice},
	keptAndCreated:   {(*Change).keptID, (*Change).newBundlePolicy, (*Index).keptAndCreated},
	keyPassesOn:      {(*Change).freedKey, (*Change).takenKey, (*Index).keyPassesOn},
	policyAndGrant:   {(*Change).bundleOfPolicy, (*Change).bundleOfGrant, (*Index).policyAndGrant},
	groupStillNamed:  {(*Change).destroyedParents, (*Change).namedGroups, (*Index).groupStillNamed},
}

func refuse(kind failure.Kind, remedy, format string, args ...any) *Conflict {
	return &Conflict{Err: failure.Errorf(kind, format, args...).WithRemedy(remedy)}
}

func (x *Index) parentDestroyed(gone, child *Change, parent subject) *Conflict {
	const replaceAll = `To replace it with all that is in it, run "terraform taint" on each of those resources, and plan without -replace: ` +
		"Terraform does not tell a provider in time that -replace names a block."
	switch {
	case child.creates() && x.creates(ParentKind(parent.kind).Named(parent.id)):
		return nil // it goes into the new one
	case gone.Forced:
		return refuse(failure.DestroysKept, "To keep it, drop -replace or replace_triggered_by. "+replaceAll,
			"this plan replaces %s. That would remove %s too, which another block keeps", gone.Before.Name, child.After.Name)
	case gone.implied: // The block is either tainted or new, and Terraform does not say which.
		return refuse(failure.DestroysKept, `If this block is new, remove it. If it is tainted, run "terraform untaint" on it. `+replaceAll,
			"this block would create %s, which is in the state already. Replacing that would remove %s too, which another block keeps",
			gone.Before.Name, child.After.Name)
	}
	return refuse(failure.DestroysKept, "If both are to go, remove that block too. If the block was only renamed, "+moveAdvice(gone.Type)+
		"\n\nTo have Terraform forget it instead of destroying it, "+ForgetAdvice(gone.Type),
		"this plan destroys %s. That would remove %s too, which another block keeps", gone.Before.Name, child.After.Name)
}

func (x *Index) destroyedAndKept(gone, kept *Change, object subject) *Conflict {
	switch {
	case !gone.implied:
		return destroysKept(gone, "it")
	case !gone.Before.hasIssuedID():
		return nil // it comes back under the id that the other block has
	case !gone.Forced && kept.renames():
		return nil // the new block takes the name that this one frees
	case !gone.Forced: // The block is either tainted or new, and Terraform does not say which.
		return refuse(failure.Exists, `If this block is tainted, run "terraform untaint" on it. `+ImportAdvice(gone.Type, gone.Before.ID),
			"this block would create %s, which another block keeps", gone.Before.Name)
	}
	if keepers := x.changes[role{rule: destroyedAndKept, subject: object}]; len(keepers) == 1 && keepers[0] == kept {
		return nil // that is the same block's first plan
	}
	return refuse(failure.DestroysKept, "Drop -replace or replace_triggered_by. Or, to have Terraform forget the other block, "+ForgetAdvice(gone.Type),
		"this plan replaces %s, and another block keeps it. That block would be left with the old id", gone.Before.Name)
}

func destroysKept(gone *Change, kept string) *Conflict {
	return refuse(failure.DestroysKept, "To have Terraform forget the old block instead of destroying it, "+ForgetAdvice(gone.Type),
		"one block destroys %s, and another keeps %s. The apply would take it from IOMETE and leave it in the state", gone.Before.Name, kept)
}

// keptTwice fails if two blocks have one object in the state and plan it differently. They would undo each other at every apply.
func (*Index) keptTwice(a, b *Change, _ subject) *Conflict {
	if a.After.Grants != nil && a.Settled && b.Settled && sameGrants(a, b) || a.Planned.Equal(b.Planned) {
		return nil
	}
	return refuse(failure.Duplicate, "Merge the two. To forget the spare one, "+ForgetAdvice(a.Type),
		"another %s block has %q in its state too, and wants something else", a.Type, a.After.ID)
}

// sameGrants compares by meaning, because spellings may differ.
func sameGrants(a, b *Change) bool {
	return maps.EqualFunc(a.After.Grants, b.After.Grants, access.Permissions.Equal)
}

// keyPassesOn looks at an object, or a data policy's name, that goes from one block to another. Terraform does not order the two.
func (x *Index) keyPassesOn(from, to *Change, _ subject) *Conflict {
	switch {
	case from.renames() || to.renames():
		return namePassesOn(from, to)
	case !from.Replacement && !to.Replacement:
		return refuse(failure.DestroysCreated, "If the block was renamed, or moved into a module or to for_each, "+moveAdvice(from.Type),
			"one block destroys %s, and another creates it. Terraform does not order the two, so the apply could end without it", from.Before.Name)
	case !to.Replacement:
		x.handOvers = append(x.handOvers, HandOver{Type: from.Type.Name, Key: from.Before.Key, ID: from.Before.ID})
	}
	// Shifted count indexes look like this. The apply lets each creation follow the deletion that makes way for it.
	lapse := refuse(failure.WillLapse, "If count indexes have shifted, use for_each, and for each instance "+moveAdvice(from.Type),
		"one block destroys %s, and another creates it, so it is absent in between", from.Before.Name)
	lapse.Warning = true
	return lapse
}

// namePassesOn fails if rules go with the name, because they would be on the server under neither block for a while.
func namePassesOn(from, to *Change) *Conflict {
	remedy := "If count indexes have shifted, use for_each, and for each instance " + moveAdvice(from.Type) +
		"\n\nOtherwise make the change in two applies: first give up the name, and then take it."
	switch {
	case !from.OnlyRenamed && !to.OnlyRenamed:
		return refuse(failure.NamePassesOn, remedy, "one block changes or destroys %s, and another takes its name. Terraform does not order "+
			"the two, so what that policy denies, allows or hides could be missing during the apply, and after it if it fails", from.Before.Name)
	case from.renames() && to.renames() && from.After.Key == to.Before.Key:
		return refuse(failure.NamePassesOn, remedy, "%s and %s swap their names, and neither can go first", from.Before.Name, to.Before.Name)
	}
	return nil
}

func (x *Index) groupStillNamed(gone, naming *Change, group subject) *Conflict {
	if x.creates(Group.Named(group.id)) {
		return nil
	}
	return &Conflict{
		Warning: true, About: naming.After.Name,
		Err: failure.Errorf(failure.GroupStillNamed, "this plan destroys or renames %s, which %s still names. That will stop applying to the group's "+
			"members, even if it denies them something, and will apply to the next group of that name", gone.Before.Name, naming.After.Name).
			WithRemedy(fmt.Sprintf("Take %q out of that %s block. If the group is only renamed, refer to its resource there, as in iomete_group.NAME.name.",
				group.id, naming.Type)),
	}
}
