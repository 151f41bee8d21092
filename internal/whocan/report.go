package whocan

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

// Report is the answer.
type Report struct {
	People  []Person // in the order of their names
	Notes   []string
	LeftOut []inventory.LeftOut

	options      Options
	host, caller string
	domains      []string // that have the catalog; nil if they are not known, or if all have it
	others       *Person  // the answer for someone whom no rule names, unless only one user was asked about
}

// Person is the answer for one person.
type Person struct {
	User      string     `json:"user" tfsdk:"user"`
	Decision  string     `json:"decision" tfsdk:"decision"`
	Part      *string    `json:"part" tfsdk:"part"` // what is certainly allowed, if that is some of the object and not all
	Reasons   []Reason   `json:"reasons" tfsdk:"reasons"`
	Masks     []Mask     `json:"masks" tfsdk:"masks"`
	RowFilter *RowFilter `json:"row_filter" tfsdk:"row_filter"`
	Doubts    []string   `json:"doubts" tfsdk:"doubts"`

	// Verified is whether the answer is the installation's own. It is nil unless that was asked for.
	Verified      *bool    `json:"verified,omitempty" tfsdk:"-"`
	Disagreements []string `json:"disagreements,omitempty" tfsdk:"-"`
}

// Reason is a rule that decides, or that may.
type Reason struct {
	PolicyID string  `json:"policy_id" tfsdk:"policy_id"`
	Policy   string  `json:"policy"    tfsdk:"policy"`
	Effect   string  `json:"effect"    tfsdk:"effect"`
	Via      string  `json:"via"       tfsdk:"via"`
	Group    *string `json:"group"     tfsdk:"group"`
}

// Mask is what a person sees in place of a column's values.
type Mask struct {
	Column string `json:"column" tfsdk:"column"`
	Mask   string `json:"mask"   tfsdk:"mask"`
	Policy string `json:"policy" tfsdk:"policy"`
}

// RowFilter is the rows that a person sees.
type RowFilter struct {
	Filter string `json:"filter" tfsdk:"filter"`
	Policy string `json:"policy" tfsdk:"policy"`
}

// Run answers a question. What cannot be read is in LeftOut. An error means that there is no answer at all.
func Run(ctx context.Context, c *iomete.Client, opts Options) (*Report, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	opts.Access, opts.User = strings.ToUpper(opts.Access), access.NewActor(access.User, opts.User).ID
	r := &reading{Options: opts, client: c}
	if err := r.read(ctx); err != nil {
		return nil, err
	}
	report := &Report{
		options: opts, host: c.Address(), caller: r.caller, domains: r.domains,
		LeftOut: slices.Concat(r.policies.LeftOut, r.origins.LeftOut, r.groups.LeftOut, r.users.LeftOut, r.rest.LeftOut),
	}
	var listed []datapolicy.Person
	for _, person := range r.people() {
		if answer := r.question.Answer(person); opts.User != "" || isListed(answer) {
			listed, report.People = append(listed, person), append(report.People, newPerson(person.Name, answer))
		}
	}
	if opts.User == "" {
		report.others = new(newPerson("", r.question.Answer(datapolicy.Person{PossibleGroups: r.possibleGroups()})))
	}
	if opts.Verify {
		if err := report.verify(ctx, c, r.question, listed); err != nil {
			return nil, err
		}
	}
	report.Notes = slices.Concat(report.sourceNotes(), r.notes())
	return report, nil
}

// newPerson leaves out the masks and filters that hide nothing: those that show everything, and those on what the person may not read.
func newPerson(name string, a datapolicy.Answer) Person {
	p := Person{User: name, Decision: string(a.Decision), Reasons: []Reason{}, Masks: []Mask{}, Doubts: append([]string{}, a.Doubts...)}
	if a.Part != "" {
		p.Part = &a.Part
	}
	for _, r := range a.Reasons {
		p.Reasons = append(p.Reasons, newReason(r.Policy.ID, r.Policy.Name, r.Effect, r.Via))
	}
	hides := func(l *datapolicy.Limit) bool {
		if l == nil || l.Value == "" || l.Unreadable {
			return false
		}
		p.Doubts = append(p.Doubts, l.Doubts...)
		return true
	}
	for _, mask := range a.Masks {
		if hides(&mask) {
			p.Masks = append(p.Masks, Mask{Column: mask.Column, Mask: mask.Value, Policy: policyNames(mask.Policies)})
		}
	}
	if hides(a.RowFilter) {
		p.RowFilter = &RowFilter{Filter: a.RowFilter.Value, Policy: policyNames(a.RowFilter.Policies)}
	}
	slices.Sort(p.Doubts)
	p.Doubts = slices.Compact(p.Doubts)
	return p
}

func newReason(policyID, policy string, effect datapolicy.Effect, via datapolicy.Via) Reason {
	r := Reason{PolicyID: policyID, Policy: policy, Effect: string(effect), Via: via.String()}
	if via.Kind == datapolicy.ViaGroup {
		r.Group = &via.Name
	}
	return r
}

func policyNames(policies []*datapolicy.Policy) string {
	var names []string
	for _, p := range policies {
		names = append(names, p.Name)
	}
	return strings.Join(names, " or ")
}

// sourceNotes says where the answers come from.
func (r *Report) sourceNotes() []string {
	verified, disagreeing := 0, 0
	for _, p := range r.People {
		if p.Verified != nil && *p.Verified {
			verified, disagreeing = verified+1, disagreeing+min(len(p.Disagreements), 1)
		}
	}
	if verified == 0 {
		return []string{"This is computed from the policies, and the data itself was not looked up."}
	}
	note := fmt.Sprintf("The installation's own check answered for %s, and agrees with what was computed from the policies.", countOfPeople(verified))
	if disagreeing > 0 {
		note = fmt.Sprintf("The installation's own check answered for %s, and DISAGREES for %d with what was computed from the policies. "+
			"Its answer stands. It can be 20 seconds behind a change. If it still disagrees then, trust only answers with --verify.", countOfPeople(verified), disagreeing)
	}
	if verified < len(r.People) {
		return []string{note, "The answers that are not verified are computed from the policies."}
	}
	return []string{note}
}

func countOfPeople(count int) string {
	if count == 1 {
		return "1 person"
	}
	return fmt.Sprint(count, " people")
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
