package provider_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/rest"
)

func testingModulesGuide(t *testing.T, dir string) {
	t.Parallel()
	w, bin := tftest.Installed(t), t.TempDir()
	for _, err := range []error{
		os.CopyFS(w.Dir, os.DirFS(examples+dir)),
		os.Symlink(tftest.CLI(t), filepath.Join(bin, "terraform")),
		os.Symlink(tftest.Binary(t), filepath.Join(bin, "terraform-provider-iomete")),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	script := func(code int) tftest.Output {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), "sh", "-e", "test.sh")
		cmd.Dir = w.Dir
		// The provider would refuse either variable, if the sandbox let it through.
		cmd.Env = append(slices.Clone(w.Env), "PATH="+bin, "TF_CLI_ARGS=-no-color", rest.EnvHost+"=ftp://", rest.EnvCACert+"=absent.pem")
		output, _ := cmd.CombinedOutput()
		tftest.Equal(t, "the exit code after "+string(output), cmd.ProcessState.ExitCode(), code)
		return tftest.Text(t, string(output))
	}
	for range 2 {
		script(0).Has("3 passed, 0 failed").Lacks("Warning: No such", "left the following")
	}
	w.Run("test", "-filter=tests/mocked.tftest.hcl").Has("1 passed, 0 failed")

	w.Write("main.tf", strings.Replace(w.Read("main.tf"), `"VIEW_DATA_CATALOG"`, `"VIEW_DATA_CATALOG", "VIEW_SECRETS"`, 1))
	script(1).Has("A reader must be able to view the catalog, and nothing else.")

	w.Write("test.sh", strings.Replace(w.Read("test.sh"), "My Team", "Another Team", 1))
	script(1).Has("Error: No such user or group")
}
