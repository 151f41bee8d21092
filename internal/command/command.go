// Package command is the binary's command line: flags, output and exit codes.
package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

const binary = "terraform-provider-iomete"

// The exit codes.
const (
	exitOK = iota
	exitFailure
	exitUsage
	exitFailOn // the condition of --fail-on is met
)

// Env is what a command runs with, beside the environment variables.
type Env struct {
	Version        string
	Stdin          io.Reader
	Stdout, Stderr io.Writer

	operands []string // the arguments that are not flags
	trailing []string // what follows "--", for a command whose arguments end in trailingCommand
}

type action func(context.Context, Env) error

type command struct {
	name, arguments, job string
	mostOperands         int
	define               func(*flag.FlagSet) action
}

var commands = []command{
	{"export", "--out DIR [--domain ID]... [--authoritative] [--state FILE]... [--source ADDRESS]", "Write a root module that imports what exists.", 0, defineExport},
	{"review", "[--domain ID]... [--user NAME] [--permission NAME] [--state FILE]... [--since PATH] [--out DIR] [--format table|csv|json]", "Show who may do what, and why.", 0, defineReview},
	{"who-can", "ACCESS CATALOG.DATABASE[.TABLE] [--column NAME] [--user NAME] [--at TIME] [--verify] [--format table|csv|json]", "Show who may do that to this data, such as SELECT on a table, and why.", 2, defineWhoCan},
	{"impact", "[PLAN.json] [--format text|markdown|json] [--fail-on gain|change]", "Show what a plan does to each person, from the output of \"terraform show -json PLAN\".", 1, defineImpact},
	{"doctor", "[--json] [--questions] [--try-writes DOMAIN]", "Check that an installation fits the provider. Without --try-writes it only reads.", 0, defineDoctor},
	{"mock", "[OPTION]... " + trailingCommand, "Serve a mock IOMETE with sample data, until interrupted or for the length of a command.", 0, defineMock},
	{"version", "", "Print the version.", 0, defineVersion},
}

const trailingCommand = "[-- COMMAND...]"

// exitStatus ends the process with the status of a program that has already said what went wrong.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// usageError is a mistake on the command line.
type usageError struct{ error }

// Run runs the command that args name, and returns the exit code.
func Run(ctx context.Context, env Env, args []string) int {
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, args[0]) {
		say(env.Stdout, "%s", overview())
		return exitOK
	}
	i := slices.IndexFunc(commands, func(c command) bool { return c.name == strings.TrimPrefix(args[0], "--") })
	if i < 0 {
		say(env.Stderr, "Unknown command %q.\n\n%s", args[0], overview())
		return exitUsage
	}
	c := commands[i]
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	run := c.define(flags)

	args = args[1:]
	takesCommand := strings.HasSuffix(c.arguments, trailingCommand)
	if dashes := slices.Index(args, "--"); takesCommand && dashes >= 0 {
		args, env.trailing = args[:dashes], args[dashes+1:]
	}
	var err error
	if takesCommand { // or the flags of a command that lacks its "--" would be taken for ours
		err = flags.Parse(args)
		env.operands = flags.Args()
	} else {
		env.operands, err = parse(flags, args)
	}
	switch {
	case errors.Is(err, flag.ErrHelp):
		say(env.Stdout, "%s", c.help(flags))
		return exitOK
	case err != nil:
		err = usageError{err}
	case len(env.operands) > 0 && takesCommand:
		err = usageError{fmt.Errorf("unexpected argument %q: put -- before a command, and quotes around a name with a space", env.operands[0])}
	case env.trailing != nil && len(env.trailing) == 0:
		err = usageError{errors.New("-- must be followed by a command")}
	case len(env.operands) > c.mostOperands:
		err = usageError{fmt.Errorf("unexpected argument %q", env.operands[c.mostOperands])}
	default:
		err = run(ctx, env)
	}
	return c.report(env, flags, err)
}

// parse takes flags both before and after the operands, which package flag does not.
func parse(flags *flag.FlagSet, args []string) (operands []string, err error) {
	for {
		if err := flags.Parse(args); err != nil || flags.NArg() == 0 {
			return operands, err
		}
		operands, args = append(operands, flags.Arg(0)), flags.Args()[1:]
	}
}

// report prints how a command ended, and returns the exit code.
func (c command) report(env Env, flags *flag.FlagSet, err error) int {
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	if errors.As(err, &usageError{}) {
		say(env.Stderr, "Error: %v\n\n%s", err, c.usage(flags))
		return exitUsage
	} else if err != nil {
		say(env.Stderr, "Error: %s", strings.TrimSpace(failure.Sentence(err)+"\n"+failure.Remedy(err)))
		return exitFailure
	}
	return exitOK
}

// say prints a line. A closed stream leaves nowhere to report that it is closed.
func say(w io.Writer, format string, args ...any) { _, _ = fmt.Fprintf(w, format+"\n", args...) }

func overview() string {
	var text strings.Builder
	say(&text, "Usage: %s COMMAND [--help]\n\nWith no command, it serves Terraform. With -debug, it waits for Terraform to attach, as under a debugger.\n", binary)
	for _, c := range commands {
		say(&text, "  %-8s %s", c.name, c.job)
	}
	return text.String() + "\n" + environmentHelp()
}

func environmentHelp() string {
	var text strings.Builder
	say(&text, "The connection to IOMETE is set by environment variables:\n")
	for _, variable := range []struct{ name, meaning string }{
		{name: rest.EnvHost, meaning: "the address of the IOMETE console"},
		{name: rest.EnvToken, meaning: "an access token"},
		{name: rest.EnvCACert, meaning: "a file of certificates to trust beside the system's"},
		{name: rest.EnvClientCert, meaning: "a PEM certificate for mutual TLS"},
		{name: rest.EnvClientKey, meaning: "its unencrypted key, unless the certificate's file holds it"},
		{name: rest.EnvHeaders, meaning: `headers for a gateway: one "Name: value" on each line, or a JSON object`},
		{name: rest.EnvInsecure, meaning: "true to accept any server certificate"},
		{name: "HTTPS_PROXY, NO_PROXY", meaning: "a proxy, and the hosts to reach without it"},
	} {
		say(&text, "  %-28s %s", variable.name, variable.meaning)
	}
	return strings.TrimSpace(text.String())
}

func (c command) usage(flags *flag.FlagSet) string {
	var text strings.Builder
	say(&text, "Usage: %s\n\n%s\n", strings.TrimSpace(binary+" "+c.name+" "+c.arguments), c.job)
	flags.VisitAll(func(f *flag.Flag) { say(&text, "  --%-14s %s", f.Name, f.Usage) })
	return strings.TrimSpace(text.String())
}

// help is the usage, with the environment variables if the command connects to an installation.
func (c command) help(flags *flag.FlagSet) string {
	if c.name == "mock" || c.name == "version" {
		return c.usage(flags)
	}
	return c.usage(flags) + "\n\n" + environmentHelp()
}

func defineVersion(*flag.FlagSet) action {
	return func(_ context.Context, env Env) error {
		say(env.Stdout, "%s", env.Version)
		return nil
	}
}
