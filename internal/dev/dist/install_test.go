package main

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
)

const (
	repository = "../../.."
	address    = "terraform.local/community/iomete"
)

// account is a user's home folder and environment, with no way to a registry.
type account struct {
	t    *testing.T
	home string
	env  []string
}

// newAccount replaces ~ in the variables with the home folder.
func newAccount(t *testing.T, variables ...string) account {
	t.Helper()
	proxy := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(proxy.Close)
	a := account{t: t, home: filepath.Join(t.TempDir(), "a home")}
	a.env = append(tftest.CleanEnv(), "HOME="+a.home, "XDG_CONFIG_HOME=", "XDG_DATA_HOME=", "XDG_DATA_DIRS="+a.home,
		"HTTPS_PROXY="+proxy.URL, "MAKEFLAGS=", "GOTOOLCHAIN=local", "TEST_TELEMETRY_DIR="+os.DevNull)
	for _, v := range variables {
		a.env = append(a.env, strings.Replace(v, "~", a.home, 1))
	}
	a.write("module/main.tf", tftest.Header)
	return a
}

func (a account) write(name, content string) {
	a.t.Helper()
	path := filepath.Join(a.home, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		a.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		a.t.Fatal(err)
	}
}

func (a account) run(dir, program string, args ...string) tftest.Output {
	a.t.Helper()
	cmd := exec.CommandContext(a.t.Context(), program, args...) //nolint:gosec // make, or the developer's own CLI.
	cmd.Dir, cmd.Env = dir, a.env
	output, err := cmd.CombinedOutput()
	if err != nil {
		a.t.Fatalf("%s %v: %v\n%s", program, args, err, output)
	}
	return tftest.Text(a.t, string(output))
}

func (a account) cli(args ...string) tftest.Output {
	a.t.Helper()
	return a.run(filepath.Join(a.home, "module"), tftest.CLI(a.t), args...)
}

// install runs make install, with a script in place of the compiler, and returns the binaries in the home folder.
func (a account) install() (binaries []string) {
	a.t.Helper()
	a.write("build.sh", `mkdir -p "$(dirname "$2")" && echo binary >"$2" && chmod +x "$2"`)
	a.run(repository, "make", "install", "VERSION=1.2.3", `BUILD=sh "`+a.home+`/build.sh"`)
	err := fs.WalkDir(os.DirFS(a.home), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && strings.HasPrefix(entry.Name(), name) {
			binaries = append(binaries, path)
		}
		return err
	})
	if err != nil {
		a.t.Fatal(err)
	}
	return binaries
}

func TestInstallFolders(t *testing.T) {
	const xdg = "XDG_CONFIG_HOME=~/config"
	for label, test := range map[string]struct {
		os, bin, plugins, extension string
		variables                   []string
	}{
		"Linux":                    {os: "linux", bin: ".terraform.d/bin", plugins: ".terraform.d/plugins"},
		"XDG":                      {os: "linux", variables: []string{xdg}, bin: ".local/bin", plugins: ".local/share/terraform/plugins"},
		"XDG with its data folder": {os: "linux", variables: []string{xdg, "XDG_DATA_HOME=~/data"}, bin: ".local/bin", plugins: "data/terraform/plugins"},
		"XDG on macOS":             {os: "darwin", variables: []string{xdg}, bin: ".local/bin", plugins: "Library/Application Support/io.terraform/plugins"},
		"Windows": {
			os: "windows", variables: []string{`APPDATA=~\AppData\Roaming`}, extension: ".exe",
			bin: "AppData/Roaming/terraform.d/bin", plugins: "AppData/Roaming/terraform.d/plugins",
		},
	} {
		t.Run(label, func(t *testing.T) {
			t.Parallel()
			a := newAccount(t, append(test.variables, "GOOS="+test.os)...)
			tftest.Equal(t, "the binaries", a.install(), []string{
				test.bin + "/" + name + test.extension,
				test.plugins + "/" + address + "/1.2.3/" + test.os + "_" + runtime.GOARCH + "/" + name + "_v1.2.3" + test.extension,
			})
			if _, err := os.Stat(filepath.Join(a.home, ".terraform.d")); err == nil && label != "Linux" {
				t.Error("~/.terraform.d was created, which hides OpenTofu's settings")
			}
			if test.os == runtime.GOOS {
				a.cli("init", "-no-color").Has("Installed " + address + " v1.2.3")
			}
		})
	}
}

func TestInstallUpgradesInPlace(t *testing.T) {
	t.Parallel()
	a := newAccount(t)
	first := a.install()
	a.env = append(a.env, "XDG_CONFIG_HOME="+a.home)
	tftest.Equal(t, "the binaries", a.install(), first)
}

func TestTheGuidesLockCommandWorksBesideAnotherProvider(t *testing.T) {
	t.Parallel()
	guide, err := os.ReadFile(repository + "/templates/guides/installation.md")
	if err != nil {
		t.Fatal(err)
	}
	a := newAccount(t)
	a.write("module/other.tf", `resource "random_id" "other" { byte_length = 1 }`)
	for _, platform := range []string{"linux_amd64", "darwin_arm64"} {
		a.write("module/mirror/"+address+"/1.2.3/"+platform+"/"+name, platform)
	}
	command := regexp.MustCompile(`(?m)^terraform (providers lock .*)`).FindStringSubmatch(string(guide))[1]
	a.cli(strings.Fields(strings.Replace(command, "/opt/terraform/", "./", 1))...)
	lock, err := os.ReadFile(filepath.Join(a.home, "module/.terraform.lock.hcl"))
	if err != nil {
		t.Fatal(err)
	}
	tftest.Equal(t, "the checksums", strings.Count(string(lock), `"h1:`), 2)
}
