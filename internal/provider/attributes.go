package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
)

func computedID(doc string) schema.StringAttribute {
	return schema.StringAttribute{
		Computed: true, MarkdownDescription: doc,
		PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
	}
}

// replacingAttribute is a required argument whose change makes it another object.
func replacingAttribute(rule stringRule, doc string, first ...planmodifier.String) schema.StringAttribute {
	return schema.StringAttribute{
		Required: true, MarkdownDescription: doc + " A change replaces the resource.", Validators: rule.validators(),
		PlanModifiers: append(first, stringplanmodifier.RequiresReplace()),
	}
}

// planWith is a plan modifier that is only a function.
type planWith func(context.Context, planmodifier.StringRequest, *planmodifier.StringResponse)

func (planWith) Description(context.Context) string         { return "" } // the attribute's own says it
func (planWith) MarkdownDescription(context.Context) string { return "" }

func (plan planWith) PlanModifyString(ctx context.Context, req planmodifier.StringRequest, resp *planmodifier.StringResponse) {
	plan(ctx, req, resp)
}
