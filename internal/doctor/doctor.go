// Package doctor checks, without writing, whether an installation fits the provider.
package doctor

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

// Status is how a check ended.
type Status string

// The statuses, as they are printed.
const (
	Passed    Status = "ok"
	Warning   Status = "warn"
	Failed    Status = "FAIL"
	Unchecked Status = "skip"
)

// Check is one line of the report.
type Check struct {
	Status       Status
	Name, Detail string
}

func (c Check) String() string {
	if c.Status == Unchecked {
		c.Detail = "could not check: " + c.Detail
	}
	return fmt.Sprintf("%-4s  %s: %s", c.Status, c.Name, strings.Join(strings.Fields(c.Detail), " "))
}

type doctor struct {
	client   *iomete.Client
	report   func(Check)
	username string
	flagOn   bool
}

func (d *doctor) say(status Status, name, format string, args ...any) {
	d.report(Check{status, name, fmt.Sprintf(format, args...)})
}

func (d *doctor) fail(name string, err error) {
	// Most remedies for a bad reply send the reader here.
	remedy, _, circular := strings.Cut(failure.Remedy(err), `"terraform-provider-iomete doctor"`)
	if circular {
		remedy += " If that is in order, report this output."
	}
	d.say(Failed, name, "%s %s", failure.Sentence(err), remedy)
}

// Run makes the checks in order, and reports each as it ends.
func Run(ctx context.Context, config rest.Config, report func(Check)) {
	config.MaxRetries = 1 // a person is waiting
	d := &doctor{report: report}
	if blocker := d.connect(ctx, config); blocker != "" {
		steps := []string{"address", "TLS", "token", "flag", "admin role", "reads", "OpenAPI"}
		for _, name := range steps[slices.Index(steps, blocker)+1:] {
			d.say(Unchecked, name, "the %s check failed", blocker)
		}
		return
	}
	defer d.client.Close()
	d.checkFlag(ctx)
	d.checkRole(ctx)
	d.checkReads(ctx)
	d.checkOpenAPI(ctx)
}

// connect learns about the address, TLS and the token from one request. It returns the check that failed, if any.
func (d *doctor) connect(ctx context.Context, config rest.Config) (blocker string) {
	var err error
	if d.client, err = iomete.New(config); err != nil {
		d.say(Failed, "settings", "%v", err)
		return "settings"
	}
	d.username, err = d.client.Username(ctx)
	if err != nil && !failure.Is(err, failure.Certificate, failure.Unauthorized, failure.Forbidden) {
		d.fail("address", err)
		return "address"
	}
	d.say(Passed, "address", "%s answers", d.client.Quote(d.client.Address()))

	switch warnings := d.client.Warnings(); {
	case failure.Is(err, failure.Certificate):
		d.fail("TLS", err)
		return "TLS"
	case len(warnings) > 0:
		d.say(Warning, "TLS", "%v", warnings[0])
	case strings.HasPrefix(d.client.Address(), "http:"):
		d.say(Unchecked, "TLS", "the address is plain HTTP, on this machine")
	default:
		d.say(Passed, "TLS", "the certificate is trusted")
	}

	if err != nil {
		d.fail("token", err)
		return "token"
	}
	d.say(Passed, "token", "it belongs to %s", d.client.Quote(d.username))
	return ""
}

func (d *doctor) checkFlag(ctx context.Context) {
	if err := d.client.RequireFlag(ctx); err != nil {
		d.fail("flag", err)
		return
	}
	d.flagOn = true
	d.say(Passed, "flag", "%s is on", iomete.DomainFlag)
}

func (d *doctor) checkRole(ctx context.Context) {
	switch roles, err := d.client.AdminRoles(ctx, d.username); {
	case failure.Is(err, failure.Forbidden):
		d.say(Unchecked, "admin role", "%v", err)
	case err != nil:
		d.fail("admin role", err)
	case slices.Contains(roles, iomete.AdminRole):
		d.say(Passed, "admin role", "the user has %s", iomete.AdminRole)
	default:
		d.say(Warning, "admin role", "the user lacks %s, so it can manage the bundles that it owns, but no domain or member", iomete.AdminRole)
	}
}
