package command_test

import (
	"bufio"
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/command"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == childArgument {
		os.Exit(runAsChild(os.Args[2:]))
	}
	tftest.Main(m)
}

func run(t *testing.T, code int, args ...string) (stdout, stderr tftest.Output) {
	t.Helper()
	var out, errs strings.Builder
	got := command.Run(t.Context(), command.Env{Version: "1.2.3", Stdout: &out, Stderr: &errs}, args)
	tftest.Equal(t, "the exit code of "+strings.Join(args, " ")+", which said "+errs.String(), got, code)
	return tftest.Text(t, out.String()), tftest.Text(t, errs.String())
}

// startMock runs the mock command until the test ends, and sets the variables that it prints.
func startMock(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	reader, writer := io.Pipe()
	code := make(chan int, 1)
	go func() {
		code <- command.Run(ctx, command.Env{Stdout: writer, Stderr: io.Discard}, []string{"mock"})
		_ = writer.Close()
	}()
	t.Cleanup(func() {
		interrupt()
		tftest.Equal(t, "the exit code of mock", <-code, 0)
	})
	lines := bufio.NewScanner(reader)
	for _, name := range []string{rest.EnvHost, rest.EnvToken} {
		lines.Scan()
		value := regexp.MustCompile(`^export ` + name + `='(.*)'$`).FindStringSubmatch(lines.Text())
		if value == nil {
			t.Fatalf("mock printed %q", lines.Text())
		}
		t.Setenv(name, value[1])
	}
}

func TestHelpAndVersion(t *testing.T) {
	overview, _ := run(t, 0, "--help")
	for _, name := range []string{"export", "doctor", "mock", "version"} {
		overview.Has(name)
		help, _ := run(t, 0, name, "--help")
		help.Has("Usage: terraform-provider-iomete " + name)
	}
	version, _ := run(t, 0, "version")
	tftest.Equal(t, "the version", version.Text, "1.2.3\n")
}

func TestWrongUsage(t *testing.T) {
	for line, cause := range map[string]string{
		"exprot":                        `Unknown command "exprot"`,
		"export":                        "--out is required",
		"export --out x --domain Sales": "not a domain id",
		"doctor now":                    `unexpected argument "now"`,
		"doctor --fix":                  "-fix",
		"mock --listen 8080":            "not a loopback address",
		"mock --listen 127.0.0.1:99999": "not a loopback address",
		"export --out --authoritative":  "looks like a flag",
		"mock --listen :8080":           "not a loopback address",
	} {
		stdout, stderr := run(t, 2, strings.Fields(line)...)
		stderr.Has(cause, "Usage:")
		tftest.Equal(t, "the standard output", stdout.Text, "")
	}
}

func TestMissingSettings(t *testing.T) {
	_, stderr := run(t, 1, "export", "--out", t.TempDir())
	stderr.Has(rest.EnvHost, rest.EnvToken)
	stdout, _ := run(t, 1, "doctor")
	stdout.Has("FAIL settings", rest.EnvHost, "0 passed, 1 failed")
}

func TestCommandsAgainstTheMockCommand(t *testing.T) {
	startMock(t)
	stdout, _ := run(t, 0, "doctor")
	stdout.Has("it belongs to admin", " 0 failed", "skip TLS: could not check")

	dir := filepath.Join(t.TempDir(), "a new", "folder")
	stdout, stderr := run(t, 0, "export", "--out", dir, "--authoritative", "--domain", "analytics")
	stdout.Has("Domains: 1. Import blocks: 10. Warnings: 1.", "Delete imports.tf after the first apply")
	stderr.Has("Warning: IOMETE no longer lists").Lacks("Read ") // no progress where there is no terminal
	if _, err := os.Stat(filepath.Join(dir, "domain-analytics.tf")); err != nil {
		t.Fatal(err)
	}
	_, stderr = run(t, 1, "export", "--out", dir)
	stderr.Has("is not empty")

	t.Setenv(rest.EnvToken, mock.Token("engineer"))
	_, stderr = run(t, 0, "export", "--out", t.TempDir())
	stderr.Has("Warning: Left out")

	t.Setenv(rest.EnvToken, "expired")
	_, stderr = run(t, 1, "export", "--out", t.TempDir())
	stderr.Has("401", "has not expired")
	run(t, 1, "doctor")
}
