package provider_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func TestGuideExamples(t *testing.T) {
	eachExample(t, "guides", map[string]func(*testing.T, string){
		"adopting": adoptingGuide, "auditing": auditingGuide, "changing": changingGuide, "legacy-roles": legacyRolesGuide,
		"pipeline": pipelineGuide, "teams": teamsGuide,
		"testing-modules": testingModulesGuide, "protecting-data": protectingDataGuide,
	}, func(t *testing.T, dir string, guide func(*testing.T, string)) { guide(t, dir) })
}

func adoptingGuide(t *testing.T, dir string) {
	s := newExample(t, dir, "main.tf")
	s.Run("apply", "-auto-approve").Has("2 imported, 0 added, 0 changed, 0 destroyed")
	s.wrote()
}

func changingGuide(t *testing.T, dir string) {
	s := newExample(t, dir, "main.tf")
	for i, step := range must(os.ReadDir(examples + dir + "/steps")) {
		s.Write("access.tf", readFile(examples, dir, "steps", step.Name()))
		s.ForgetRequests()
		s.Run("apply", "-auto-approve")
		if i > 0 {
			s.wrote()
		}
		s.bundleHolds("analytics", "reporting", grants{analysts: {"COMPUTE": {"CONSUME", "VIEW"}}})
		tftest.Equal(t, "the resources after "+step.Name(), len(s.State()), 2)
	}
	s.PlanIsEmpty()
}

func legacyRolesGuide(t *testing.T, dir string) {
	s := newExample(t, dir, "main.tf")
	s.Run("apply", "-auto-approve").Has("1 imported, 0 added, 1 changed")
	s.bundleHolds("analytics", "analytics", grants{
		analysts: {"DOMAIN": {"EXPORT_SQL_EDITOR", "VIEW_DATA_CATALOG"}},
		auditors: {"DOMAIN": {"VIEW_DATA_CATALOG"}},
		bot:      {"DOMAIN": {"CREATE_SPARK_JOB", "LIST_SECRETS"}},
	})
}

func pipelineGuide(t *testing.T, dir string) {
	s := newExample(t, dir, "main.tf", "plan.sh", "impact.sh", "apply.sh", "drift.sh")
	bin := t.TempDir()
	if err := os.Symlink(tftest.CLI(t), filepath.Join(bin, "terraform")); err != nil {
		t.Fatal(err)
	}
	script := func(name, username string, code int, args ...string) tftest.Output {
		t.Helper()
		cmd := exec.CommandContext(t.Context(), "sh", append([]string{"-e", name}, args...)...) //nolint:gosec // The example's own scripts.
		cmd.Dir = s.Dir
		cmd.Env = append(slices.Clone(s.Env), "PATH="+bin, "TF_CLI_ARGS=-no-color", "TF_VAR_service_account="+bot.ID, rest.EnvToken+"="+mock.Token(username))
		output, _ := cmd.CombinedOutput()
		tftest.Equal(t, name+", which printed "+string(output), cmd.ProcessState.ExitCode(), code)
		return tftest.Text(t, string(output))
	}
	s.SetGrant(s.bundleNamed("analytics", "analytics"), bot, perms{"DOMAIN": {"CREATE_RESOURCE_BUNDLE"}})

	script("plan.sh", "engineer", 1).Has("The token belongs to engineer")
	script("plan.sh", bot.ID, 0)
	tftest.Text(t, s.Read("plan.txt")).Has("2 to add")
	script("impact.sh", bot.ID, 3, "--format", "markdown", "--fail-on", "gain").Has("+ etl-bot gains + ownership of the bundle pipelines of the domain analytics")
	s.wrote()
	script("apply.sh", bot.ID, 0)
	s.bundleHolds("analytics", "pipelines", grants{engineers: {"SPARK_JOB": {"RUN", "VIEW"}}})
	script("drift.sh", bot.ID, 0)
	s.SetGrant(s.bundleNamed("analytics", "pipelines"), auditors, perms{"SPARK_JOB": {"VIEW"}})
	script("drift.sh", bot.ID, 2).Has(`- "auditors"`)
}
