package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

const grantsPerDomain = 100

// export has no provider to compare with: its floor is requests × latency ÷ concurrency.
func (b bench) export(domains int) func(context.Context) ([]sample, error) {
	return func(ctx context.Context) ([]sample, error) {
		inst := serve()
		defer inst.close()
		for d := range domains {
			bundleID := inst.AddDomain(mock.Domain{ID: fmt.Sprint("domain-", d)}, mock.User(mock.Admin))
			for _, user := range numberedUsers(grantsPerDomain) {
				inst.SetGrant(bundleID, user, grant)
			}
		}
		s, err := b.exportWith(ctx, b.real.Binary, inst, domains)
		if err != nil {
			return nil, err
		}
		floor := sample{took: time.Duration(s.requests) * latency / time.Duration(rest.Defaults().MaxConcurrent)}
		if b.floorIsRelease {
			floor, err = b.exportWith(ctx, b.floor.Binary, inst, domains)
		}
		return []sample{s.beside(floor)}, err
	}
}

func (b bench) exportWith(ctx context.Context, binary string, inst installation, domains int) (sample, error) {
	out, err := os.MkdirTemp(b.dir, "export")
	if err != nil {
		return sample{}, err
	}
	cmd := exec.CommandContext(ctx, binary, "export", "--out", out) //nolint:gosec // The binary under test.
	cmd.Env = append(tftest.CleanEnv(), inst.env...)
	s, err := inst.sample(fmt.Sprintf("`export` of %d domains and %d grants", domains, domains*grantsPerDomain), cmd, binary)
	if err != nil {
		return s, err
	}
	written, err := countBlocks(out, "iomete_bundle_permission")
	if err == nil && written != domains*grantsPerDomain {
		err = fmt.Errorf("export wrote %d grants, not %d", written, domains*grantsPerDomain)
	}
	return s, err
}

func countBlocks(dir, typeName string) (blocks int, err error) {
	files, err := filepath.Glob(filepath.Join(dir, "*.tf"))
	for _, file := range files {
		content, err := os.ReadFile(file) //nolint:gosec // The benchmark's own folder.
		if err != nil {
			return 0, err
		}
		blocks += bytes.Count(content, fmt.Appendf(nil, "resource %q ", typeName))
	}
	return blocks, err
}
