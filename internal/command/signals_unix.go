//go:build unix

package command

import (
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

// signalRelay sees to it that a program gets each signal once. A second interrupt would make Terraform quit without cleaning up.
//
// On a terminal, the program stays in this process group, where prompts and Ctrl-Z work, and the terminal sends
// it Ctrl-C. Elsewhere it gets a group of its own, so that a signal to this group reaches it only through the relay.
type signalRelay struct {
	cmd      *exec.Cmd
	terminal *os.File // nil if there is none
}

// newSignalRelay prepares cmd, which must not have started.
func newSignalRelay(cmd *exec.Cmd) signalRelay {
	terminal, err := os.Open("/dev/tty")
	if err != nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	}
	return signalRelay{cmd: cmd, terminal: terminal}
}

// pass ignores errors, which mean that the program has just ended.
func (r signalRelay) pass(s os.Signal) {
	switch {
	case s == os.Interrupt && r.terminal == nil:
		_ = syscall.Kill(-r.cmd.Process.Pid, syscall.SIGINT) // to the group, like Ctrl-C, since a script does not pass it on
	case s == os.Interrupt && r.inForeground():
		// The terminal has sent it to the program too.
	default:
		_ = r.cmd.Process.Signal(s) // not to the group: SIGTERM would kill the providers that Terraform cleans up with
	}
}

func (r signalRelay) inForeground() bool {
	foreground, err := unix.IoctlGetInt(int(r.terminal.Fd()), unix.TIOCGPGRP)
	return err == nil && foreground == syscall.Getpgrp()
}

// close ends what the program left running, if it had a group of its own.
func (r signalRelay) close() {
	if r.terminal != nil {
		_ = r.terminal.Close()
	} else if r.cmd.Process != nil {
		_ = syscall.Kill(-r.cmd.Process.Pid, syscall.SIGTERM)
	}
}
