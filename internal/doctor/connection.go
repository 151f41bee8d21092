package doctor

import (
	"context"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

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
	const name, flagsRoute = "roles on resource groups", "GET /api/v1/feature-flags/values"
	switch on, err := d.client.ResourceGroupRolesOn(ctx); {
	case err != nil:
		d.add(Check{Status: Unchecked, Name: name, Detail: "the feature flags could not be read", observed: d.traffic.on(flagsRoute)})
	case len(d.traffic.successes(flagsRoute)) == 0:
		d.say(Passed, name, "the installation has no flag for them, as before IOMETE 4.0.2")
	case on:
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
	if err == nil {
		d.noteMissingRoles()
	}
}
