package command_test

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/rest"
)

// childArgument makes the test binary act as the program that the mock command runs.
const childArgument = "as-child"

// runAsChild takes its steps in order, and prints what each finds. A step that is a path is read from the mock.
func runAsChild(steps []string) int {
	config, _ := rest.FromEnvironment("test")
	client, err := rest.New(config)
	if err != nil {
		fmt.Println(err)
		return 1
	}
	for _, step := range steps {
		switch step {
		case "environment":
			fmt.Println(strings.Join(os.Environ(), "\n"))
		case "prompt":
			var answer string
			_, _ = fmt.Scanln(&answer)
			fmt.Println("read", answer)
		case "signals":
			printSignalsUntilTerminated()
		case "fail":
			return 7
		default:
			body, err := client.Do(context.Background(), rest.NewRequest(http.MethodGet, step))
			fmt.Println(strings.TrimSpace(string(body)), err)
		}
	}
	return 0
}

func printSignalsUntilTerminated() {
	signals := make(chan os.Signal, 8)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	fmt.Println("waiting")
	for s := range signals {
		if fmt.Println("got", s); s == syscall.SIGTERM {
			return
		}
	}
}

// mockRunning returns the arguments of a mock command that runs the child's steps.
func mockRunning(t *testing.T, options []string, steps ...string) []string {
	t.Helper()
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	return append(append(append([]string{"mock"}, options...), "--", self, childArgument), steps...)
}

const currentUser = "/api/v1/user"

func TestMockHasTheNamesItIsGiven(t *testing.T) {
	options := []string{
		"--user", "Ana", "--user", "bo", "--user", "analyst", "--group", "My Team", "--group", "Other Team",
		"--namespace", "jobs", "--namespace", "eu/etl", "--catalog", "sales", "--catalog", "hr",
	}
	stdout, _ := run(t, 0, mockRunning(t, options,
		"/api/v1/users/ana", "/api/v1/users/bo", "/api/v1/users/analyst/groups", "/api/v1/groups/My%20Team", "/api/v1/groups/Other%20Team",
		"/api/v2/admin/namespaces", "/api/v1/admin/spark/settings/catalogs")...)
	stdout.Has(`"ana"`, `"bo"`, `"analysts-group"`, `"My Team"`, `"Other Team"`, `"sales"`, `"hr"`,
		`{"namespace":"jobs","dataPlane":"default"}`, `{"namespace":"etl","dataPlane":"eu"}`).Lacks("answered")

	stdout, _ = run(t, 0, mockRunning(t, nil, "/api/v1/users/ana")...)
	stdout.Has("answered 404")
}

func TestMockActsAsAUser(t *testing.T) {
	stdout, _ := run(t, 0, mockRunning(t, []string{"--as", "Ana", "--user", "ana"}, currentUser, "/api/v1/admin/domains")...)
	stdout.Has(`"username":"ana"`, "answered 403")
}

func TestMockHidesARealInstallationAndLeavesNothingListening(t *testing.T) {
	for _, name := range []string{rest.EnvHost, rest.EnvToken, rest.EnvHeaders, rest.EnvCACert, rest.EnvClientCert, "IOMETE_FUTURE"} {
		t.Setenv(name, "of production")
	}
	t.Setenv("UNRELATED", "kept")
	stdout, stderr := run(t, 7, mockRunning(t, nil, "environment", currentUser, "fail")...)
	stdout.Has("UNRELATED=kept", `"username":"admin"`).Lacks("of production", "export ")
	tftest.Equal(t, "the standard error", stderr.Text, "")

	address := regexp.MustCompile(rest.EnvHost + `=http://(.*)`).FindStringSubmatch(stdout.Text)[1]
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", address)
	if err != nil {
		t.Fatalf("the mock's port is still taken: %v", err)
	}
	_ = listener.Close()
}

func TestMockWrongUsage(t *testing.T) {
	for line, cause := range map[string]string{
		"mock --":                 "must be followed by a command",
		"mock terraform test":     "put -- before a command",
		"mock --group -- true":    "needs an argument",
		"mock --group --as ana":   "needs a name",
		"mock --catalog=":         "needs a name",
		"mock --user ana,bo":      "repeat --user",
		"mock --namespace eu/":    "DATA_PLANE/NAME",
		"mock --as nobody -- env": `"nobody" is not a user of the mock. Add it with --user, or pick one of: admin, analyst`,
	} {
		stdout, stderr := run(t, 2, strings.Fields(line)...)
		stderr.Has(cause, "Usage:")
		tftest.Equal(t, "the standard output", stdout.Text, "")
	}
}

func TestMockCannotStartTheCommand(t *testing.T) {
	_, stderr := run(t, 1, "mock", "--", "terraform test")
	stderr.Has(`Cannot run "terraform test": no such program is on PATH`, "separate words")
	_, stderr = run(t, 1, "mock", "--", filepath.Join(t.TempDir(), "absent.sh"))
	stderr.Has("absent.sh", "no such file")
}

func TestHelpListsTheEnvironment(t *testing.T) {
	for _, args := range [][]string{{"--help"}, {"doctor", "--help"}, {"export", "--help"}} {
		help, _ := run(t, 0, args...)
		help.Has(rest.EnvHost, rest.EnvToken, rest.EnvCACert, rest.EnvInsecure, rest.EnvHeaders, rest.EnvClientCert, rest.EnvClientKey)
	}
}
