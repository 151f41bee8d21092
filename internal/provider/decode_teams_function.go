package provider

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/teams"
)

var _ provider.ProviderWithFunctions = (*iometeProvider)(nil)

func (p *iometeProvider) Functions(context.Context) []func() function.Function {
	return []func() function.Function{func() function.Function { return decodeTeamsFunction{} }}
}

type decodeTeamsFunction struct{}

func (decodeTeamsFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "decode_teams"
}

func (decodeTeamsFunction) Definition(_ context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Reads a YAML file of teams.",
		MarkdownDescription: "Reads the file of the [teams guide](../guides/teams.md), and returns a map from each domain's id to its team, " +
			"with every key present. It makes no request, and needs Terraform 1.8 or OpenTofu 1.7.\n\n" +
			"Unlike `yamldecode`, it keeps a name such as `007` or `no` as typed. " +
			"A repeated key, an unknown key, a missing owner and an empty file are errors, and each error gives the line and the keys that lead to it.\n\n" +
			"It takes any form whose meaning is plain: one name in place of a list, a list in place of a map, a key with no value, " +
			"a dash with nothing after it, and a name that is listed twice. Anchors and `<<` work as in `yamldecode`, so the last of several merged maps wins.",
		Parameters: []function.Parameter{function.StringParameter{Name: "text", MarkdownDescription: "The contents of the file."}},
		Return:     function.MapReturn{ElementType: teamType()},
	}
}

// teamType is the type of teams.Team.
func teamType() attr.Type {
	type attributes = map[string]attr.Type
	text := types.StringType
	names := types.ListType{ElemType: text}
	namesByKey := types.MapType{ElemType: names}
	rulesByKey := func(rule attributes) attr.Type {
		return types.MapType{ElemType: types.ListType{ElemType: types.ObjectType{AttrTypes: rule}}}
	}
	catalog := attributes{
		"groups": namesByKey, "users": namesByKey,
		"masks":       rulesByKey(attributes{"groups": names, "users": names, "mask": text, "expression": text}),
		"row_filters": rulesByKey(attributes{"groups": names, "users": names, "filter": text}),
	}
	return types.ObjectType{AttrTypes: attributes{
		"name": text, "owner": text, "deletion_protection": types.BoolType,
		"managed_groups": namesByKey, "groups": namesByKey, "users": namesByKey, "namespaces": names,
		"catalogs": types.MapType{ElemType: types.ObjectType{AttrTypes: catalog}},
	}}
}

func (decodeTeamsFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var text string
	if resp.Error = req.Arguments.Get(ctx, &text); resp.Error != nil {
		return
	}
	all, err := teams.Decode(text)
	if err != nil {
		// Terraform adds a full stop of its own.
		resp.Error = function.NewArgumentFuncError(0, "the teams file cannot be used.\n\n"+strings.TrimRight(err.Error(), ".?"))
		return
	}
	resp.Error = resp.Result.Set(ctx, all)
}
