package impact

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/statefile"
)

// comparison turns the difference between two inventories into the changes of a report.
type comparison struct {
	*reading
	before inventory.Installation
	after  *overlay

	missing  map[string]bool   // the users who do not exist
	standIns map[string]string // for each person who stands for the unlisted people of a group, why there may be any
}

func (r *reading) compare() (changes effective.Changes, notes []string) {
	c := &comparison{reading: r, before: r.live.Clone(), missing: map[string]bool{}, standIns: map[string]string{}}
	c.addPossiblePeople()
	c.after = lay(r.blocks, c.before)

	var found effective.Changes
	var guesses guesses
	notes = effective.EachChange(r.snapshot(c.before), r.snapshot(c.after.Installation), func(change effective.Change, causes []effective.Object) {
		for _, cause := range causes {
			change.Addresses = append(change.Addresses, c.after.causes[cause]...)
		}
		if change.Addresses = sortedSet(change.Addresses); c.qualify(&change) {
			found.Add(change)
			guesses.note(change)
		}
	})
	for _, change := range guesses.forSilentBlocks(r.blocks, c.after.absent) {
		found.Add(change)
		guesses.note(change)
	}
	if found.Any(effective.Effect.IsLossOnABundle) {
		notes = append(notes, managersNote)
	}
	return c.finish(found, guesses), slices.Concat(c.notes(), notes)
}

// addPossiblePeople adds those who may come to have access, although the server does not list them.
func (c *comparison) addPossiblePeople() {
	if slices.ContainsFunc(c.blocks, func(b *statefile.Block) bool { return b.After != nil && len(b.After.Unknown) > 0 }) {
		c.before.UpdateUser(access.Unknown, func(u *inventory.User) { u.GroupsRead = true })
	}
	for a := range c.affected {
		group, why := c.before.Groups[a.ID], ""
		switch {
		case a.Type == access.User && c.before.Missing[a]:
			c.missing[a.ID] = true
			c.before.UpdateUser(a.ID, func(u *inventory.User) { u.GroupsRead = true })
		case a.Type == access.User || c.before.Missing[a]:
		case !group.MembersRead:
			why = "the group's members could not be read"
		case group.MayHaveSubGroups():
			why = "the group may have sub-groups in LDAP"
		}
		if name := effective.OthersIn(a.ID); why != "" {
			c.standIns[name] = why
			c.before.AddGroupMember(a.ID, name)
			c.before.UpdateUser(name, func(u *inventory.User) { u.GroupsRead = true })
		}
	}
}

// qualify marks what a change is uncertain about, and reports whether it is a change at all.
func (c *comparison) qualify(change *effective.Change) bool {
	switch {
	case c.missing[change.User] && change.Direction != effective.Gain:
		return false
	case c.missing[change.User]:
		change.Doubt("there is no such user yet")
	case c.standIns[change.User] != "":
		change.Doubt(c.standIns[change.User])
	case change.Kind == effective.AdminRole && change.Direction == effective.Loss:
		change.Doubt("IOMETE does not show whether the user also has the role directly")
	case hasUnknown(change.User, change.What, change.On, change.Why):
		change.Certain = false
	}
	return true
}

// finish does what needs all changes to be known, and then redacts them.
func (c *comparison) finish(found effective.Changes, guesses guesses) (changes effective.Changes) {
	withoutReason := func(e effective.Effect) effective.Effect {
		e.Certain, e.Why = false, ""
		return e
	}
	told := map[effective.Effect]bool{}
	for change := range found.All() {
		if len(c.standIns) > 0 && c.standIns[change.User] == "" {
			told[withoutReason(change.Effect)] = true
		}
	}
	redactor := redactor{Sensitive: c.plan.Sensitive, users: map[string]string{}, texts: map[string]string{}}
	for change := range found.All() {
		if c.standIns[change.User] != "" && told[withoutReason(change.Effect)] {
			continue // a note says that there may be more people
		}
		if change.Direction == effective.Loss && guesses.mayGiveBack(change) {
			change.Doubt("a value that is known only after apply may give it back")
		}
		changes.Add(redactor.change(change))
	}
	return changes
}

type redactor struct {
	statefile.Sensitive
	users, texts map[string]string
}

func (r redactor) change(c effective.Change) effective.Change {
	c.What, c.On, c.Why, c.Addresses = r.text(c.What), r.text(c.On), r.text(c.Why), slices.Clone(c.Addresses)
	for i, address := range c.Addresses {
		c.Addresses[i] = r.text(address)
	}
	if name := r.text(c.User); name != c.User {
		if r.users[c.User] == "" { // with a number, so that two people do not count as one
			r.users[c.User] = strings.Replace(name, statefile.Redacted, fmt.Sprintf("(sensitive name %d)", len(r.users)+1), 1)
		}
		c.User = r.users[c.User]
	}
	return c
}

func (r redactor) text(text string) string {
	if _, isDone := r.texts[text]; !isDone {
		r.texts[text] = r.Redact(text)
	}
	return r.texts[text]
}
