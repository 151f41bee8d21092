package command_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/command"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

const releasedState = "../provider/testdata/released/0.1.0/terraform.tfstate"

func TestWrongUsageOfReviewAndExport(t *testing.T) {
	for line, cause := range map[string]string{
		"review --format xml":              "table, csv and json",
		"review --user ana --user bo":      "only once",
		"review --out a --out b":           "only once",
		"review --user=":                   "empty",
		"review --state - --state -":       "read only once",
		"export --out x --source iomete":   "not a provider's address",
		"export --out x --source a/b/c/${": "not a provider's address",
	} {
		_, stderr := run(t, 2, strings.Fields(line)...)
		stderr.Has(cause, "Usage:")
	}
}

func TestReviewCommand(t *testing.T) {
	startMock(t)
	stdout, stderr := run(t, 0, "review", "--permission", "LIST_SECRETS")
	stdout.Has("DOMAIN LIST_SECRETS grant", "* * owner Data Engineers", "service accounts").Lacks("CREATE_SPARK_JOB")
	tftest.Equal(t, "the progress where there is no terminal", stderr.Text, "")

	stdout, stderr = run(t, 0, "review", "--format", "csv", "--state", releasedState)
	stdout.Has("group,managed").Lacks("Findings")
	stderr.Has("Access that Terraform does not manage", "In analytics:", "service accounts")

	stdout, stderr = run(t, 1, "review", "--user", "nobody")
	stderr.Has(`no user "nobody"`)
	tftest.Equal(t, "the standard output", stdout.Text, "")

	t.Setenv(rest.EnvToken, mock.Token("engineer"))
	for _, format := range []string{"table", "csv", "json"} {
		stdout, stderr = run(t, 1, "review", "--format", format)
		stdout.Has("LIST_SECRETS", "other domains")
		stderr.Has("The review is incomplete")
	}
}

func TestReviewIntoAFolderAndSince(t *testing.T) {
	startMock(t)
	first, second := filepath.Join(t.TempDir(), "q1"), filepath.Join(t.TempDir(), "q2")
	stdout, _ := run(t, 0, "review", "--out", first)
	stdout.Has("Reviewed 1 domain with 3 people", filepath.Join(first, "report.html")).Lacks("LIST_SECRETS")

	stdout, _ = run(t, 0, "review", "--since", first, "--out", second, "--format", "json")
	stdout.Has(`"changes": []`)
	stdout, _ = run(t, 0, "review", "--since", filepath.Join(second, "review.json"))
	stdout.Has("Changes since the review of", "Nobody's access has changed.")

	third := filepath.Join(t.TempDir(), "q3")
	for cause, args := range map[string][]string{
		"is not empty":  {"--out", first},
		"is not JSON":   {"--out", third, "--since", filepath.Join(first, "access.csv")},
		"other filters": {"--out", third, "--since", first, "--user", "analyst"},
		"no user":       {"--out", third, "--user", "nobody"},
	} {
		_, stderr := run(t, 1, append([]string{"review"}, args...)...)
		stderr.Has(cause)
		_, err := os.Stat(third)
		tftest.Equal(t, "whether the folder is absent", os.IsNotExist(err), true)
	}

	t.Setenv(rest.EnvToken, mock.Token("engineer"))
	stdout, _ = run(t, 1, "review", "--out", third)
	stdout.Has("report.html", "This review is incomplete")
}

func TestExportWithAStateOnStandardInput(t *testing.T) {
	startMock(t)
	state, err := os.Open(releasedState)
	tftest.Equal(t, "the error", err, nil)
	defer func() { _ = state.Close() }()
	var out strings.Builder
	dir := t.TempDir()
	code := command.Run(t.Context(), command.Env{Stdin: state, Stdout: &out, Stderr: &out}, []string{"export", "--out", dir, "--state", "-", "--source", "example.com/acme/iomete"})
	tftest.Text(t, out.String()).Has("Import blocks: 10.", "copy the files into your root module")
	tftest.Equal(t, "the exit code", code, 0)
	overrides, _ := filepath.Glob(filepath.Join(dir, "*_override.tf"))
	content, _ := os.ReadFile(overrides[0])
	tftest.Text(t, string(content)).Has(`source = "example.com/acme/iomete"`)

	_, stderr := run(t, 1, "export", "--out", t.TempDir(), "--state", overrides[0])
	stderr.Has("as a state", "JSON")
}
