package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"terraform-provider-iomete/internal/datapolicy"
)

var rowFilterPolicyResource = dataPolicyResource[orderedPolicyModel]{
	kind: datapolicy.RowFilterPolicy, parts: (*orderedPolicyModel).parts,
	schema: dataPolicySchema("Limits which rows of a table people see.",
		"A filter grants nothing: `iomete_data_access_policy` does. Filters are never combined, and someone whom no rule names sees every row.",
		schemaAttributes{
			"resources": schema.ListNestedAttribute{
				Required: true, MarkdownDescription: "The tables to filter. No name takes a wildcard.",
				NestedObject: schema.NestedAttributeObject{Attributes: schemaAttributes{"database": oneDatabase, "table": oneTable}},
			},
			"rules": schema.ListNestedAttribute{
				Required: true, MarkdownDescription: "Who sees which rows. The order counts: the first rule that names a person wins.",
				NestedObject: ruleObject(schemaAttributes{
					"filter": schema.StringAttribute{
						Optional:            true,
						MarkdownDescription: "A Spark SQL condition, such as `region = 'EU'`. It is sent as written. Without it, the rule's people see every row.",
					},
				}),
			},
		}),
}
