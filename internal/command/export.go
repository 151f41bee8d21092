package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/export"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

func defineExport(flags *flag.FlagSet) action {
	var opts export.Options
	flags.StringVar(&opts.Dir, "out", "", "the folder to write, which must be new or empty")
	flags.BoolVar(&opts.Authoritative, "authoritative", false, "write one iomete_bundle_policy for each bundle, not one resource for each grant")
	flags.Func("domain", "export only this domain; repeat it for several", func(id string) error {
		opts.Domains = append(opts.Domains, id)
		return access.CheckDomainID(id)
	})
	return func(ctx context.Context, env Env) error {
		if opts.Dir == "" {
			return usageError{errors.New("--out is required")}
		} else if strings.HasPrefix(opts.Dir, "-") {
			return usageError{fmt.Errorf("--out needs a folder, and %q looks like a flag", opts.Dir)}
		}
		config, err := rest.FromEnvironment(env.Version)
		if err != nil {
			return err
		}
		client, err := iomete.New(config)
		if err != nil {
			return err
		}
		defer client.Close()
		for _, warning := range client.Warnings() {
			say(env.Stderr, "Warning: %v", warning)
		}
		opts.Progress = progress(env.Stderr)
		report, err := export.Run(ctx, client, opts)
		if err != nil {
			return err
		}
		for _, note := range report.Notes {
			say(env.Stderr, "Warning: %s", note)
		}
		say(env.Stdout, "Wrote %s. Domains: %d. Import blocks: %d. Warnings: %d.\nNext, run init and plan there: the plan should only import.",
			opts.Dir, report.Domains, report.Imports, len(report.Notes))
		return nil
	}
}

// progress rewrites one line on a terminal, and keeps a pipeline's log clean.
func progress(w io.Writer) func(done, total int) {
	if file, isFile := w.(*os.File); !isFile || !term.IsTerminal(int(file.Fd())) {
		return func(int, int) {}
	}
	return func(done, total int) {
		end := "\r" // the next line, even an error, overwrites this one
		if done == total {
			end = "\n"
		}
		_, _ = fmt.Fprintf(w, "Read %d of %d domains%s", done, total, end)
	}
}
