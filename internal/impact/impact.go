// Package impact tells what a Terraform plan does to each person. It reads the part of an
// installation that the plan bears on, lays the plan over it, and compares the two. It only reads.
package impact

import (
	"context"
	"reflect"
	"slices"
	"time"

	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/statefile"
)

// Options is what Run needs beside the plan.
type Options struct {
	Version  string
	Now      time.Time             // when the validity of data policies is judged
	Progress func(done, total int) // counts domains; optional
}

// Report is the impact of a plan. It holds no value that the plan marks as sensitive.
type Report struct {
	About   About
	Changes effective.Changes
	LeftOut []inventory.LeftOutEntry // changes may be missing if there are any
	Notes   []string
}

// About says where a report was made, and of what.
type About struct {
	Host        string `json:"host"`
	User        string `json:"user"`
	Version     string `json:"version"`
	PartialPlan bool   `json:"partial_plan"`
}

// Run works out the impact of a plan. What cannot be read is in LeftOut. An error means that there is no answer at all.
func Run(ctx context.Context, c *iomete.Client, plan *statefile.Plan, opts Options) (*Report, error) {
	report, err := run(ctx, c, plan, opts)
	if err != nil {
		return nil, failure.Errorf(failure.KindOf(err), "%s", plan.Sensitive.Redact(err.Error())).WithRemedy(plan.Sensitive.Redact(failure.Remedy(err)))
	}
	return report, nil
}

func run(ctx context.Context, c *iomete.Client, plan *statefile.Plan, opts Options) (*Report, error) {
	r := &reading{client: c, plan: plan, opts: opts, blocks: slices.DeleteFunc(slices.Clone(plan.Blocks), leavesAccessAlone)}
	user, err := c.Username(ctx)
	if err != nil {
		return nil, err
	}
	for _, step := range []func(context.Context) error{r.checkInstallation, r.readObjects, r.checkObjects, r.readPeople, r.readGrants} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	redact := plan.Sensitive.Redact
	report := &Report{About: About{Host: redact(c.Address()), User: redact(user), Version: opts.Version, PartialPlan: plan.IsPartial}}
	var notes []string
	report.Changes, notes = r.compare()
	for _, note := range notes {
		report.Notes = append(report.Notes, redact(note))
	}
	for _, l := range r.live.AllLeftOut() {
		l.Domain = redact(l.Domain)
		entry := l.Entry()
		entry.What, entry.Why = redact(entry.What), redact(entry.Why)
		report.LeftOut = append(report.LeftOut, entry)
	}
	return report, nil
}

// leavesAccessAlone is true of a move, an import, a block that is forgotten, and an update of a description or the like.
func leavesAccessAlone(b *statefile.Block) bool {
	if !b.Updates {
		return !b.Writes()
	}
	before, after := *b.Before, *b.After
	before.Installation, after.Installation = "", ""
	return reflect.DeepEqual(before, after)
}

// valuesOf returns the values that a block has before and after, where it has any.
func valuesOf(b *statefile.Block) []*statefile.Values {
	return slices.DeleteFunc([]*statefile.Values{b.Before, b.After}, func(v *statefile.Values) bool { return v == nil })
}
