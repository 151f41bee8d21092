package command_test

import (
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

func TestWhoCan(t *testing.T) {
	startMock(t)
	whoCan := func(code int, line string) (stdout, stderr tftest.Output) {
		t.Helper()
		return run(t, code, strings.Fields("who-can "+line)...)
	}
	table, _ := whoCan(0, "select analytics.sales.customers --verify")
	table.Has("analyst allowed the policy analytics-data allows the group analysts-group", "email is masked with MASK_HASH", "agrees")
	json, _ := whoCan(0, "--format json SELECT analytics.sales.customers --column email --user Analyst --at 2027-06-30")
	json.Has(`"column":"email","only_user":"analyst","at":"2027-06-30T00:00:00Z"`, `"decision":"allowed"`).Lacks("etl-bot")
	csv, notes := whoCan(0, "INSERT analytics.sales --format csv --at 2027-06-30T12:00:00+02:00")
	csv.Has("etl-bot,allowed").Lacks("analyst,", "computed")
	notes.Has("computed from the policies")

	for line, cause := range map[string]string{
		"SELECT":                                "name an access and the data",
		"SELCT a.b":                             `Did you mean "SELECT"?`,
		"analytics.sales SELECT":                "is not an access",
		"SELECT analytics":                      "CATALOG.DATABASE",
		"SELECT a.b.c.d":                        "--column",
		"SELECT a.b --column c":                 "needs its table",
		"SELECT a.b.c --at tomorrow":            "write a date",
		"SELECT a.b.c --at 2027-01-01 --verify": "cannot go with --at",
		"SELECT a.b.c --format yaml":            "the formats are",
	} {
		_, stderr := whoCan(2, line)
		stderr.Has(cause)
	}
	_, stderr := whoCan(1, "SELECT analitics.sales")
	stderr.Has(`Did you mean "analytics"?`)

	t.Setenv(rest.EnvToken, mock.Token("analyst"))
	table, stderr = whoCan(1, "SELECT analytics.sales.customers")
	table.Has("Left out: the data access policies")
	stderr.Has("incomplete")
}
