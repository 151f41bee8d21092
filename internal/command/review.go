package command

import (
	"cmp"
	"context"
	"errors"
	"flag"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/folder"
	"terraform-provider-iomete/internal/iomete"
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

// reviewFlags is what the command line of review asks for.
type reviewFlags struct {
	review.Options
	states     []string
	out, since string
	format     *string
}

func defineReview(flags *flag.FlagSet) action {
	var f reviewFlags
	domainFlag(flags, &f.Domains, "review only this domain")
	nameFlag(flags, "user", &f.User, "review only this user, and read only what concerns them; of a deleted user, show what still has the name")
	nameFlag(flags, "permission", &f.Permission, "show only this permission, such as VIEW_SECRETS, and the owners, who have all")
	stateFlag(flags, &f.states, "find the access that this state does not manage")
	nameFlag(flags, "out", &f.out, "write report.html, access.csv and review.json to this new or empty folder; the review is then printed only with --format")
	nameFlag(flags, "since", &f.since, "add who has gained and lost what since this earlier review: a folder of --out, or the output of --format json")
	f.format = formatFlag(flags, "table (the default), csv or json; with csv, all but the rows goes to standard error", "table", "csv", "json")
	return f.run
}

func (f *reviewFlags) run(ctx context.Context, env Env) error {
	if err := f.readFiles(ctx, env); err != nil {
		return err
	}
	f.Version, f.ForFolder = env.Version, f.out != ""
	report, err := withClient(env, func(client *iomete.Client, progress *progressLine) (*review.Report, error) {
		f.Progress = func(p review.Progress) {
			progress.show("Read %d of %d domains, and the roles of %d of %d users", p.DomainsDone, p.Domains, p.UsersDone, p.Users)
		}
		return review.Run(ctx, client, f.Options)
	})
	if err != nil {
		return err
	}
	if f.out != "" {
		if err := report.WriteFolder(ctx, f.out); err != nil {
			return err
		}
	}
	if f.out != "" && *f.format == "" {
		err = report.WriteFolderSummary(env.Stdout, f.out)
	} else {
		err = reviewFormats[cmp.Or(*f.format, "table")](report, env)
	}
	return checkPrinted("review", err, len(report.LeftOut))
}

// readFiles comes first, so that a wrong path does not cost a whole reading.
func (f *reviewFlags) readFiles(ctx context.Context, env Env) (err error) {
	if f.out != "" {
		if err = folder.Check(f.out); err != nil {
			return err
		}
	}
	if f.since != "" {
		if f.Since, err = interruptibly(ctx, "an earlier review", func() (*review.Earlier, error) { return review.ReadEarlier(f.since) }); err != nil {
			return err
		}
	}
	f.State, err = readStates(ctx, env, f.states)
	return err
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
