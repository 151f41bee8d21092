package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"regexp"
	"strings"

	"terraform-provider-iomete/internal/export"
	"terraform-provider-iomete/internal/iomete"
)

var providerSource = regexp.MustCompile(`^([\pL\d.-]+(:\d+)?/)?[\pL\d-]+/[\pL\d-]+$`)

func defineExport(flags *flag.FlagSet) action {
	var opts export.Options
	var states []string
	flags.StringVar(&opts.Dir, "out", "", "the folder to write, which must be new or empty")
	flags.BoolVar(&opts.Authoritative, "authoritative", false, "write one iomete_bundle_policy for each bundle, not one resource for each grant")
	domainFlag(flags, &opts.Domains, "export only this domain, and no data policy")
	stateFlag(flags, &states, "leave out what this state manages")
	flags.Func("source", "the provider's address to write; the default is "+export.DefaultSource, func(source string) error {
		if opts.Source = source; !providerSource.MatchString(source) {
			return errors.New("it is not a provider's address, such as registry.example.com/platform/iomete")
		}
		return nil
	})
	return func(ctx context.Context, env Env) (err error) {
		if opts.Dir == "" {
			return usageError{errors.New("--out is required")}
		} else if strings.HasPrefix(opts.Dir, "-") {
			return usageError{fmt.Errorf("--out needs a folder, and %q looks like a flag", opts.Dir)}
		}
		if opts.State, err = readStates(ctx, env, states); err != nil {
			return err
		}
		report, err := withClient(env, func(client *iomete.Client, progress *progressLine) (export.Report, error) {
			opts.Progress = progress.showDomains
			return export.Run(ctx, client, opts)
		})
		if err != nil {
			return err
		}
		for _, note := range report.Notes {
			say(env.Stderr, "Warning: %s", note)
		}
		say(env.Stdout, "Wrote %s. Domains: %d. Import blocks: %d. Warnings: %d.\n%s",
			opts.Dir, report.Domains, report.Imports, len(report.Notes), afterExport(opts, report))
		return nil
	}
}

func afterExport(opts export.Options, report export.Report) string {
	const copyFiles = "Next, copy the files into your root module, and run plan there: it should only import.\n"
	deleteImports := "Delete " + report.ImportsFile + " after the first apply."
	switch {
	case report.Imports == 0 && opts.State != nil:
		return "The states already manage all that was read."
	case report.Imports == 0:
		return "There is nothing to import."
	case opts.State == nil:
		return "Next, run init and plan there: the plan should only import.\n" + deleteImports
	case report.OverrideFile == "":
		return copyFiles + deleteImports + " For a root module of their own instead, export again with --source."
	}
	return copyFiles + deleteImports + " Leave out " + report.OverrideFile + " if the module already requires the provider."
}
