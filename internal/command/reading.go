package command

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"golang.org/x/term"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
	"terraform-provider-iomete/internal/statefile"
)

// This file has what the commands that read an installation share.

func domainFlag(flags *flag.FlagSet, ids *[]string, usage string) {
	flags.Func("domain", usage+"; repeat it for several", func(id string) error {
		*ids = append(*ids, id)
		return access.CheckDomainID(id)
	})
}

func stateFlag(flags *flag.FlagSet, paths *[]string, usage string) {
	flags.Func("state", usage+`: the output of "terraform state pull" or "terraform show -json", or - for standard input; repeat it for several`,
		func(path string) error {
			if path == statefile.Stdin && slices.Contains(*paths, path) {
				return errors.New("standard input can be read only once")
			}
			*paths = append(*paths, path)
			return nil
		})
}

// formatFlag returns the name that is given, or "" for the command's default.
func formatFlag(flags *flag.FlagSet, usage string, names ...string) (chosen *string) {
	chosen = new(string)
	flags.Func("format", usage, func(name string) error {
		if *chosen = name; !slices.Contains(names, name) {
			return errors.New("the formats are " + english.List(names))
		}
		return nil
	})
	return chosen
}

// checkPrinted fails unless a report is both printed and complete.
func checkPrinted(noun string, printErr error, leftOut int) error {
	if printErr != nil {
		return fmt.Errorf("cannot print the %s: %w", noun, printErr)
	} else if leftOut > 0 {
		return fmt.Errorf("the %s is incomplete. It names what could not be read, and why", noun)
	}
	return nil
}

func readStates(ctx context.Context, env Env, paths []string) (*statefile.State, error) {
	return interruptibly(ctx, "a state", func() (*statefile.State, error) { return statefile.Read(paths, env.Stdin) })
}

// interruptibly does not wait for standard input or a pipe after Ctrl-C.
func interruptibly[T any](ctx context.Context, what string, read func() (*T, error)) (*T, error) {
	var result *T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return nil, failure.Errorf(failure.Interrupted, "stopped while reading %s", what)
	}
}

// withClient calls read with a client and a progress line. It prints what is unsafe about the settings.
func withClient[T any](env Env, read func(*iomete.Client, *progressLine) (T, error)) (none T, err error) {
	config, err := rest.FromEnvironment(env.Version)
	if err != nil {
		return none, err
	}
	client, err := iomete.New(config)
	if err != nil {
		return none, err
	}
	defer client.Close()
	for _, warning := range client.Warnings() {
		say(env.Stderr, "Warning: %v", warning)
	}
	progress := &progressLine{}
	if file, isFile := env.Stderr.(*os.File); isFile && term.IsTerminal(int(file.Fd())) {
		progress.terminal = file
	}
	defer progress.clear()
	return read(client, progress)
}

// progressLine rewrites one line on a terminal, and keeps a pipeline's log clean.
type progressLine struct {
	terminal io.Writer // nil if there is none
	width    int
	shown    time.Time
}

func (p *progressLine) showDomains(done, total int) { p.show("Read %d of %d domains", done, total) }

func (p *progressLine) show(format string, args ...any) {
	if p.terminal == nil || time.Since(p.shown) < 100*time.Millisecond {
		return
	}
	line := fmt.Sprintf(format, args...)
	p.width, p.shown = max(p.width, len(line)), time.Now()
	_, _ = fmt.Fprintf(p.terminal, "\r%-*s", p.width, line)
}

func (p *progressLine) clear() {
	if p.width > 0 {
		_, _ = fmt.Fprintf(p.terminal, "\r%*s\r", p.width, "")
	}
}
