package command_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"terraform-provider-iomete/internal/dev/tftest"
)

// session is the real binary in a session of its own, so that the terminal of whoever runs the tests plays no part.
type session struct {
	*exec.Cmd
	t      *testing.T
	output *bufio.Reader
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startSession gives the session the terminal, unless that is nil.
func startSession(t *testing.T, terminal *os.File, args ...string) session {
	t.Helper()
	binary := tftest.Binary(t)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, binary, args...) //nolint:gosec // The project's own binary.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: terminal != nil}
	if terminal != nil {
		cmd.Stdin = terminal
	}
	reader, writer, err := os.Pipe()
	succeed(t, err)
	t.Cleanup(func() { _ = reader.Close() })
	succeed(t, reader.SetDeadline(time.Now().Add(time.Minute)))
	cmd.Stdout, cmd.Stderr = writer, writer
	succeed(t, cmd.Start())
	succeed(t, writer.Close())
	return session{Cmd: cmd, t: t, output: bufio.NewReader(reader)}
}

func (s session) prints(want string) {
	s.t.Helper()
	line, err := s.output.ReadString('\n')
	succeed(s.t, err)
	tftest.Text(s.t, line).Has(want)
}

// exits also requires that no process is left that holds the output open.
func (s session) exits(code int) {
	s.t.Helper()
	rest, err := io.ReadAll(s.output)
	succeed(s.t, err)
	_ = s.Wait()
	tftest.Equal(s.t, "the exit code, after "+string(rest), s.ProcessState.ExitCode(), code)
}

// interruptOnceEach requires that each interrupt arrives once, and that the mock answers after SIGTERM.
// The kernel merges two signals that arrive together, so one round could miss a duplicate.
func (s session) interruptOnceEach(interrupt func() error) {
	s.t.Helper()
	s.prints("waiting")
	for range 20 {
		succeed(s.t, interrupt())
		s.prints("got interrupt")
	}
	succeed(s.t, s.Process.Signal(syscall.SIGTERM))
	s.prints("got terminated")
	s.prints(`"username":"admin"`)
	s.exits(7)
}

func TestMockPassesOnSignalsWithoutATerminal(t *testing.T) {
	for target, sign := range map[string]int{"to the process": 1, "to its group": -1} {
		t.Run(target, func(t *testing.T) {
			s := startSession(t, nil, mockRunning(t, nil, "signals", currentUser, "fail")...)
			s.interruptOnceEach(func() error { return syscall.Kill(sign*s.Process.Pid, syscall.SIGINT) })
		})
	}
}

func openTerminal(t *testing.T) (keyboard, terminal *os.File) {
	t.Helper()
	keyboard, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	succeed(t, err)
	succeed(t, unix.IoctlSetPointerInt(int(keyboard.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetUint32(int(keyboard.Fd()), unix.TIOCGPTN)
	succeed(t, err)
	terminal, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	succeed(t, err)
	t.Cleanup(func() { _, _ = terminal.Close(), keyboard.Close() })
	return keyboard, terminal
}

func TestMockOnATerminalAllowsPromptsAndOneCtrlC(t *testing.T) {
	keyboard, terminal := openTerminal(t)
	press := func(keys string) error {
		_, err := keyboard.WriteString(keys)
		return err
	}
	s := startSession(t, terminal, mockRunning(t, nil, "prompt", "signals", currentUser, "fail")...)
	succeed(t, press("yes\n"))
	s.prints("read yes")
	s.interruptOnceEach(func() error { return press("\x03") })
}

func TestMockReportsADeathBySignalAndEndsWhatIsLeft(t *testing.T) {
	s := startSession(t, nil, "mock", "--", "sh", "-c", "sleep 120 & kill -KILL $$")
	s.exits(128 + int(syscall.SIGKILL))
}

func TestTerraformAttachesToTheDebugFlag(t *testing.T) {
	startMock(t)
	s := startSession(t, nil, "-debug")
	var reattach string
	for !strings.HasPrefix(reattach, "TF_REATTACH_PROVIDERS=") {
		line, err := s.output.ReadString('\n')
		succeed(t, err)
		reattach = strings.ReplaceAll(strings.TrimSpace(line), "'", "")
	}
	go func() { _, _ = io.Copy(io.Discard, s.output) }() // its log

	w := tftest.Installed(t) // with no init, the CLI has no other provider to start
	w.Env = append(w.Env, reattach)
	w.Write("main.tf", tftest.Header+`data "iomete_current_user" "me" {}`+"\n"+`output "me" { value = data.iomete_current_user.me.username }`)
	w.Run("plan").Has(`me = "admin"`)
	succeed(t, s.Process.Signal(os.Interrupt))
	succeed(t, s.Wait())
}
