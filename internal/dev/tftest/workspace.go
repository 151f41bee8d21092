package tftest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/go-plugin"
	tfprovider "github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

	"terraform-provider-iomete/internal/provider"
)

// Workspace is a root module in a temporary folder. Unlike terraform-plugin-testing,
// it shows warnings, runs any command, and does not destroy at the end.
type Workspace struct {
	Dir string
	Env []string
	t   *testing.T
}

// Installed returns a workspace whose CLI starts the real binary, for what depends on the process. It needs an init.
func Installed(t *testing.T) *Workspace {
	t.Helper()
	mirror, err := built()
	if err != nil {
		t.Fatal(err)
	}
	// The CLI starts the provider several times in a run, and each start would make two keys.
	return &Workspace{Dir: t.TempDir(), Env: append(mirror.Env(), "TF_DISABLE_PLUGIN_TLS=1"), t: t}
}

// Attached returns a workspace whose CLI talks to p in the test's own process, which is much quicker.
func Attached(t *testing.T, p tfprovider.Provider) *Workspace {
	t.Helper()
	ctx, stop := context.WithCancel(context.Background())
	listening, closed := make(chan *plugin.ReattachConfig), make(chan struct{})
	go func() {
		err := tf6server.Serve(provider.Address, func() tfprotov6.ProviderServer { return knownSchema{provider.Server(p)} },
			tf6server.WithDebug(ctx, listening, closed), tf6server.WithGoPluginLogger(hclog.NewNullLogger()),
			tf6server.WithLoggingSink(t), tf6server.WithoutLogStderrOverride())
		if err != nil {
			panic(err)
		}
	}()
	at := <-listening
	t.Cleanup(func() { stop(); <-closed })
	reattach := fmt.Sprintf(`TF_REATTACH_PROVIDERS={%q:{"Protocol":"grpc","ProtocolVersion":6,"Pid":%d,"Test":true,"Addr":{"Network":%q,"String":%q}}}`,
		provider.Address, at.Pid, at.Addr.Network(), at.Addr.String())
	return &Workspace{Dir: t.TempDir(), Env: append(CleanEnv(), reattach, "TF_CLI_CONFIG_FILE="+os.DevNull), t: t}
}

// knownSchema gives every run of the CLI the same answer to its first question, which is the dearest.
type knownSchema struct{ provider.FullServer }

var schema = sync.OnceValues(func() (*tfprotov6.GetProviderSchemaResponse, error) {
	return provider.Server(provider.New("test")).GetProviderSchema(context.Background(), &tfprotov6.GetProviderSchemaRequest{})
})

func (knownSchema) GetProviderSchema(context.Context, *tfprotov6.GetProviderSchemaRequest) (*tfprotov6.GetProviderSchemaResponse, error) {
	return schema()
}

// Write writes a file of the module.
func (w *Workspace) Write(name, content string) {
	w.t.Helper()
	if err := os.WriteFile(filepath.Join(w.Dir, name), []byte(content), 0o600); err != nil {
		w.t.Fatal(err)
	}
}

// Read returns a file of the module, or "" if there is none.
func (w *Workspace) Read(name string) string {
	w.t.Helper()
	content, err := os.ReadFile(filepath.Join(w.Dir, name)) //nolint:gosec // The test's own folder.
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		w.t.Fatal(err)
	}
	return string(content)
}

// shortLived tunes Go's runtime for a process that ends within a second, beside many others.
var shortLived = []string{"GOMAXPROCS=1", "GOGC=off", "GOMEMLIMIT=200MiB"}

// UseCLI makes terraform-plugin-testing start the CLI as a Workspace does.
func UseCLI(t *testing.T) {
	t.Helper()
	for _, v := range append([]string{"TF_ACC_TERRAFORM_PATH=" + CLI(t), "TF_CLI_CONFIG_FILE=" + os.DevNull}, shortLived...) {
		name, value, _ := strings.Cut(v, "=")
		t.Setenv(name, value)
	}
}

// Command returns the CLI, ready to start.
func (w *Workspace) Command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(w.t.Context(), CLI(w.t), args...) //nolint:gosec // The developer's own CLI.
	cmd.Dir, cmd.Env = w.Dir, slices.Concat([]string{"TF_CLI_ARGS=-no-color"}, w.Env, shortLived)
	return cmd
}

// Exit runs the CLI, and requires an exit code.
func (w *Workspace) Exit(code int, args ...string) Output {
	w.t.Helper()
	cmd := w.Command(args...)
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		w.t.Fatalf("%s: want exit code %d, got %v\n%s", strings.Join(args, " "), code, err, output)
	}
	// Terraform's words for a provider that breaks the protocol, which no test expects.
	return Output{w.t, string(output)}.Lacks("bug in the provider", "bug in the plugin", "panic:")
}

// Run runs the CLI, which must succeed.
func (w *Workspace) Run(args ...string) Output {
	w.t.Helper()
	return w.Exit(0, args...)
}

// PlanIsEmpty requires a plan with no change.
func (w *Workspace) PlanIsEmpty() Output {
	w.t.Helper()
	return w.Run("plan", "-detailed-exitcode")
}
