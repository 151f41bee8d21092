package provider

import (
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/setdefault"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/datapolicy"
)

type accessPolicyModel struct {
	policyArguments
	Allow           types.List `tfsdk:"allow"`
	Deny            types.List `tfsdk:"deny"`
	AllowExceptions types.List `tfsdk:"allow_exceptions"`
	DenyExceptions  types.List `tfsdk:"deny_exceptions"`
}

func (m *accessPolicyModel) parts() (*policyArguments, ruleLists) {
	return &m.policyArguments, ruleLists{"allow": &m.Allow, "deny": &m.Deny, "allow_exceptions": &m.AllowExceptions, "deny_exceptions": &m.DenyExceptions}
}

var dataAccessPolicyResource = dataPolicyResource[accessPolicyModel]{
	kind: datapolicy.AccessPolicy, parts: (*accessPolicyModel).parts,
	schema: dataPolicySchema("Says who may read or change which databases, tables and columns.",
		"The order of entries and names does not count. The plan warns of a policy that will not do what it seems to.",
		schemaAttributes{
			"resources": schema.ListNestedAttribute{
				Required: true, MarkdownDescription: "The data that the policy covers.",
				NestedObject: schema.NestedAttributeObject{Attributes: schemaAttributes{
					"databases":         requiredNames("The databases, each as `catalog.database`. `catalog.*` means all of a catalog."),
					"tables":            allByDefault("The tables in those databases. An entry that narrows them does not count for the accesses that end in `_DATABASE`."),
					"columns":           allByDefault("The columns of those tables. An entry that narrows them counts only for `SELECT`."),
					"exclude_databases": boolWithDefault(false, "If true, the entry covers all databases except those listed, in every catalog."),
					"exclude_tables":    boolWithDefault(false, "If true, the entry covers all tables except those listed."),
					"exclude_columns":   boolWithDefault(false, "If true, the entry covers all columns except those listed."),
				}},
			},
			"allow":            accessRules("Who gets which accesses."),
			"deny":             accessRules("Who is denied which accesses."),
			"allow_exceptions": accessRules("Who is left out of `allow`, such as one user of an allowed group."),
			"deny_exceptions":  accessRules("Who is left out of `deny`."),
		}),
}

func accessRules(doc string) schema.ListNestedAttribute {
	return schema.ListNestedAttribute{Optional: true, MarkdownDescription: doc, NestedObject: ruleObject(schemaAttributes{
		"accesses": requiredNames("Any of `" + strings.Join(datapolicy.Accesses, "`, `") + "`."),
	})}
}

func requiredNames(doc string) schema.SetAttribute {
	return schema.SetAttribute{Required: true, ElementType: types.StringType, MarkdownDescription: doc}
}

func allByDefault(doc string) schema.SetAttribute {
	attribute := optionalNames(doc + " Defaults to `[\"*\"]`, which is all.")
	attribute.Computed, attribute.Default = true, setdefault.StaticValue(nameSet([]string{"*"}))
	return attribute
}
