package main

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"time"
)

// sample is one measurement of one row.
type sample struct {
	work string
	// cpu is that of the command and of the provider that it starts. It leaves out the mock.
	took, cpu        time.Duration
	floor, floorCPU  time.Duration
	requests, writes int
	peakMB           int
}

func (s sample) ratio() float64 { return float64(s.took) / float64(s.floor) }

// beside returns s with the same work's times on the floor.
func (s sample) beside(floor sample) sample {
	s.floor, s.floorCPU = floor.took, floor.cpu
	return s
}

func (b bench) printHeading(ctx context.Context) error {
	cmd := exec.CommandContext(ctx, b.cli, "version") //nolint:gosec // The developer's own CLI.
	cmd.Env = b.real.Env()
	output, err := cmd.Output()
	if err != nil {
		return fmt.Errorf("%s: %w", cmd, err)
	}
	version, _, _ := strings.Cut(string(output), "\n")
	fmt.Printf("%s on %s/%s with %d cores, %v a request.\n\n", version, runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), latency)
	floor := "Floor"
	if b.floorIsRelease {
		floor = "Other build"
	}
	fmt.Printf("| Work | Time | %s | Ratio | Range | Runs | CPU ratio | Requests | Writes | Peak memory |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n", floor)
	return nil
}

// rows returns one line of the table for each work, in the order of their first samples.
func rows(samples []sample) string {
	var works []string
	runs := map[string][]sample{}
	for _, s := range samples {
		if runs[s.work] == nil {
			works = append(works, s.work)
		}
		runs[s.work] = append(runs[s.work], s)
	}
	var table strings.Builder
	for _, work := range works {
		table.WriteString(row(runs[work]))
	}
	return table.String()
}

// row shows the run with the median ratio, or the worse of the middle two, and the most memory that any run took.
func row(runs []sample) string {
	slices.SortFunc(runs, func(a, b sample) int { return cmp.Compare(a.ratio(), b.ratio()) })
	best, median, worst := runs[0], runs[len(runs)/2], runs[len(runs)-1]
	cpuRatio, memory := "", "not measured"
	if median.floorCPU > 0 {
		cpuRatio = fmt.Sprintf("%.2f", float64(median.cpu)/float64(median.floorCPU))
	}
	if largest := slices.MaxFunc(runs, func(a, b sample) int { return cmp.Compare(a.peakMB, b.peakMB) }); largest.peakMB > 0 {
		memory = fmt.Sprintf("%d MB", largest.peakMB)
	}
	return fmt.Sprintf("| %s | %.2f s | %.2f s | %.2f | %.2f–%.2f | %d | %s | %d | %d | %s |\n", median.work, median.took.Seconds(), median.floor.Seconds(),
		median.ratio(), best.ratio(), worst.ratio(), len(runs), cpuRatio, median.requests, median.writes, memory)
}
