package lifecycle

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/plancheck"
)

// Run is what all resources share during one plan or one apply.
type Run struct {
	// Client is nil while a provider argument is unknown. It is never nil in a Call.
	Client *iomete.Client
	// ValidatePermissions and RequireExistingActors are the provider arguments of those names.
	ValidatePermissions, RequireExistingActors bool
	// DataPolicies lets a data policy be checked beside the others.
	DataPolicies plancheck.DataPolicies

	index    *plancheck.Index
	locks    sync.Map    // an objectKey → *lock
	vanished sync.Map    // its keys are the objectKeys of what a refresh found gone
	applying atomic.Bool // set by the first creation

	planning, keysFreed activity
}

// NewRun returns a run that has no client yet.
func NewRun() *Run { return &Run{index: plancheck.NewIndex()} }

// objectKey names one object among those of every type.
type objectKey struct {
	of  *kind.Type
	key string
}

// IsTainted reports whether this run has refreshed an object that no block then keeps or destroys. Terraform gives no other sign of a taint.
func (r *Run) IsTainted(ctx context.Context, of *kind.Type, key, id string) bool {
	return r.index.Exists(of, key) && !r.AwaitPlans(ctx, func() bool { return r.index.Keeps(of, id) || r.index.Destroys(of, id) })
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
