package main

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"strings"

	"terraform-provider-iomete/internal/dev/tftest"
)

// impact times the command on the first plan of so many teams. Its floor is the time of that plan.
func (b bench) impact(count int) func(context.Context) ([]sample, error) {
	return func(ctx context.Context) ([]sample, error) {
		if b.floorIsRelease {
			return nil, nil // the other build may not have the command
		}
		d := b.newDeployment(teams(count), b.real)
		defer d.close()
		const engineerCount = 50 // who are in every team
		for i := range engineerCount {
			d.AddUser(fmt.Sprint("engineer-", i), engineers.ID)
		}
		if err := d.init(ctx, b.dir); err != nil {
			return nil, err
		}
		plan, err := d.terraform(ctx, "first plan", fmt.Sprintf("Plan: %d to add", d.module.instances), "plan", "-out=tfplan")
		if err != nil {
			return nil, err
		}
		show := exec.CommandContext(ctx, b.cli, "show", "-json", "tfplan") //nolint:gosec // The developer's own CLI.
		show.Dir, show.Env = d.dir, b.real.Env()
		planJSON, err := show.Output()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", show, err)
		}

		var output strings.Builder
		cmd := exec.CommandContext(ctx, b.real.Binary, "impact", "--format", "markdown") //nolint:gosec // The binary under test.
		cmd.Env, cmd.Stdin, cmd.Stdout = append(tftest.CleanEnv(), d.env...), bytes.NewReader(planJSON), &output
		s, err := d.sample(fmt.Sprintf("`impact` of the first plan of %d teams, beside that plan", count), cmd, b.real.Binary)
		if err != nil {
			return nil, err
		}
		totals, _, _ := strings.Cut(output.String(), "\n")
		people := engineerCount + count*(len(team("").people())+1) // and each team's service account
		return []sample{s.beside(plan)}, same("totals", totals, fmt.Sprintf("**%d people gain access, and nobody loses access.**", people))
	}
}
