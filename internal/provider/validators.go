package provider

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
)

// form validates a string, and shows an example of the right form when it fails.
type form struct {
	check   func(string) error
	example string
}

var (
	validDomainID  = form{access.CheckDomainID, `"marketing-dept"`}
	validBundleID  = form{access.CheckBundleID, "iomete_domain.marketing.bundle_id"}
	validActorType = form{access.CheckActorType, `"GROUP"`}
	validActorName = form{access.CheckName, `"analysts-group"`}
	validName      = form{access.CheckName, `"Marketing"`}
	validAssetType = form{access.CheckName, `"DOMAIN"`}
	validDuration  = form{checkDuration, `"60s"`}
)

func checkDuration(text string) error {
	if d, err := time.ParseDuration(text); err != nil || d <= 0 {
		return fmt.Errorf("%q is not a positive duration", text)
	}
	return nil
}

func (f form) alone() []validator.String { return []validator.String{f} }

func (f form) Description(context.Context) string             { return "must have the form of " + f.example }
func (f form) MarkdownDescription(ctx context.Context) string { return f.Description(ctx) }

func (f form) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	f.validate(&resp.Diagnostics, req.Path, req.ConfigValue)
}

func (f form) validate(diags *diag.Diagnostics, at path.Path, value types.String) {
	if !known(value) {
		return
	}
	if err := f.check(value.ValueString()); err != nil {
		invalid(diags, at, err, f.example)
	}
}

func known(values ...attr.Value) bool {
	for _, v := range values {
		if v.IsNull() || v.IsUnknown() {
			return false
		}
	}
	return true
}

// validatePermissions refuses the nulls and blanks that would otherwise be dropped or sent.
func validatePermissions(diags *diag.Diagnostics, at path.Path, permissions types.Map) {
	const example = `{ DOMAIN = ["CREATE_COMPUTE"] }`
	for asset, names := range elements[types.Set](permissions) {
		if access.CheckName(asset) != nil {
			invalid(diags, at, errors.New("an asset type is empty"), example)
		} else if names.IsNull() {
			invalid(diags, at.AtMapKey(asset), errors.New("the names are null. Write [] for none"), example)
		}
		for _, element := range names.Elements() {
			if name, _ := element.(types.String); !name.IsUnknown() && access.CheckName(name.ValueString()) != nil {
				invalid(diags, at.AtMapKey(asset), errors.New("a permission name is empty or null"), example)
			}
		}
	}
}
