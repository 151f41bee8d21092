package command_test

import (
	"encoding/json"
	"net/http/httptest"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"
	"unicode/utf8"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

const archiving = `^DELETE /api/v1/bundles/[^/]+$`

// serveForDoctor starts a sample installation, and points the variables to it.
func serveForDoctor(t *testing.T) *mock.Server {
	server := mock.New(mock.Options{})
	server.AddSample()
	listener := httptest.NewServer(server)
	t.Cleanup(listener.Close)
	t.Setenv(rest.EnvHost, listener.URL)
	t.Setenv(rest.EnvToken, mock.Token(mock.Admin))
	return server
}

func decodeReport(t *testing.T, stdout string) (report doctor.Report) {
	t.Helper()
	if err := json.Unmarshal([]byte(stdout), &report); err != nil {
		t.Fatalf("%v in:\n%s", err, stdout)
	}
	return report
}

func TestAHealthyDoctorFitsOnOneScreen(t *testing.T) {
	serveForDoctor(t)
	for _, line := range []string{"doctor", "doctor --try-writes analytics"} {
		stdout, stderr := run(t, 0, strings.Fields(line)...)
		lines := strings.Split(strings.TrimSpace(stderr.Text+stdout.Text), "\n")
		t.Logf("%s:\n%s", line, strings.Join(lines, "\n"))
		if len(lines) > 24 {
			t.Errorf("%s prints %d lines", line, len(lines))
		}
		for _, l := range lines {
			if utf8.RuneCountInString(l) > 100 {
				t.Errorf("%s prints a long line: %s", line, l)
			}
		}
	}
}

func TestDoctorPrintsTheQuestionsOnlyIfAsked(t *testing.T) {
	serveForDoctor(t)
	stdout, _ := run(t, 0, "doctor")
	stdout.Lacks("questions", "scope=ALL")
	stdout, _ = run(t, 0, "doctor", "--questions")
	stdout.Has(", 0 failed", "6 paging with a total")
}

func TestDoctorAsJSON(t *testing.T) {
	server := serveForDoctor(t)
	stdout, _ := run(t, 0, "doctor", "--json", "--try-writes", "analytics")
	report := decodeReport(t, stdout.Text)
	tftest.Equal(t, "the version", report.Version, "1.2.3")
	tftest.Equal(t, "the first answer", report.Answers[0], doctor.Answer{Question: 1, Topic: "POST body", Answer: "map only (the other: 400)"})

	server.Inject(mock.Fault{Match: archiving, Status: 400})
	stdout, stderr := run(t, 1, "doctor", "--json", "--try-writes", "analytics")
	stderr.Has("the bundle " + decodeReport(t, stdout.Text).LeftBehind + ` may be left in the domain "analytics"`)

	t.Setenv(rest.EnvInsecure, "perhaps")
	stdout, _ = run(t, 1, "doctor", "--json")
	tftest.Equal(t, "the failures", decodeReport(t, stdout.Lacks("perhaps").Text).Count(doctor.Failed), 1)
	stdout, _ = run(t, 1, "doctor")
	stdout.Has("FAIL settings", rest.EnvInsecure)
}

func TestTryWritesNeedsADomain(t *testing.T) {
	server := serveForDoctor(t)
	for _, args := range [][]string{{}, {""}, {"--json"}, {"Sales"}, {"../x"}} {
		_, stderr := run(t, 2, append([]string{"doctor", "--try-writes"}, args...)...)
		stderr.Has("try-writes", "Usage:")
	}
	tftest.Equal(t, "the requests", len(server.Requests()), 0)
}

func TestDoctorCleansUpAfterASignal(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send a signal to a process")
	}
	for name, c := range map[string]struct {
		during string
		signal os.Signal
	}{
		"Ctrl-C during the creation":  {during: `^POST /api/v1/bundles$`, signal: os.Interrupt},
		"Ctrl-C during a grant":       {during: `^PUT .*/permissions`, signal: os.Interrupt},
		"SIGTERM during a grant":      {during: `^POST .*/permissions`, signal: syscall.SIGTERM},
		"Ctrl-C during the archiving": {during: archiving, signal: os.Interrupt},
	} {
		t.Run(name, func(t *testing.T) {
			server := serveForDoctor(t)
			before := server.Bundles("analytics")
			process := make(chan *os.Process, 1)
			server.Inject(mock.Fault{Match: c.during, Times: 1, Meanwhile: func() {
				_ = (<-process).Signal(c.signal)
				time.Sleep(200 * time.Millisecond) // so that it arrives while this request is under way
			}})
			var stdout strings.Builder
			cmd := exec.CommandContext(t.Context(), tftest.Binary(t), "doctor", "--try-writes", "analytics") //nolint:gosec // The binary under test.
			cmd.Stdout = &stdout
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			process <- cmd.Process
			_ = cmd.Wait()
			tftest.Equal(t, "the exit code", cmd.ProcessState.ExitCode(), 1)
			tftest.Text(t, stdout.String()).Has("FAIL interrupted", " 1 failed")
			tftest.Equal(t, "the bundles", server.Bundles("analytics"), before)
			tftest.Equal(t, "the archived bundles", len(server.ArchivedBundles("analytics")), 1)
		})
	}
}
