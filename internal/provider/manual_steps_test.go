package provider_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// codeBlocks returns the blocks of one language on a page of the manual.
func codeBlocks(page, language string) []string {
	return allMatches("(?s)```"+language+"\n(.*?)```", readFile(repository, page))
}

// shell runs lines as they are typed, and returns their standard output.
func (s *site) shell(lines string) tftest.Output {
	s.t.Helper()
	bin := s.t.TempDir()
	for name, program := range map[string]string{"terraform": tftest.CLI(s.t), "terraform-provider-iomete": tftest.Binary(s.t)} {
		tftest.Equal(s.t, "the error", os.Symlink(program, filepath.Join(bin, name)), nil)
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(s.t.Context(), "sh", "-ec", lines) //nolint:gosec // The manual's own commands.
	cmd.Dir, cmd.Stderr = s.Dir, &stderr
	cmd.Env = append(slices.Clone(s.Env), "PATH="+bin+":"+os.Getenv("PATH"), "TF_CLI_ARGS_apply=-auto-approve", "TMPDIR="+s.t.TempDir())
	output, err := cmd.Output()
	if err != nil {
		s.t.Fatalf("%s\nfailed with %v, and printed:\n%s%s", lines, err, output, stderr.String())
	}
	return tftest.Text(s.t, string(output))
}

func TestReadmeShowsRealOutput(t *testing.T) {
	s := newExample(t, "")
	s.Write("provider.tf", codeBlocks("README.md", "hcl")[0])
	s.shell(codeBlocks("README.md", "sh")[0]).Has("1 to add")
	sessions := codeBlocks("README.md", "console")
	tftest.Equal(t, "the commands that the README shows", len(sessions), 2)
	for _, session := range sessions {
		command, shown, _ := strings.Cut(strings.TrimPrefix(session, "$ "), "\n")
		if printed := s.shell(command).Text; shown == "" || !strings.HasPrefix(printed, shown) {
			t.Errorf("the README shows\n%s\nbut the command prints\n%s", shown, printed)
		}
	}
	s.shell(codeBlocks("README.md", "sh")[1])
	tftest.Text(t, s.Read("audit/report.html")).Has("analysts-group")
	s.wrote()
}

func auditingGuide(t *testing.T, dir string) {
	s := newExample(t, dir, "main.tf")
	s.Run("apply", "-auto-approve").Lacks("Warning")
	s.SetGrant(s.bundleNamed("analytics", "analytics"), mock.User("analyst"), perms{"DOMAIN": {"VIEW_SECRETS"}})
	s.Run("plan").Has("These people can view secrets", "analyst")

	steps := codeBlocks("templates/guides/auditing.md.tmpl", "shell")
	s.shell(steps[0]).Has("etl-bot", "VIEW_SECRETS")
	s.shell(steps[1])
	tftest.Text(t, s.Read("q2/review.json")).Has(`"changes"`)
	s.shell(steps[2]).Has("etl-bot")
	s.wrote()
}

func TestAdoptingAsTyped(t *testing.T) {
	s := newExample(t, "")
	steps := codeBlocks("templates/guides/adopting.md.tmpl", "shell")
	s.shell(steps[0]).Has("0 added, 0 changed, 0 destroyed")
	again := "cd iomete\n" + steps[1]
	s.shell(again).Has("already manage all", "No changes")
	s.SetGrant(s.bundleNamed("analytics", "analytics"), auditors, perms{"DOMAIN": {"LIST_SECRETS"}})
	s.shell(again).Has("1 imported, 0 added, 0 changed, 0 destroyed")
	s.shell("cd iomete; terraform plan -detailed-exitcode; ls").Lacks("imports")
	s.wrote()
}
