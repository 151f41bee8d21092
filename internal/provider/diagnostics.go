package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/report"
)

var (
	ok      = report.OK
	explain = report.Explain
	fail    = report.Failure
	warn    = report.Warnings
	invalid = report.Invalid
)

func failSettings(diags *diag.Diagnostics, joined error) {
	for _, err := range failure.Split(joined) {
		summary, detail := explain(err)
		if setting := failure.SettingOf(err); setting != "" {
			diags.AddAttributeError(path.Root(setting), summary, detail)
		} else {
			diags.AddError(summary, detail)
		}
	}
}
