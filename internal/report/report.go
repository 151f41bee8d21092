// Package report turns errors into Terraform's diagnostics. The summary is the
// error's kind, and the detail is what happened, followed by what to do.
package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"terraform-provider-iomete/internal/failure"
)

// OK appends more to diags, and reports whether all is still well.
func OK(diags *diag.Diagnostics, more ...diag.Diagnostics) bool {
	for _, d := range more {
		diags.Append(d...)
	}
	return !diags.HasError()
}

// Explain words err as a diagnostic. Each piece of advice is a paragraph.
func Explain(err error, advice ...string) (summary, detail string) {
	paragraphs := []string{failure.Sentence(err)}
	for _, text := range append([]string{failure.Remedy(err)}, advice...) {
		if text != "" {
			paragraphs = append(paragraphs, text)
		}
	}
	return string(cmp.Or(failure.KindOf(err), failure.Unexpected)), strings.Join(paragraphs, "\n\n")
}

// Failure reports that an action, worded like "read the domain "x"", failed.
func Failure(diags *diag.Diagnostics, action string, err error, advice ...string) {
	diags.AddError(Explain(fmt.Errorf("cannot %s: %w", action, err), advice...))
}

// Warnings reports each error that is not nil as a warning.
func Warnings(diags *diag.Diagnostics, warnings ...error) {
	for _, w := range warnings {
		if w != nil {
			diags.AddWarning(Explain(w))
		}
	}
}

// Invalid reports a wrong value of an argument, with an example of a right one.
func Invalid(diags *diag.Diagnostics, at path.Path, err error, example string) {
	diags.AddAttributeError(at, string(failure.InvalidValue), fmt.Sprintf("%s: %s Example: %s", at, failure.Sentence(err), example))
}
