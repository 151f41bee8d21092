package command_test

import (
	"io"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/command"
	"terraform-provider-iomete/internal/dev/tftest"
)

func TestProgressOnATerminalIsWipedAndStaysOutOfTheResult(t *testing.T) {
	startMock(t)
	for _, args := range [][]string{{"review"}, {"export", "--out", t.TempDir()}} {
		screen, terminal := openTerminal(t)
		var stdout strings.Builder
		tftest.Equal(t, "the exit code", command.Run(t.Context(), command.Env{Stdout: &stdout, Stderr: terminal}, args), 0)
		succeed(t, terminal.Close())
		shown, _ := io.ReadAll(screen) // it ends with an error once the terminal is closed
		tftest.Equal(t, "whether it shows progress first: "+string(shown), strings.HasPrefix(string(shown), "\rRead "), true)
		tftest.Equal(t, "whether it wipes the line", strings.Contains(string(shown), "\r"+strings.Repeat(" ", len("Read 0 of 1 domains"))), true)
		tftest.Text(t, stdout.String()).Lacks("Read ")
	}
}
