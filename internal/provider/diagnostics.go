package provider

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-iomete/internal/failure"
)

// The summaries that the provider adds to the client's kinds. Each is a heading in the troubleshooting guide.
const (
	summaryInvalid           = "Invalid value"
	summaryImportID          = "Invalid import id"
	summaryUnknownSettings   = "Provider settings not known yet"
	summaryProtected         = "Domain is protected from deletion"
	summaryPrivate           = "Privacy cannot be changed"
	summaryDuplicate         = "Two blocks manage one object"
	summaryUnknownPermission = "Unknown permission"
	summaryUnchecked         = "Permission names not checked"
	summaryUnknownActor      = "No such user or group"
	summaryShutOut           = "Owner does not include you"
	summaryTwoSpellings      = "One user listed twice"
	summaryPolicySize        = "Policy too large"
	summaryUnspellable       = "Name cannot be spelled"
)

// ok appends more to diags, and reports whether all is still well.
func ok(diags *diag.Diagnostics, more ...diag.Diagnostics) bool {
	for _, d := range more {
		diags.Append(d...)
	}
	return !diags.HasError()
}

func explain(err error, advice ...string) (summary, detail string) {
	paragraphs := []string{failure.Sentence(err)}
	for _, text := range append([]string{failure.Remedy(err)}, advice...) {
		if text != "" {
			paragraphs = append(paragraphs, text)
		}
	}
	return string(cmp.Or(failure.KindOf(err), failure.Unexpected)), strings.Join(paragraphs, "\n\n")
}

// fail reports that an action, worded like "read the domain "x"", failed.
func fail(diags *diag.Diagnostics, action string, err error, advice ...string) {
	diags.AddError(explain(fmt.Errorf("cannot %s: %w", action, err), advice...))
}

func warn(diags *diag.Diagnostics, warnings ...error) {
	for _, w := range warnings {
		if w != nil {
			diags.AddWarning(explain(w))
		}
	}
}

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

// importAdvice tells how to adopt an object. A provider is not told its blocks' labels.
func (c *connected) importAdvice(id string) string {
	// The indentation keeps Terraform from wrapping the lines.
	return fmt.Sprintf("To manage it here, add this block with the resource's own address in \"to\", and plan again:\n\n"+
		"  import {\n    to = %s.NAME\n    id = %s\n  }", c.typeName, hclwrite.TokensForValue(cty.StringVal(id)).Bytes())
}

const taintAdvice = "The resource is in the state, marked as tainted. Run \"terraform untaint\" on it to have the next " +
	"apply finish it in place; otherwise that apply removes it first and creates it again."

// found handles the error of a refresh. Only confirmed absence drops a resource.
func found(ctx context.Context, resp *resource.ReadResponse, what string, err error) bool {
	if failure.Is(err, failure.NotFound) {
		resp.State.RemoveResource(ctx)
	} else if err != nil {
		fail(&resp.Diagnostics, "read "+what, err)
	}
	return err == nil
}
