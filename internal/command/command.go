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
)

// Env is what a command runs with, beside the environment variables.
type Env struct {
	Version        string
	Stdout, Stderr io.Writer
}

type action func(context.Context, Env) error

type command struct {
	name, arguments, job string
	define               func(*flag.FlagSet) action
}

var commands = []command{
	{"export", "--out DIR [--domain ID]... [--authoritative]", "Write a root module that imports what exists.", defineExport},
	{"doctor", "", "Check, without writing, that an installation fits the provider.", defineDoctor},
	{"mock", "[--listen 127.0.0.1:0]", "Serve a mock IOMETE with sample data, and print the variables that point to it.", defineMock},
	{"version", "", "Print the version.", defineVersion},
}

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

	err := flags.Parse(args[1:])
	switch {
	case errors.Is(err, flag.ErrHelp):
		say(env.Stdout, "%s", c.usage(flags))
		return exitOK
	case err != nil:
		err = usageError{err}
	case flags.NArg() > 0:
		err = usageError{fmt.Errorf("unexpected argument %q", flags.Arg(0))}
	default:
		err = run(ctx, env)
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
	say(&text, "Usage: %s COMMAND [--help]\n\nWith no command, it serves Terraform.\n", binary)
	for _, c := range commands {
		say(&text, "  %-8s %s", c.name, c.job)
	}
	return text.String() + "\nexport and doctor read " + rest.EnvHost + ", " + rest.EnvToken + ", " + rest.EnvCACert + " and " + rest.EnvInsecure + "."
}

func (c command) usage(flags *flag.FlagSet) string {
	var text strings.Builder
	say(&text, "Usage: %s\n\n%s\n", strings.TrimSpace(binary+" "+c.name+" "+c.arguments), c.job)
	flags.VisitAll(func(f *flag.Flag) { say(&text, "  --%-14s %s", f.Name, f.Usage) })
	return strings.TrimSpace(text.String())
}

func defineVersion(*flag.FlagSet) action {
	return func(_ context.Context, env Env) error {
		say(env.Stdout, "%s", env.Version)
		return nil
	}
}
