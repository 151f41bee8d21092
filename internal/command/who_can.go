package command

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"runtime"
	"time"

	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/whocan"
)

// whoCanFormats maps each value of --format to what prints it.
var whoCanFormats = map[string]func(*whocan.Report, Env) error{
	"table": func(r *whocan.Report, env Env) error { return r.WriteTable(env.Stdout) },
	"json":  func(r *whocan.Report, env Env) error { return r.WriteJSON(env.Stdout, env.Version) },
	"csv":   func(r *whocan.Report, env Env) error { return cmp.Or(r.WriteCSV(env.Stdout), r.WriteNotes(env.Stderr)) },
}

func defineWhoCan(flags *flag.FlagSet) action {
	var opts whocan.Options
	nameFlag(flags, "column", &opts.Column, "ask about this column of the table")
	nameFlag(flags, "user", &opts.User, "answer only for this user, even if no rule names them")
	flags.BoolVar(&opts.Verify, "verify", false, "ask the installation's own check for each person, and let its answer stand; needs IOMETE 4.0.2")
	flags.Func("at", "judge each policy's validity at this time: 2027-06-30T12:00:00+02:00, or 2027-06-30 for the start of that day in UTC", func(text string) (err error) {
		opts.At, err = parseMoment(text)
		return err
	})
	format := formatFlag(flags, "table (the default), csv or json; with csv, the notes go to standard error", "table", "csv", "json")
	return func(ctx context.Context, env Env) error {
		if len(env.operands) < 2 {
			return usageError{errors.New("name an access and the data, as in: who-can SELECT finance.billing.invoices")}
		}
		object, err := whocan.ParseObject(env.operands[1])
		opts.Access, opts.Database, opts.Table = env.operands[0], object.Database, object.Table
		if err = cmp.Or(whocan.CheckAccess(opts.Access), err, opts.Check()); err != nil {
			return usageError{err}
		}
		// Collecting a small heap again and again took half of the processor time. Untouched, this puts that off and takes no memory itself.
		defer runtime.KeepAlive(make([]byte, 24<<20))
		report, err := withClient(env, func(client *iomete.Client, _ *progressLine) (*whocan.Report, error) {
			return whocan.Run(ctx, client, opts)
		})
		if err != nil {
			return err
		}
		return checkPrinted("answer", whoCanFormats[cmp.Or(*format, "table")](report, env), len(report.LeftOut))
	}
}

func parseMoment(text string) (time.Time, error) {
	for _, layout := range []string{time.RFC3339, time.DateOnly} {
		if at, err := time.Parse(layout, text); err == nil && !at.IsZero() {
			return at, nil
		}
	}
	return time.Time{}, errors.New("write a date, as 2027-06-30, or a time with its offset, as 2027-06-30T12:00:00+02:00")
}
