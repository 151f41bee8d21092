// Command bench times the provider under the real CLI against the mock, beside a provider
// that does nothing. It prints a Markdown table, and fails if the result of a run is wrong.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/dev/tftest"
)

// bench is what every scenario works with.
type bench struct {
	cli, dir    string
	runs        int
	real, floor tftest.Mirror
	// floorIsRelease says that floor is another build of the provider, which does the same work.
	floorIsRelease bool
}

// scenario is one piece of work. It gives one sample for each of its rows and each run.
type scenario struct {
	name string
	run  func(context.Context) ([]sample, error)
}

func (b bench) scenarios() []scenario {
	return []scenario{
		{name: "grants", run: b.applyAndPlan(grants(1000))},
		{name: "members", run: b.applyOnceAndPlan(membersWithGrants(1000))},
		{name: "teams", run: b.applyOnceAndPlan(teams(100))},
		{name: "policy", run: b.applyAndPlan(policy(1000))},
		{name: "export", run: b.repeated(b.export(100))},
		{name: "small", run: b.applyAndPlan(grants(100))},
		{name: "review", run: b.repeated(b.review)},
		{name: "impact", run: b.repeated(b.impact(100))},
		{name: "who-can", run: b.repeated(b.whoCan)},
	}
}

// repeated makes a scenario of one run.
func (b bench) repeated(once func(context.Context) ([]sample, error)) func(context.Context) ([]sample, error) {
	return func(ctx context.Context) (all []sample, err error) {
		for range b.runs {
			samples, err := once(ctx)
			if err != nil {
				return nil, err
			}
			all = append(all, samples...)
		}
		return all, nil
	}
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	var b bench
	flag.StringVar(&b.cli, "tf", "terraform", "the CLI")
	flag.IntVar(&b.runs, "runs", 3, "how often to measure; the run with the median ratio is shown")
	binary := flag.String("provider", "", "the provider's binary")
	floor := flag.String("floor", "", "the binary of the provider that does nothing")
	release := flag.String("against", "", "another build of the provider, to compare with in place of the floor")
	only := flag.String("only", "", "the scenarios to run, with commas between (default all): "+strings.Join(names(b.scenarios()), ", "))
	flag.Parse()

	chosen := names(b.scenarios())
	if *only != "" {
		chosen = strings.Split(*only, ",")
	}
	for _, name := range chosen {
		if known := names(b.scenarios()); !slices.Contains(known, name) {
			return fmt.Errorf("there is no scenario %q; there are %s", name, strings.Join(known, ", "))
		}
	}
	if b.runs < 1 {
		return errors.New("-runs must be at least 1")
	}
	if b.floorIsRelease = *release != ""; b.floorIsRelease {
		floor = release
	}

	err := b.install(*binary, *floor)
	defer func() { _ = os.RemoveAll(b.dir) }()
	if err != nil {
		return err
	}
	if err := b.printHeading(ctx); err != nil {
		return err
	}
	for _, s := range b.scenarios() {
		if !slices.Contains(chosen, s.name) {
			continue
		}
		samples, err := s.run(ctx)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		fmt.Print(rows(samples))
	}
	return nil
}

func names(scenarios []scenario) (all []string) {
	for _, s := range scenarios {
		all = append(all, s.name)
	}
	return all
}

// install puts each binary into a mirror of its own, in a new temporary folder.
func (b *bench) install(binary, floor string) (err error) {
	if b.dir, err = os.MkdirTemp("", "iomete-bench"); err != nil {
		return err
	}
	if b.real, err = tftest.NewMirror(filepath.Join(b.dir, "real"), binary); err != nil {
		return fmt.Errorf("-provider: %w", err)
	}
	if b.floor, err = tftest.NewMirror(filepath.Join(b.dir, "floor"), floor); err != nil {
		return fmt.Errorf("-floor or -against: %w", err)
	}
	return nil
}
