package command

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/review"
)

// reviewFormats maps each value of --format to what prints it.
var reviewFormats = map[string]func(*review.Report, Env) error{
	"table": func(r *review.Report, env Env) error { return r.WriteTable(env.Stdout) },
	"json":  func(r *review.Report, env Env) error { return r.WriteJSON(env.Stdout) },
	"csv": func(r *review.Report, env Env) error {
		return cmp.Or(r.WriteCSV(env.Stdout), r.WriteSummary(env.Stderr))
	},
}

func defineReview(flags *flag.FlagSet) action {
	var opts review.Options
	var states []string
	write := reviewFormats["table"]
	domainFlag(flags, &opts.Domains, "review only this domain")
	nameFlag(flags, "user", &opts.User, "review only this user, and read only what concerns them")
	nameFlag(flags, "permission", &opts.Permission, "show only this permission, such as VIEW_SECRETS, and the owners, who have all")
	stateFlag(flags, &states, "find the grants and members that this state does not manage")
	flags.Func("format", "table (the default), csv or json; with csv, all but the rows goes to standard error", func(name string) error {
		if write = reviewFormats[name]; write == nil {
			return errors.New("the formats are table, csv and json")
		}
		return nil
	})
	return func(ctx context.Context, env Env) (err error) {
		if opts.State, err = readStates(ctx, env, states); err != nil {
			return err
		}
		client, err := clientFromEnvironment(env)
		if err != nil {
			return err
		}
		defer client.Close()
		progress := newProgressLine(env.Stderr)
		opts.Progress = func(p review.Progress) {
			progress.show("Read %d of %d domains, and the roles of %d of %d users", p.DomainsDone, p.Domains, p.UsersDone, p.Users)
		}
		report, err := review.Run(ctx, client, opts)
		progress.clear()
		if err != nil {
			return err
		}
		if err := write(report, env); err != nil {
			return fmt.Errorf("cannot print the review: %w", err)
		}
		if len(report.LeftOut) > 0 {
			return errors.New("the review is incomplete. It names what could not be read, and why")
		}
		return nil
	}
}

// nameFlag refuses an empty or second name, because either would quietly answer another question.
func nameFlag(flags *flag.FlagSet, name string, value *string, usage string) {
	flags.Func(name, usage, func(given string) error {
		if *value != "" {
			return errors.New("it can be given only once")
		}
		*value = given
		return access.CheckName(given)
	})
}
