package command_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/command"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

// memberPlan is a plan in which a user joins or leaves a group.
func memberPlan(action, group, username string) string {
	return fmt.Sprintf(`{"format_version":"1.2","planned_values":{},"resource_changes":[{"address":"iomete_group_member.x","mode":"managed",`+
		`"type":"iomete_group_member","change":{"actions":[%q],"before":%s,"after":%[2]s}}]}`, action, fmt.Sprintf(`{"group":%q,"username":%q}`, group, username))
}

func TestImpactExitCodes(t *testing.T) {
	startMock(t)
	path := filepath.Join(t.TempDir(), "plan.json")
	for _, c := range []struct {
		plan, totals     string
		onGain, onChange int
	}{
		{memberPlan("create", "analysts-group", "marketing.lead"), "1 person gains access", 3, 3},
		{memberPlan("delete", "analysts-group", "analyst"), "1 person loses access", 0, 3},
		{memberPlan("create", "auditors", "analyst"), "Nobody's access changes.", 0, 0},
		{memberPlan("create", "analysts-group", "newcomer"), "1 person has an uncertain change", 3, 3},
	} {
		if err := os.WriteFile(path, []byte(c.plan), 0o600); err != nil {
			t.Fatal(err)
		}
		text, _ := run(t, 0, "impact", path)
		markdown, _ := run(t, c.onGain, "impact", path, "--fail-on", "gain", "--format", "markdown")
		json, _ := run(t, c.onChange, "impact", "--fail-on=change", "--format=json", path)
		text.Has(c.totals)
		markdown.Has("**", c.totals)
		json.Has(`"changes": [`)
	}

	// An answer that is incomplete fails, whatever it has found.
	t.Setenv(rest.EnvToken, mock.Token("engineer"))
	stdout, stderr := run(t, 1, "impact", path, "--fail-on", "gain")
	stdout.Has("This answer is incomplete")
	stderr.Has("incomplete")
}

func TestImpactReadsStandardInput(t *testing.T) {
	startMock(t)
	for plan, want := range map[string]int{memberPlan("create", "analysts-group", "etl-bot"): 0, `{"format_version":"1.0"}`: 1} {
		var out strings.Builder
		code := command.Run(t.Context(), command.Env{Stdin: strings.NewReader(plan), Stdout: &out, Stderr: &out}, []string{"impact"})
		tftest.Equal(t, "the exit code after "+out.String(), code, want)
		tftest.Text(t, out.String()).Has([]string{"etl-bot gains", "it is a state"}[want])
	}
}

func TestImpactUsage(t *testing.T) {
	for line, cause := range map[string]string{
		"a.json b.json": `unexpected argument "b.json"`, "--format csv": "text, markdown and json", "--fail-on loss": "gain and change",
	} {
		_, stderr := run(t, 2, append([]string{"impact"}, strings.Fields(line)...)...)
		stderr.Has(cause)
	}
}
