package command

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/rest"
)

func defineDoctor(flags *flag.FlagSet) action {
	var opts doctor.Options
	asJSON := flags.Bool("json", false, "print JSON that holds no name or value from the installation, for a pipeline or a bug report")
	questions := flags.Bool("questions", false, "also print the installation's answers to the numbered questions of the API assumptions guide")
	flags.Func("try-writes", "also try each kind of write on a scratch bundle in this domain, and then archive it", func(id string) error {
		if strings.HasPrefix(id, "-") {
			return errors.New("it needs a domain id, and this looks like a flag")
		}
		opts.WriteDomain = id
		return access.CheckDomainID(id)
	})
	return func(ctx context.Context, env Env) error {
		if !*asJSON {
			say(env.Stdout, "%s %s", binary, env.Version)
		}
		// Said beforehand, in case the process is killed before it can clean up.
		opts.BeforeWriting = func(name string) { say(env.Stderr, "Trying writes on the scratch bundle %s.", name) }
		report := examine(ctx, env.Version, opts)
		if *asJSON {
			encoder := json.NewEncoder(env.Stdout)
			encoder.SetIndent("", "  ")
			encoder.SetEscapeHTML(false)
			if err := encoder.Encode(report); err != nil {
				return err
			}
		} else {
			say(env.Stdout, "%s", report.Text())
			if *questions && len(report.Answers) > 0 {
				say(env.Stdout, "\n%s", report.Questions())
			}
		}
		switch failed := report.Count(doctor.Failed); {
		case report.LeftBehind != "":
			return fmt.Errorf("%d of the checks failed, and the bundle %s may be left in the domain %q", failed, report.LeftBehind, opts.WriteDomain)
		case failed > 0:
			return fmt.Errorf("%d of the checks failed", failed)
		}
		return nil
	}
}

func examine(ctx context.Context, version string, opts doctor.Options) doctor.Report {
	config, err := rest.FromEnvironment(version)
	if err != nil {
		return doctor.BadSettings(version, err)
	}
	return doctor.Run(ctx, config, opts)
}
