package whocan

import (
	"fmt"
	"strings"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/iomete"
)

// sourceNotes says where the answers come from.
func (r *Report) sourceNotes() (notes []string) {
	answered, disagreeing := 0, 0
	for _, p := range r.People {
		if len(p.Disagreements) > 0 || p.Verified != nil && *p.Verified {
			answered, disagreeing = answered+1, disagreeing+min(len(p.Disagreements), 1)
		}
	}
	switch check := "The installation's own check answered for " + english.Count(answered, "person"); {
	case answered == 0:
		notes = []string{"This is computed from the policies, and the data itself was not looked up."}
	case disagreeing > 0:
		notes = []string{fmt.Sprintf("%s, and DISAGREES for %d with what was computed from the policies. Its answer stands. "+
			"It can be 20 seconds behind a change. If it still disagrees then, trust only answers with --verify.", check, disagreeing)}
	case r.settled > 0:
		notes = []string{fmt.Sprintf("%s. For %d it settles what the policies leave open, and it contradicts nothing that they say.", check, r.settled)}
	default:
		notes = []string{check + ", and agrees with what was computed from the policies."}
	}
	if answered > 0 && answered < len(r.People) {
		notes = append(notes, "The answers that are not verified are computed from the policies.")
	}
	if r.options.Verify && r.othersAreUnlisted() {
		notes = append(notes, "The installation was not asked about people whom no rule names. Add --user to ask about one.")
	}
	return notes
}

func (r *Report) othersAreUnlisted() bool {
	return r.others != nil && r.others.Decision == string(datapolicy.Denied) && len(r.others.Reasons) == 0
}

func (r *reading) notes() (notes []string) {
	note := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	const compute = "A query also needs a compute in a domain that has the catalog"
	note(strings.EqualFold(r.catalog(), iomete.SharedCatalog), "%s, and every domain has %s.", compute, iomete.SharedCatalog)
	note(len(r.domains) > 0, "%s: %s.", compute, strings.Join(r.domains, ", "))
	note(r.domains != nil && len(r.domains) == 0, "%s, and no domain has %s.", compute, r.catalog())
	note(len(r.policies.LeftOut) > 0, "The admin role READ_ONLY_ADMIN is enough to read the policies.")

	checked := r.CheckedFor(r.Access)
	note(checked != r.Object, "%s is checked on %s as a whole.", r.Access, checked)
	note(r.Access == datapolicy.Select && r.Table == "", "Masks and row filters are shown only for a table.")
	note(!r.At.IsZero(), "The policies and groups are today's. Only each policy's validity is judged at %s.", r.At.Format(time.RFC3339))

	var nobody []string
	for _, name := range r.question.Users() {
		if user := access.NewActor(access.User, name); r.User == "" && (r.users.Missing[user] || user.ID != name) {
			nobody = append(nobody, fmt.Sprintf("the user %q", name))
		}
	}
	for _, group := range access.Actors(r.groups.Missing) {
		nobody = append(nobody, fmt.Sprintf("the group %q", group.ID))
	}
	note(len(nobody) > 0, "Rules on this data have names that match nobody, and case counts: %s.", strings.Join(nobody, ", "))
	return notes
}
