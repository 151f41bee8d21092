package provider

import (
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/datapolicy"
)

type schemaAttributes = map[string]schema.Attribute

// dataPolicySchema adds what every kind of data policy has to the attributes of one kind.
func dataPolicySchema(purpose, details string, own schemaAttributes) schema.Schema {
	all := schemaAttributes{
		"id":          computedID("The policy's number, which is its import id."),
		"name":        schema.StringAttribute{Required: true, MarkdownDescription: "A unique name, made of letters, digits, hyphens and underscores."},
		"description": schema.StringAttribute{Optional: true, MarkdownDescription: "What the policy is for."},
		"enabled":     boolWithDefault(true, "Whether the policy is in force. Defaults to `true`."),
		"priority": schema.StringAttribute{
			Optional: true, Computed: true, Default: stringdefault.StaticString(datapolicy.Normal), Validators: validPriority.validators(),
			MarkdownDescription: "`NORMAL`, the default, or `OVERRIDE`, which takes precedence over normal policies.",
		},
		"validity": schema.SingleNestedAttribute{
			Optional: true, MarkdownDescription: "When the policy holds. Without it, the policy always does.",
			Attributes: schemaAttributes{
				"start":     schema.StringAttribute{Optional: true, MarkdownDescription: "The first moment, such as `2027-01-01 00:00:00`."},
				"end":       schema.StringAttribute{Optional: true, MarkdownDescription: "The last moment, such as `2027-06-30 23:59:59`."},
				"time_zone": schema.StringAttribute{Required: true, MarkdownDescription: "The zone of both times, such as `UTC` or `Europe/Berlin`."},
			},
		},
	}
	maps.Copy(all, own)
	return schema.Schema{Attributes: all, MarkdownDescription: purpose + " Policies belong to the whole installation, not to a domain. " +
		"Managing them needs the admin role `DATA_SECURITY_AND_AUDIT_MANAGER`.\n\n" + details + "\n\n" +
		"Every argument changes in place, with one request. An update keeps whatever else IOMETE holds in the policy, such as a rule's condition. " +
		"The plan refuses to split or merge such a rule, or to give it to someone else. A change can take 20 seconds to reach running workloads."}
}

var validPriority = stringRule{check: datapolicy.CheckPriority, example: `"OVERRIDE"`}

// ruleObject adds whom a rule is for to the attributes of one kind of rule.
func ruleObject(own schemaAttributes) schema.NestedAttributeObject {
	all := schemaAttributes{
		"users": optionalNames("Usernames, in any case. `{USER}` means everyone. Give at least one of `users`, `groups` and `roles`. " +
			"A rule in which all that are given are empty is left out."),
		"groups": optionalNames("Exact group names. `public` means everyone."),
		"roles":  optionalNames("The names of data security roles, which are not admin roles."),
	}
	maps.Copy(all, own)
	return schema.NestedAttributeObject{Attributes: all}
}

// orderedPolicyModel is the model of a mask or a row filter.
type orderedPolicyModel struct {
	policyArguments
	Rules types.List `tfsdk:"rules"`
}

func (m *orderedPolicyModel) parts() (*policyArguments, ruleLists) {
	return &m.policyArguments, ruleLists{"rules": &m.Rules}
}

var (
	oneDatabase = schema.StringAttribute{Required: true, MarkdownDescription: "The database, as `catalog.database`."}
	oneTable    = schema.StringAttribute{Required: true, MarkdownDescription: "The table in that database."}
)

func boolWithDefault(value bool, doc string) schema.BoolAttribute {
	return schema.BoolAttribute{Optional: true, Computed: true, Default: booldefault.StaticBool(value), MarkdownDescription: doc}
}

func optionalNames(doc string) schema.SetAttribute {
	return schema.SetAttribute{Optional: true, ElementType: types.StringType, MarkdownDescription: doc}
}
