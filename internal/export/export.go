// Package export writes a root module that imports what an installation holds.
package export

import (
	"context"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/folder"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/statefile"
)

// DefaultSource is the address under which the provider installs itself.
const DefaultSource = "terraform.local/community/iomete"

// Options says what to export, and where.
type Options struct {
	Dir           string
	Domains       []string // empty means all that the token can see, and the data policies
	Authoritative bool
	Source        string                // the provider's address; if empty, that of State, or else DefaultSource
	State         *statefile.State      // what to leave out; with it, the files fit beside those of an existing module
	Progress      func(done, total int) // never called concurrently
}

// Report says what was written.
type Report struct {
	Domains, Imports int
	ImportsFile      string   // empty if there is nothing to import
	OverrideFile     string   // with State, the file that requires the provider, if one was written
	Notes            []string // what was left out or needs care; each is a comment in the module too
}

// Run reads everything first and writes last, so that a failure leaves no part of a module.
func Run(ctx context.Context, c *iomete.Client, opts Options) (Report, error) {
	if err := folder.Check(opts.Dir); err != nil {
		return Report{}, err
	}
	inst, err := inventory.Read(ctx, c, inventory.Request{
		Domains: opts.Domains, Progress: opts.Progress, DataPolicies: len(opts.Domains) == 0, PolicyKinds: datapolicy.ManagedKinds,
		Settings: true, Members: true, Namespaces: true, Catalogs: true, Bundles: true, Grants: true,
	})
	if err != nil {
		return Report{}, err
	}
	if err := opts.State.CheckInstallation(ctx, c, inst); err != nil {
		return Report{}, err
	}
	inst.KeepManageable()
	m := render(inst, opts)
	m.notes = append(m.notes, retiredNames(ctx, c, m.granted)...)
	files, report := m.finish()
	return report, folder.Write(ctx, opts.Dir, files)
}
