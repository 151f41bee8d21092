package doctor

import (
	"slices"
	"strings"
)

// noteLimits says which of the installation's answers limit what a user can do. The provider makes up for all others.
func (d *doctor) noteLimits() {
	is := func(q question, answers ...string) bool {
		return slices.ContainsFunc(answers, func(start string) bool { return strings.HasPrefix(d.answers[q], start) })
	}
	note := func(applies bool, name, limit string) {
		if applies {
			d.say(Note, name, "%s", limit)
		}
	}
	note(is(duplicatePost, "the same actor") && is(putWithoutRow, "changes nothing"), "adding an asset type",
		"an actor that holds one cannot get another, unless it is first removed from the bundle")
	note(is(emptyPut, "changes nothing"), "removing an asset type", "the actor's other permissions on the bundle lapse for a moment")
	note(is(grantPut, "changes nothing", "replaces all"), "changing a grant", "the actor's permissions on the bundle can lapse for a moment")
	note(is(actorRoute, "404 for a missing user"), "deleted users", "the permissions that they still hold cannot be read, though they can be revoked")
	note(is(namespacesV3, absences...), "data planes", `there are none before IOMETE 4.0, so namespaces work only on "default"`)
	note(is(accessCheck, absences...), "who-can --verify", "the installation's own access check does not answer. It needs IOMETE 4.0.2, and a table that exists")
}

// absences are the answers that say that a route is missing.
var absences = []string{"404", "405", "a web page"}
