package command

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// runProgram runs the user's program to its end, and returns its exit status as an error, or nil for zero.
// Signals are passed on, and it is for the program to decide when to stop, so ctx does not end it.
func runProgram(ctx context.Context, env Env, args, variables []string) error {
	signals := make(chan os.Signal, 8)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	defer signal.Stop(signals)
	if ctx.Err() != nil {
		return fmt.Errorf("interrupted before %q was started", args[0])
	}

	cmd := exec.CommandContext(context.WithoutCancel(ctx), args[0], args[1:]...) //nolint:gosec // Running the user's command is the job.
	cmd.Env, cmd.Stdin, cmd.Stdout, cmd.Stderr = variables, env.Stdin, env.Stdout, env.Stderr
	cmd.WaitDelay = time.Second // for a background process that keeps the output open
	relay := newSignalRelay(cmd)
	defer relay.close()
	if err := cmd.Start(); err != nil {
		return startError(args[0], err)
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	for {
		select {
		case s := <-signals:
			relay.pass(s)
		case err := <-ended:
			return statusOf(cmd.ProcessState, err)
		}
	}
}

func startError(name string, err error) error {
	if errors.Is(err, exec.ErrNotFound) {
		return fmt.Errorf("cannot run %q: no such program is on PATH. Give the program and each of its arguments as separate words", name)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot run %q: %w", name, err)
}

func statusOf(state *os.ProcessState, waitErr error) error {
	if state == nil {
		return waitErr
	}
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return exitStatus(128 + int(status.Signal())) // as a shell reports it
	}
	if !state.Success() {
		return exitStatus(state.ExitCode())
	}
	return nil
}
