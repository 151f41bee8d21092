package command

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/impact"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/statefile"
)

var impactFormats = map[string]func(*impact.Report, io.Writer) error{
	"text": (*impact.Report).WriteText, "markdown": (*impact.Report).WriteMarkdown, "json": (*impact.Report).WriteJSON,
}

// failOnConditions gives the changes that meet each value of --fail-on. Another mask or filter may show more, so it counts as a gain.
var failOnConditions = map[string]func(effective.Effect) bool{
	"gain":   func(e effective.Effect) bool { return e.Direction != effective.Loss },
	"change": func(effective.Effect) bool { return true },
}

func defineImpact(flags *flag.FlagSet) action {
	var failOn string
	format := formatFlag(flags, "text (the default), markdown, which fits a GitHub comment, or json, which lists every change", "text", "markdown", "json")
	flags.Func("fail-on", "gain or change: exit with 3 if anyone gains access, or has any change, even an uncertain one", func(name string) error {
		if failOnConditions[name] == nil {
			return errors.New("the conditions are gain and change")
		} else if failOn != "change" { // which includes the other
			failOn = name
		}
		return nil
	})
	return func(ctx context.Context, env Env) error {
		plan, err := readPlan(ctx, env)
		if err != nil {
			return err
		}
		report, err := withClient(env, func(client *iomete.Client, progress *progressLine) (*impact.Report, error) {
			return impact.Run(ctx, client, plan, impact.Options{Version: env.Version, Now: time.Now(), Progress: progress.showDomains})
		})
		if err != nil {
			return err
		}
		if err := checkPrinted("answer", impactFormats[cmp.Or(*format, "text")](report, env.Stdout), len(report.LeftOut)); err != nil {
			return err
		}
		if failOn != "" && report.Changes.Any(failOnConditions[failOn]) {
			say(env.Stderr, "The plan meets --fail-on %s. %s", failOn, report.Changes.Totals())
			return exitStatus(exitFailOn)
		}
		return nil
	}
}

func readPlan(ctx context.Context, env Env) (*statefile.Plan, error) {
	path := statefile.Stdin
	if len(env.operands) > 0 {
		path = env.operands[0]
	} else if file, isFile := env.Stdin.(*os.File); isFile && term.IsTerminal(int(file.Fd())) {
		return nil, usageError{errors.New("give a plan's JSON as a file, or on standard input")}
	}
	return interruptibly(ctx, "a plan", func() (*statefile.Plan, error) { return statefile.ReadPlan(path, env.Stdin) })
}
