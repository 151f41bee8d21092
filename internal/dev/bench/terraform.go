package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// module is a root module to measure.
type module struct {
	name      string
	instances int
	// prepare gives a new installation what the module needs, and returns the module's files by name.
	prepare func(*mock.Server) (map[string]string, error)
	// check fails unless the installation holds what the module describes.
	check func(*mock.Server) error
}

// deployment is a module that one provider has applied to an installation of its own.
type deployment struct {
	installation
	module     module
	cli, dir   string
	provider   tftest.Mirror
	firstApply sample
}

// plansPerRun is more than one because a plan is short, and so its time is noisy.
const plansPerRun = 3

// applyAndPlan measures a first apply and unchanged plans in each run.
func (b bench) applyAndPlan(m module) func(context.Context) ([]sample, error) {
	return b.repeated(func(ctx context.Context) ([]sample, error) { return b.compare(ctx, m, plansPerRun) })
}

// applyOnceAndPlan is applyAndPlan for a module whose apply takes too long to repeat.
func (b bench) applyOnceAndPlan(m module) func(context.Context) ([]sample, error) {
	return func(ctx context.Context) ([]sample, error) { return b.compare(ctx, m, b.runs*plansPerRun) }
}

// compare applies a module with the floor and with the provider, and then has them plan it in turns.
// The first sample is that of the apply.
func (b bench) compare(ctx context.Context, m module, plans int) ([]sample, error) {
	floor, ours := b.newDeployment(m, b.floor), b.newDeployment(m, b.real)
	defer floor.close()
	defer ours.close()
	if err := errors.Join(floor.apply(ctx, b.dir), ours.apply(ctx, b.dir)); err != nil {
		return nil, err
	}
	if err := m.check(ours.Server); err != nil {
		return nil, err
	}
	samples := []sample{ours.firstApply.beside(floor.firstApply)}
	for range plans {
		floorPlan, floorErr := floor.plan(ctx)
		ourPlan, err := ours.plan(ctx)
		if err := errors.Join(floorErr, err); err != nil {
			return nil, err
		}
		samples = append(samples, ourPlan.beside(floorPlan))
	}
	return samples, nil
}

func (b bench) newDeployment(m module, provider tftest.Mirror) *deployment {
	return &deployment{installation: serve(), module: m, cli: b.cli, provider: provider}
}

// init writes the module into a new folder in parent, and initialises it.
func (d *deployment) init(ctx context.Context, parent string) error {
	files, err := d.module.prepare(d.Server)
	if err != nil {
		return err
	}
	if d.dir, err = os.MkdirTemp(parent, "module"); err != nil {
		return err
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(d.dir, name), []byte(content), 0o600); err != nil {
			return err
		}
	}
	_, err = d.terraform(ctx, "init", "", "init")
	return err
}

func (d *deployment) apply(ctx context.Context, parent string) (err error) {
	if err := d.init(ctx, parent); err != nil {
		return err
	}
	d.firstApply, err = d.terraform(ctx, "first apply", fmt.Sprintf("Resources: %d added", d.module.instances), "apply", "-auto-approve")
	return err
}

func (d *deployment) plan(ctx context.Context) (sample, error) {
	s, err := d.terraform(ctx, "unchanged plan", "No changes.", "plan")
	if err == nil && s.writes > 0 {
		err = fmt.Errorf("a plan made %d writes", s.writes)
	}
	return s, err
}

var warning = regexp.MustCompile(`(?m)^Warning: .*`)

// terraform runs the CLI, which must print want and no warning.
func (d *deployment) terraform(ctx context.Context, step, want string, args ...string) (sample, error) {
	var output bytes.Buffer
	cmd := exec.CommandContext(ctx, d.cli, append(args, "-no-color")...) //nolint:gosec // The developer's own CLI.
	cmd.Dir, cmd.Env, cmd.Stdout = d.dir, append(d.provider.Env(), d.env...), &output
	s, err := d.sample(d.module.name+", "+step, cmd, d.provider.Binary)
	if err != nil || want == "" {
		return s, err
	}
	if warned := warning.Find(output.Bytes()); warned != nil {
		return s, fmt.Errorf("%s printed %q", cmd, warned)
	}
	if !bytes.Contains(output.Bytes(), []byte(want)) {
		return s, fmt.Errorf("%s did not print %q:\n%s", cmd, want, output.Bytes()[max(0, output.Len()-2000):])
	}
	return s, nil
}
