package provider

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/setdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/datapolicy"
)

var dataPolicySchema = schema.Schema{
	MarkdownDescription: "Says who may read or change which databases, tables and columns. Policies belong to the whole installation, " +
		"not to a domain. Managing them needs the admin role `DATA_SECURITY_AND_AUDIT_MANAGER`.\n\n" +
		"The order of entries and names does not count. An update keeps whatever else IOMETE holds in the policy, " +
		"even in a rule that you turn over to someone else. To be rid of that, remove the rule in an apply of its own. A change can take 20 seconds to reach running workloads.",
	Attributes: map[string]schema.Attribute{
		"id":          computedID("The policy's number, which is its import id."),
		"name":        schema.StringAttribute{Required: true, MarkdownDescription: "A unique name, made of letters, digits and hyphens."},
		"description": schema.StringAttribute{Optional: true, MarkdownDescription: "What the policy is for."},
		"enabled":     boolWithDefault(true, "Whether the policy is in force. Defaults to `true`."),
		"priority": schema.StringAttribute{
			Optional: true, Computed: true, Default: stringdefault.StaticString(datapolicy.Normal), Validators: validPriority.validators(),
			MarkdownDescription: "`NORMAL`, the default, or `OVERRIDE`, which takes precedence over normal policies.",
		},
		"validity": schema.SingleNestedAttribute{
			Optional: true, Attributes: validityAttributes, MarkdownDescription: "When the policy holds. Without it, the policy always does.",
		},
		"resources": schema.ListNestedAttribute{
			Required: true, NestedObject: dataResourceObject, MarkdownDescription: "The data that the policy covers.",
			PlanModifiers: []planmodifier.List{sameEntries[datapolicy.Resource](dataResourcesOf)},
		},
		"allow":            rulesAttribute("Who gets which accesses."),
		"deny":             rulesAttribute("Who is denied which accesses."),
		"allow_exceptions": rulesAttribute("Who is left out of `allow`, such as one user of an allowed group."),
		"deny_exceptions":  rulesAttribute("Who is left out of `deny`."),
	},
}

var validPriority = stringRule{check: datapolicy.CheckPriority, example: `"OVERRIDE"`}

var validityAttributes = map[string]schema.Attribute{
	"start":     schema.StringAttribute{Optional: true, MarkdownDescription: "The first moment, such as `2027-01-01 00:00:00`."},
	"end":       schema.StringAttribute{Optional: true, MarkdownDescription: "The last moment, such as `2027-06-30 23:59:59`."},
	"time_zone": schema.StringAttribute{Required: true, MarkdownDescription: "The zone of both times, such as `UTC` or `Europe/Berlin`."},
}

var dataResourceObject = schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
	"databases":         requiredNames("The databases, each as `catalog.database`. `catalog.*` means all of a catalog."),
	"tables":            allByDefault("The tables in those databases."),
	"columns":           allByDefault("The columns of those tables."),
	"exclude_databases": boolWithDefault(false, "If true, the entry covers all databases except those listed."),
	"exclude_tables":    boolWithDefault(false, "If true, the entry covers all tables except those listed."),
	"exclude_columns":   boolWithDefault(false, "If true, the entry covers all columns except those listed."),
}}

var ruleObject = schema.NestedAttributeObject{Attributes: map[string]schema.Attribute{
	"users":    optionalNames("Usernames, in any case. `{USER}` means everyone. Give at least one of `users`, `groups` and `roles`."),
	"groups":   optionalNames("Exact group names. `public` means everyone."),
	"roles":    optionalNames("The names of data security roles, which are not admin roles."),
	"accesses": requiredNames("Any of `" + strings.Join(datapolicy.Accesses, "`, `") + "`."),
}}

func rulesAttribute(doc string) schema.ListNestedAttribute {
	return schema.ListNestedAttribute{
		Optional: true, NestedObject: ruleObject, MarkdownDescription: doc,
		PlanModifiers: []planmodifier.List{sameEntries[datapolicy.Rule](rulesOf)},
	}
}

func boolWithDefault(value bool, doc string) schema.BoolAttribute {
	return schema.BoolAttribute{Optional: true, Computed: true, Default: booldefault.StaticBool(value), MarkdownDescription: doc}
}

func requiredNames(doc string) schema.SetAttribute {
	return schema.SetAttribute{Required: true, ElementType: types.StringType, MarkdownDescription: doc}
}

func optionalNames(doc string) schema.SetAttribute {
	return schema.SetAttribute{Optional: true, ElementType: types.StringType, MarkdownDescription: doc}
}

func allByDefault(doc string) schema.SetAttribute {
	attribute := optionalNames(doc + " Defaults to `[\"*\"]`, which is all.")
	attribute.Computed, attribute.Default = true, setdefault.StaticValue(nameSet([]string{"*"}))
	return attribute
}

// sameEntries keeps the state's list where the configured one means the same. It is the function that reads such a list.
type sameEntries[T datapolicy.Entry[T]] func(types.List) []T

func (sameEntries[T]) Description(context.Context) string {
	return "The order of entries does not count."
}

func (s sameEntries[T]) MarkdownDescription(ctx context.Context) string { return s.Description(ctx) }

func (s sameEntries[T]) PlanModifyList(ctx context.Context, req planmodifier.ListRequest, resp *planmodifier.ListResponse) {
	if known(req.StateValue, req.PlanValue) && isFullyKnown(ctx, req.PlanValue) && datapolicy.SameEntries(s(req.StateValue), s(req.PlanValue)) {
		resp.PlanValue = req.StateValue
	}
}
