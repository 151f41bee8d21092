// Package tftest runs the real Terraform or OpenTofu CLI for tests and the benchmark,
// cut off from the user's own settings.
package tftest

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"

	"terraform-provider-iomete/internal/provider"
)

// Header is the terraform block that a configuration needs.
const Header = `terraform {
  required_providers {
    iomete = { source = "` + provider.Address + `" }
  }
}
`

// usersOwn matches the variables that could send a run to a real installation, or change how the CLI behaves.
var usersOwn = regexp.MustCompile(`^(IOMETE_|TF_|TOFU_|(?i:(https?|all|no)_proxy=))`)

// CleanEnv is the environment without the user's own settings.
func CleanEnv() []string {
	return append(slices.DeleteFunc(os.Environ(), usersOwn.MatchString), "CHECKPOINT_DISABLE=1", "TF_INPUT=0")
}

// Mirror is a filesystem mirror that holds one binary as the provider.
type Mirror struct{ Binary, cliConfig string }

// NewMirror copies a binary into a new mirror in dir.
func NewMirror(dir, binary string) (Mirror, error) {
	platform := filepath.Join(dir, provider.Address, "0.0.1", runtime.GOOS+"_"+runtime.GOARCH)
	m := Mirror{Binary: filepath.Join(platform, "terraform-provider-iomete"), cliConfig: filepath.Join(dir, "cli.tfrc")}
	content, err := os.ReadFile(binary) //nolint:gosec // A binary that the caller built.
	if err != nil {
		return m, err
	}
	return m, errors.Join(
		os.MkdirAll(platform, 0o700),
		os.WriteFile(m.Binary, content, 0o700), //nolint:gosec // It must be executable.
		os.WriteFile(m.cliConfig, fmt.Appendf(nil, "provider_installation {\n  filesystem_mirror { path = %q }\n}\n", dir), 0o600),
	)
}

// Env is CleanEnv, with the mirror as the only source of providers.
func (m Mirror) Env() []string { return append(CleanEnv(), "TF_CLI_CONFIG_FILE="+m.cliConfig) }
