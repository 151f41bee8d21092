// Command bench times the provider under the real CLI, against the mock and
// against a provider that does nothing. When Terraform starts it, it is that provider.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"time"

	tfprovider "github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"

	"terraform-provider-iomete/internal/provider"
)

type sample struct {
	work             string
	took, floor      time.Duration
	requests, writes int
	peakMB           int
}

func (s sample) ratio() float64 { return float64(s.took) / float64(s.floor) }

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	if os.Getenv("TF_PLUGIN_MAGIC_COOKIE") != "" {
		return providerserver.Serve(ctx, func() tfprovider.Provider { return floor{} }, providerserver.ServeOpts{Address: provider.Address})
	}
	cli := flag.String("tf", "terraform", "the CLI")
	binary := flag.String("provider", "", "the provider's binary")
	runs := flag.Int("runs", 3, "how often to measure; the run with the median ratio is shown")
	flag.Parse()

	b, err := newBench(*cli, *binary)
	defer func() { _ = os.RemoveAll(b.dir) }()
	if err != nil {
		return err
	}
	fmt.Printf("%s/%s, %d cores, %v a request, median of %d\n\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), latency, *runs)
	fmt.Println("| Work | Time | Floor | Ratio | Requests | Writes | Peak memory |\n|---|--:|--:|--:|--:|--:|--:|")
	for _, scenario := range b.scenarios() {
		var all [][]sample
		for range max(*runs, 1) {
			samples, err := scenario(ctx)
			if err != nil {
				return err
			}
			all = append(all, samples)
		}
		for row := range all[0] {
			slices.SortFunc(all, func(a, b []sample) int { return cmp.Compare(a[row].ratio(), b[row].ratio()) })
			s, memory := all[len(all)/2][row], "not measured"
			if s.peakMB > 0 {
				memory = fmt.Sprintf("%d MB", s.peakMB)
			}
			fmt.Printf("| %s | %.1f s | %.1f s | %.2f | %d | %d | %s |\n", s.work, s.took.Seconds(), s.floor.Seconds(), s.ratio(), s.requests, s.writes, memory)
		}
	}
	return nil
}
