// Package export writes a root module that imports what an installation holds.
package export

import (
	"context"

	"terraform-provider-iomete/internal/iomete"
)

// Options says what to export, and where.
type Options struct {
	Dir           string
	Domains       []string // empty means all that the token can see
	Authoritative bool
	Progress      func(done, total int) // never called concurrently
}

// Report says what was written.
type Report struct {
	Domains, Imports int
	Notes            []string // what was left out or written otherwise; each is a comment in the module too
}

// Run reads everything first and writes last, so that a failure leaves no part of a module.
func Run(ctx context.Context, c *iomete.Client, opts Options) (Report, error) {
	if err := checkEmpty(opts.Dir); err != nil {
		return Report{}, err
	}
	inst, err := survey(ctx, c, opts)
	if err != nil {
		return Report{}, err
	}
	m := render(inst, opts.Authoritative)
	if err := ctx.Err(); err != nil {
		return Report{}, err
	}
	return m.report, writeAll(opts.Dir, m.files)
}

// DefaultSource is the address under which the provider installs itself.
const DefaultSource = "terraform.local/community/iomete"
