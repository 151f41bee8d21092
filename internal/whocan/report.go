package whocan

import (
	"context"
	"slices"
	"strings"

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
	settled      int      // how many verified answers the policies left in doubt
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
	people := r.people()
	listed := people[:0]
	report.People = slices.Grow(report.People, len(people))
	for _, person := range people {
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
