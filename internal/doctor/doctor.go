// Package doctor checks whether an installation fits the provider, and finds out how it answers the open questions about the API.
package doctor

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/failure"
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

	username   string
	flagOn     bool
	roles      []string
	rolesKnown bool
	domains    []string
	bundles    []iomete.Bundle // those that the reads came across
	apis       descriptions
}

// Run makes the checks in order. If ctx is cancelled, it cleans up and reports what it has.
func Run(ctx context.Context, config rest.Config, opts Options) Report {
	config.MaxRetries = 1 // a person is waiting
	d := &doctor{report: Report{Version: config.Version}, answers: map[question]string{}}
	d.traffic.byRoute = map[string][]rest.Observation{}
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
	for _, stage := range []func(context.Context){d.checkFlag, d.checkResourceGroups, d.checkRole, d.checkReads, d.checkTeamReads, d.askByReading} {
		d.unlessInterrupted(ctx, stage)
	}
	if opts.WriteDomain != "" && ctx.Err() == nil {
		d.tryWrites(ctx, opts)
	}
	d.answerFromTraffic()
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

// finding is an error in doctor's own words, which hold no value from the installation.
type finding string

func (f finding) Error() string { return string(f) }

const reportIt = "Report this with the output of doctor --json, and the version of IOMETE."

var missingField = regexp.MustCompile(`^[A-Z]+ \S+ answered (without a usable "[^"]+")$`)

// checkOf turns an error into a check. The error's text can quote names and the server's
// messages, so only the terminal gets it. The JSON gets its kind, and the shapes of the replies.
func checkOf(status Status, name string, err error, replies []rest.Observation) Check {
	c := Check{Status: status, Name: name, Detail: "It did not work.", text: failure.Sentence(err), observed: replies}
	kind := failure.KindOf(err)
	if own, ok := err.(finding); ok { //nolint:errorlint // What wraps a finding may hold values.
		c.Detail = failure.Sentence(own)
	} else if field := missingField.FindStringSubmatch(failure.Of(err).Detail); field != nil {
		c.Detail = fmt.Sprintf("%s, %s.", kind, field[1])
	} else if kind != "" {
		c.Detail = string(kind) + "."
	}
	return c.withRemedy(remedyFor(&failure.Error{Kind: kind}), remedyFor(err))
}

func remedyFor(err error) string {
	remedy := failure.Remedy(err)
	at := strings.Index(remedy, `"terraform-provider-iomete doctor"`)
	if at < 0 {
		return remedy
	}
	// The sentence that sends the reader to doctor is of no use here.
	earlier := remedy[:strings.LastIndex(remedy[:at], ". ")+1]
	return strings.TrimSpace(earlier + " If that does not help, report this with the output of doctor --json.")
}

// connect learns about the address, TLS and the token from one request. It returns the check that failed, if any.
func (d *doctor) connect(ctx context.Context, config rest.Config) (blocker string) {
	var err error
	if d.client, err = iomete.New(config); err != nil {
		d.add(badSettings(err))
		return "settings"
	}
	replies, err := d.traffic.during(func() (err error) {
		d.username, err = d.client.Username(ctx)
		return err
	})
	if err != nil && !failure.Is(err, failure.Certificate, failure.Unauthorized, failure.Forbidden) {
		d.add(checkOf(Failed, "address", err, replies))
		return "address"
	}
	d.add(Check{Status: Passed, Name: "address", Detail: "it answers", text: d.client.Quote(d.client.Address()) + " answers"})

	if failure.Is(err, failure.Certificate) {
		d.add(checkOf(Failed, "TLS", err, nil))
		return "TLS"
	}
	d.checkTLS()

	if err != nil {
		d.add(checkOf(Failed, "token", err, replies))
		return "token"
	}
	d.add(Check{Status: Passed, Name: "token", Detail: "it is accepted", text: "it belongs to " + d.client.Quote(d.username)})
	return ""
}

func badSettings(err error) Check {
	return Check{Status: Failed, Name: "settings", Detail: string(failure.BadSetting) + ". Run doctor without --json to see which.", text: err.Error()}
}

// BadSettings is the report of a run that could not start, because the environment could not be read.
func BadSettings(version string, err error) Report {
	return Report{Version: version, Checks: []Check{badSettings(err)}}
}

func (d *doctor) checkTLS() {
	switch warnings := d.client.Warnings(); {
	case len(warnings) > 0:
		for _, warning := range warnings {
			name := "TLS"
			if failure.Is(warning, failure.BadSetting) {
				name = "settings"
			}
			d.add(checkOf(Warning, name, warning, nil))
		}
	case strings.HasPrefix(d.client.Address(), "http:"):
		d.say(Unchecked, "TLS", "the address is plain HTTP, on this machine")
	default:
		d.say(Passed, "TLS", "the certificate is trusted")
	}
}

func (d *doctor) checkFlag(ctx context.Context) {
	if replies, err := d.traffic.during(func() error { return d.client.RequireFlag(ctx) }); err != nil {
		d.add(checkOf(Failed, "flag", err, replies))
		return
	}
	d.flagOn = true
	d.say(Passed, "flag", "%s is on", iomete.DomainFlag)
}

func (d *doctor) checkResourceGroups(ctx context.Context) {
	const name = "roles on resource groups"
	reply := d.client.Probe().FeatureFlags(ctx)
	var flags struct{ ResourceGroupRoles bool }
	switch {
	case isRouteMissing(reply):
		d.say(Passed, name, "the installation has no flag for them, as before IOMETE 4.0.2")
	case reply.Status != http.StatusOK || json.Unmarshal(reply.Body, &flags) != nil:
		d.add(Check{Status: Unchecked, Name: name, Detail: "the feature flags could not be read", observed: []rest.Observation{reply}})
	case flags.ResourceGroupRoles:
		d.say(Warning, name, "resourceGroupRoles is on. The provider cannot see or revoke the access that those roles give, "+
			"so an iomete_bundle_policy is not all of a bundle's access. Review the roles in the IOMETE console.")
	default:
		d.say(Passed, name, "they are off")
	}
}

func (d *doctor) checkRole(ctx context.Context) {
	replies, err := d.traffic.during(func() (err error) {
		d.roles, err = d.client.UserAdminRoles(ctx, d.username)
		return err
	})
	switch {
	case failure.Is(err, failure.Forbidden):
		d.say(Unchecked, "admin role", "%s", notAllowed)
	case err != nil:
		d.add(checkOf(Failed, "admin role", err, replies))
	case slices.Contains(d.roles, iomete.AdminRole):
		d.say(Passed, "admin role", "the user has %s", iomete.AdminRole)
	default:
		d.say(Warning, "admin role", "the user does not list %s. Without it, the token can manage its own bundles "+
			"and those of the domains that it owns, but no domain, member or namespace", iomete.AdminRole)
	}
	if d.rolesKnown = err == nil; d.rolesKnown {
		d.noteMissingRoles()
	}
}
