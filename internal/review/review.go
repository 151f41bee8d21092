// Package review answers who may do what on an installation, and why. It only reads.
package review

import (
	"context"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/statefile"
)

// StandingNote says what no token can show. It is part of every review.
const StandingNote = "No token can show roles on resource groups (IOMETE 4.0.2), parent groups that the server does not list, " +
	"or an installation's own admin who lists no role, so people may be able to do more than this. " +
	"Admins and data access policies add no rows, and the policies are not evaluated."

// Options narrows a review. The zero value covers the whole installation.
type Options struct {
	Domains          []string
	User, Permission string
	State            *statefile.State // if set, each row says whether Terraform manages it
	AccessOnly       bool             // skips the admins and the data access policies
	Progress         func(Progress)   // optional, and never called concurrently
}

// Progress is how much has been read. A total is zero until it is known.
type Progress struct{ DomainsDone, Domains, UsersDone, Users int }

// Report is a review. Every list in it has a stable order.
type Report struct {
	Admins       []Admin
	DataPolicies []DataPolicy
	Findings     []Finding
	LeftOut      []LeftOut
	Notes        []string

	// HiddenNamespaces is a warning that is also among the notes. It is nil unless the server may have hidden namespaces.
	HiddenNamespaces error

	withState bool
	sources   map[access.Actor][]source
	actorsOf  map[string][]access.Actor // a username → the user and the groups that give access
}

// Admin is a user with admin roles.
type Admin struct {
	User  string   `json:"user"`
	Roles []string `json:"roles"`
}

// DataPolicy names a data access policy.
type DataPolicy struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

// LeftOut is something that could not be read.
type LeftOut struct {
	Domain *string `json:"domain"`
	What   string  `json:"what"`
	Why    string  `json:"why"`
}

// String words what is left out as whole sentences.
func (l LeftOut) String() string {
	if l.Domain == nil {
		return "Left out: " + l.What + ". " + l.Why
	}
	return "Left out of " + *l.Domain + ": " + l.What + ". " + l.Why
}

// reviewer holds one review while it is being made.
type reviewer struct {
	Options
	client *iomete.Client
	groups []string // those of Options.User
}

// Run reviews an installation. What cannot be read is in LeftOut. An error means that there is no answer at all.
func Run(ctx context.Context, c *iomete.Client, opts Options) (*Report, error) {
	opts.User = access.NewActor(access.User, opts.User).ID
	r := &reviewer{Options: opts, client: c}
	inst, err := inventory.Read(ctx, c, r.request())
	if err != nil {
		return nil, err
	}
	people := inst.People
	if people.Missing[access.NewActor(access.User, r.User)] {
		return nil, failure.Errorf(failure.NotFound, "there is no user %q", r.User).
			WithRemedy("Give a username, not an e-mail address or a group. A review of everyone finds what a deleted user left behind.")
	}
	r.groups = people.GroupsByUser()[r.User]
	if err = r.checkOptions(ctx, inst); err != nil {
		return nil, err
	}
	var admins []Admin
	for _, name := range slices.Sorted(maps.Keys(people.Users)) {
		if roles := people.Users[name].AdminRoles; len(roles) > 0 {
			admins = append(admins, Admin{User: name, Roles: roles})
		}
	}

	report := &Report{Admins: admins, Notes: []string{StandingNote}, HiddenNamespaces: inst.HiddenNamespaces, withState: opts.State != nil}
	if inst.HiddenNamespaces != nil {
		report.Notes = append(report.Notes, failure.Sentence(inst.HiddenNamespaces))
	}
	for _, p := range inst.DataPolicies {
		if r.User == "" || p.Concerns(r.User, r.groups) {
			report.DataPolicies = append(report.DataPolicies, DataPolicy{ID: p.ID, Name: p.Name})
		}
	}
	for _, gap := range slices.Concat(inst.AllLeftOut(), hiddenGrants(inst, people)) {
		report.LeftOut = append(report.LeftOut, LeftOut{Domain: orNull(gap.Domain), What: gap.What, Why: failure.Sentence(gap.Why)})
	}
	report.Findings = r.findings(inst, people)
	r.indexRows(report, inst, people)
	return report, nil
}

func (r *reviewer) request() inventory.Request {
	request := inventory.Request{
		Domains: r.Domains, User: r.User, Bundles: true, Grants: true, People: true, SurviveFaults: true,
		Members: r.User == "" || r.State != nil, DataPolicies: !r.AccessOnly, AdminRoles: !r.AccessOnly,
	}
	if r.Progress != nil {
		var p Progress
		request.Progress = func(done, total int) { p.DomainsDone, p.Domains = done, total; r.Progress(p) }
		request.UserProgress = func(done, total int) { p.UsersDone, p.Users = done, total; r.Progress(p) }
	}
	return request
}

func (r *reviewer) checkOptions(ctx context.Context, inst inventory.Installation) error {
	if err := r.State.CheckInstallation(ctx, r.client, inst); err != nil {
		return err
	}
	return r.checkPermission(ctx, inst)
}

// concerns reports whether the user filter lets an actor through.
func (r *reviewer) concerns(a access.Actor) bool { return r.User == "" || a.Includes(r.User, r.groups) }

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

func join(names []string) string { return strings.Join(names, ", ") }
