// Package doctor checks whether an installation fits the provider, and finds out how it answers the open questions about the API.
package doctor

import (
	"context"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

// Options says what to do beyond reading.
type Options struct {
	// WriteDomain is the domain in which to try writes on a scratch bundle. If it is empty, nothing is written.
	WriteDomain string
	// BeforeWriting is told the scratch bundle's name before it is created. It may be nil.
	BeforeWriting func(bundleName string)
}

type doctor struct {
	client  *iomete.Client
	traffic traffic
	report  Report
	answers map[question]string

	username string
	flagOn   bool
	roles    []string
	domains  []string
	bundles  []iomete.Bundle // those that the reads came across
	apis     descriptions
}

// Run makes the checks in order. If ctx is cancelled, it cleans up and reports what it has.
func Run(ctx context.Context, config rest.Config, opts Options) Report {
	config.MaxRetries = 1 // a person is waiting
	d := &doctor{report: Report{Version: config.Version}, answers: map[question]string{}}
	ctx = rest.WithObserver(ctx, d.traffic.record)

	blocker := d.connect(ctx, config)
	if d.client != nil {
		defer d.client.Close()
	}
	if blocker != "" {
		d.skipAllAfter(blocker, opts)
	} else {
		d.examine(ctx, opts)
		d.report.Answers = d.listAnswers(opts)
	}
	d.describeReplies()
	return d.report
}

func (d *doctor) examine(ctx context.Context, opts Options) {
	for _, stage := range []func(context.Context){
		d.checkFlag, d.checkResourceGroups, d.checkRole, d.checkReads,
		d.checkNamespaceReads, d.checkGroupReads, d.checkCatalogReads, d.checkDataPolicies, d.askByReading,
	} {
		d.unlessInterrupted(ctx, stage)
	}
	if opts.WriteDomain != "" && ctx.Err() == nil {
		d.tryWrites(ctx, opts)
	}
	d.answerFromTraffic()
	d.noteLimits()
	d.unlessInterrupted(ctx, d.checkOpenAPI) // last, so that it knows which routes have just worked
	if ctx.Err() != nil {
		d.say(Failed, "interrupted", "not every check was made. Run doctor again.")
	}
}

// unlessInterrupted drops the checks of a stage that was cut short, since their failures say nothing about the installation.
func (d *doctor) unlessInterrupted(ctx context.Context, stage func(context.Context)) {
	before := len(d.report.Checks)
	if ctx.Err() == nil {
		stage(ctx)
	}
	if ctx.Err() != nil {
		d.report.Checks = d.report.Checks[:before]
	}
}

func (d *doctor) skipAllAfter(blocker string, opts Options) {
	steps := []string{"address", "TLS", "token", "flag", "admin role", "reads", "OpenAPI"}
	if opts.WriteDomain != "" {
		steps = append(steps, "writes")
	}
	for _, name := range steps[slices.Index(steps, blocker)+1:] {
		d.say(Unchecked, name, "the %s check failed", blocker)
	}
}

func (d *doctor) add(c Check) { d.report.Checks = append(d.report.Checks, c) }

// say adds a check. Its words go into the JSON, so args must hold no value from the installation.
func (d *doctor) say(status Status, name, format string, args ...any) {
	d.add(Check{Status: status, Name: name, Detail: fmt.Sprintf(format, args...)})
}
