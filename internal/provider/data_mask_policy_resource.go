package provider

import (
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"terraform-provider-iomete/internal/datapolicy"
)

var dataMaskPolicyResource = dataPolicyResource[orderedPolicyModel]{
	kind: datapolicy.MaskPolicy, parts: (*orderedPolicyModel).parts,
	schema: dataPolicySchema("Hides the values of columns from people who may read them.",
		"A mask grants nothing: `iomete_data_access_policy` does. Someone whom no rule names sees the values as they are, so end with a rule for the group `public`.",
		schemaAttributes{
			"resources": schema.ListNestedAttribute{
				Required: true, MarkdownDescription: "The columns to mask. No name takes a wildcard.",
				NestedObject: schema.NestedAttributeObject{Attributes: schemaAttributes{
					"database": oneDatabase, "table": oneTable,
					"column": schema.StringAttribute{Required: true, MarkdownDescription: "The column of that table."},
				}},
			},
			"rules": schema.ListNestedAttribute{
				Required: true, MarkdownDescription: "Who sees what. The order counts: the first rule that names a person wins.",
				NestedObject: ruleObject(schemaAttributes{
					"mask": schema.StringAttribute{
						Required: true, MarkdownDescription: "One of `" + strings.Join(datapolicy.Masks, "`, `") + "`. `MASK_NONE` shows the value.",
					},
					"expression": schema.StringAttribute{
						Optional: true, MarkdownDescription: "For `CUSTOM`, the Spark SQL expression to show, in which `{col}` stands for the column. It is sent as written.",
					},
				}),
			},
		}),
}
