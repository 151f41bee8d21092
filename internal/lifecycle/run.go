package lifecycle

import (
	"context"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// Run is what all resources share during one plan or one apply.
type Run struct {
	// Client is nil while a provider argument is unknown. It is never nil in a Call.
	Client *iomete.Client
	// ValidatePermissions and RequireExistingActors are the provider arguments of those names.
	ValidatePermissions, RequireExistingActors bool

	ledger ledger
	claims claims

	vanished sync.Map // its keys are the objectKeys of what a refresh found gone

	placesCreated, deletions activity

	bundles                        memo[iomete.Bundle]
	bundleOfDomain, domainOfBundle memo[string]
	mistakes                       memo[string] // by the value that was given as a bundle's id
	groupNames                     memo[[]string]
	myDomains                      memo[[]iomete.MyDomain]
}

const unknownSettings = "A provider argument, such as host or token, is not known until the apply"

// RequireClient reports whether there is a client, and adds an error if not.
func RequireClient(diags *diag.Diagnostics, client *iomete.Client) bool {
	if client == nil {
		diags.AddError(string(failure.UnknownSettings), unknownSettings+", so nothing can be looked up or imported. "+
			"Apply what it depends on first, with -target.")
	}
	return client != nil
}

// canRefresh reports whether there is a client, and adds a warning if not.
func (r *Run) canRefresh(diags *diag.Diagnostics) bool {
	if r.Client == nil {
		diags.AddWarning(string(failure.UnknownSettings), unknownSettings+", so this plan trusts the state and cannot show drift.")
	}
	return r.Client != nil
}

// Bundle returns a bundle as it was when this run first asked for it.
func (r *Run) Bundle(ctx context.Context, id string) (iomete.Bundle, error) {
	return r.bundles.get(id, func() (iomete.Bundle, error) { return r.Client.Bundle(ctx, id, "") })
}

// MyDomains returns the caller's domains as they were when this run first asked.
func (r *Run) MyDomains(ctx context.Context) ([]iomete.MyDomain, error) {
	return r.myDomains.get("", func() ([]iomete.MyDomain, error) { return r.Client.MyDomains(ctx) })
}
