package impact

import (
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

const partialNote = "The plan is partial, as one made with -target is. This shows what its apply does, and not all that the configuration would."

// managersNote stands in for a request for each person who loses something.
const managersNote = "Anyone with the admin role " + iomete.AdminRole + " can still do all that an owner can."

// mostNamed keeps a note short.
const mostNamed = 5

// notes says what a reader might otherwise take the changes to mean.
func (c *comparison) notes() (notes []string) {
	add := func(names []string, format string) {
		if len(names) > 0 {
			notes = append(notes, fmt.Sprintf(format, english.SomeOf(names, mostNamed)))
		}
	}
	var synced, empty, missing, forgotten []string
	for _, name := range c.affectedOf(access.Group) {
		group := access.NewActor(access.Group, name)
		switch members, isComplete := c.after.UsersOf(group); {
		case c.before.Groups[name].MayHaveSubGroups():
			synced = append(synced, name)
		case !c.isGivenSomething(group):
		case c.after.Missing[group]:
			missing = append(missing, name)
		case isComplete && len(members) == 0:
			empty = append(empty, name)
		}
	}
	for _, b := range c.plan.Blocks {
		if b.Forgets {
			forgotten = append(forgotten, b.Address)
		}
	}
	if c.plan.IsPartial {
		notes = append(notes, partialNote)
	}
	add(synced, "What changes for an LDAP group also changes for the people in its sub-groups, whom IOMETE does not list: %s.")
	add(empty, "The plan names a group without members, and what that holds goes to whoever joins it: %s.")
	add(missing, "The plan names a group that does not exist, and what that holds goes to the next group of that name: %s.")
	add(forgotten, "Terraform forgets a block without deleting its object, so that access stays: %s.")
	if c.live.HiddenNamespaces != nil {
		notes = append(notes, failure.Sentence(c.live.HiddenNamespaces))
	}
	return notes
}

// isGivenSomething reports whether a block that the plan creates or updates names the actor.
func (c *comparison) isGivenSomething(a access.Actor) bool {
	for _, b := range c.blocks {
		if v := b.After; v != nil && (v.Actor == a || !v.Grants[a].Empty() || namesGroup(v.Policy.Allow, a.ID)) {
			return true
		}
	}
	return false
}

func namesGroup(rules []datapolicy.Rule, name string) bool {
	return slices.ContainsFunc(rules, func(r datapolicy.Rule) bool { return slices.Contains(r.Groups, name) })
}
