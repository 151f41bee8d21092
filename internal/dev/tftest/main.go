package tftest

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"
	"sync"
	"testing"
)

var scratch string

// Main runs a package's tests without the user's own settings, so that none can reach a real installation.
func Main(m *testing.M) {
	for _, v := range os.Environ() {
		if name, _, _ := strings.Cut(v, "="); usersOwn.MatchString(v) {
			_ = os.Unsetenv(name)
		}
	}
	hurry()
	var err error
	if scratch, err = os.MkdirTemp("", "iomete-test"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
}

// hurry spares the test process work and waiting that no test is about.
func hurry() {
	// The SDK prepares each trace log, even for a sink that drops it.
	for _, name := range []string{"TF_LOG_SDK", "TF_LOG_SDK_PROTO", "TF_LOG_SDK_FRAMEWORK"} {
		_ = os.Setenv(name, "OFF")
	}
	debug.SetGCPercent(400)

	// A test often waits for the CLI or for a timer, so one test for each core leaves the cores idle.
	flag.Parse()
	chosen := false
	flag.Visit(func(f *flag.Flag) { chosen = chosen || f.Name == "test.parallel" })
	if !chosen {
		_ = flag.Set("test.parallel", strconv.Itoa(3*runtime.GOMAXPROCS(0)))
	}
}

// CLI returns the path of TF, or else of terraform or tofu.
func CLI(tb testing.TB) string {
	tb.Helper()
	terraform, _ := exec.LookPath("terraform")
	path, err := exec.LookPath(cmp.Or(os.Getenv("TF"), terraform, "tofu"))
	if err != nil {
		tb.Fatalf("Set TF, or run \"make test\", which builds OpenTofu: %v", err)
	}
	return path
}

// HasIdentity reports whether the CLI knows resource identities, as both do from version 1.12.
func HasIdentity(tb testing.TB) bool {
	tb.Helper()
	_, minor := cliVersion(tb)
	return minor >= 12
}

// HasQuery reports whether the CLI has the command "query", as Terraform does from version 1.14.
func HasQuery(tb testing.TB) bool {
	tb.Helper()
	name, minor := cliVersion(tb)
	return name == "Terraform" && minor >= 14
}

// askedVersion holds what the CLI says of its version, which is asked once.
var askedVersion struct {
	sync.Once
	output []byte
	err    error
}

func cliVersion(tb testing.TB) (name string, minor int) {
	tb.Helper()
	cmd := exec.CommandContext(tb.Context(), CLI(tb), "version") //nolint:gosec // The developer's own CLI.
	cmd.Env = append(CleanEnv(), "TF_CLI_CONFIG_FILE="+os.DevNull)
	asked := &askedVersion
	asked.Do(func() { asked.output, asked.err = cmd.Output() })
	if _, err := fmt.Sscanf(string(asked.output), "%s v1.%d", &name, &minor); err != nil || asked.err != nil {
		tb.Fatalf("Cannot tell the version from %q: %v", asked.output, cmp.Or(asked.err, err))
	}
	return name, minor
}

// The binary is built as a release is, without the race detector, which watches the same code in the tests' own process.
var built = sync.OnceValues(func() (Mirror, error) {
	binary := filepath.Join(scratch, "provider")
	build := exec.CommandContext(context.Background(), //nolint:gosec // Fixed arguments.
		"go", "build", "-ldflags", "-s -w -X main.version=0.0.1", "-o", binary, "terraform-provider-iomete")
	if output, err := build.CombinedOutput(); err != nil {
		return Mirror{}, fmt.Errorf("%w: %s", err, output)
	}
	return NewMirror(filepath.Join(scratch, "mirror"), binary)
})
