package tftest

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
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
	var err error
	if scratch, err = os.MkdirTemp("", "iomete-test"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	m.Run()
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

func cliVersion(tb testing.TB) (name string, minor int) {
	tb.Helper()
	cmd := exec.CommandContext(tb.Context(), CLI(tb), "version") //nolint:gosec // The developer's own CLI.
	cmd.Env = append(CleanEnv(), "TF_CLI_CONFIG_FILE="+os.DevNull)
	output, err := cmd.Output()
	if _, scanErr := fmt.Sscanf(string(output), "%s v1.%d", &name, &minor); err != nil || scanErr != nil {
		tb.Fatalf("Cannot tell the version from %q: %v", output, cmp.Or(err, scanErr))
	}
	return name, minor
}

var built = sync.OnceValues(func() (Mirror, error) {
	binary := filepath.Join(scratch, "provider")
	args := []string{"build", "-ldflags", "-s -w -X main.version=0.0.1", "-o", binary}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		args = append(args, "-race")
	}
	build := exec.CommandContext(context.Background(), "go", append(args, "terraform-provider-iomete")...) //nolint:gosec // Fixed arguments.
	if output, err := build.CombinedOutput(); err != nil {
		return Mirror{}, fmt.Errorf("%w: %s", err, output)
	}
	return NewMirror(filepath.Join(scratch, "mirror"), binary)
})
