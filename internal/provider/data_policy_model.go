package provider

import (
	"context"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/datapolicy"
)

// policyArguments are the attributes that every kind of data policy has.
type policyArguments struct {
	ID          types.String `tfsdk:"id"`
	Name        types.String `tfsdk:"name"`
	Description types.String `tfsdk:"description"`
	Enabled     types.Bool   `tfsdk:"enabled"`
	Priority    types.String `tfsdk:"priority"`
	Validity    types.Object `tfsdk:"validity"`
	Resources   types.List   `tfsdk:"resources"`
}

// ruleLists are a model's lists of rules, by the names of their arguments.
type ruleLists map[string]*types.List

// dataPolicyModel points into the model of any kind of data policy.
type dataPolicyModel struct {
	*policyArguments
	kind  datapolicy.Kind
	lists ruleLists
}

// policy returns the known part of the model.
func (m dataPolicyModel) policy() datapolicy.Policy {
	p := datapolicy.Policy{
		Kind: m.kind, ID: m.ID.ValueString(), Name: m.Name.ValueString(), Description: m.Description.ValueString(),
		Enabled: m.Enabled.ValueBool(), Priority: m.Priority.ValueString(),
		Validity: validityOf(m.Validity), Resources: resourceEntries(m.kind).read(m.Resources),
	}
	for _, list := range p.RuleLists() {
		*list.Rules = ruleEntries(list).read(*m.lists[list.Argument])
	}
	return p
}

// fromAPI copies what the server holds, and keeps m's spelling and order where they mean the same.
func (m dataPolicyModel) fromAPI(p datapolicy.Policy) {
	m.ID, m.Name = types.StringValue(p.ID), types.StringValue(norm.NFC.String(p.Name))
	m.Description = textValue(norm.NFC.String(p.Description), m.Description)
	m.Enabled, m.Priority = types.BoolValue(p.Enabled), types.StringValue(p.Priority)
	if validityOf(m.Validity) != p.Validity {
		m.Validity = validityValue(p.Validity)
	}
	m.Resources = resourceEntries(m.kind).value(p.Resources, required(m.Resources))
	for _, list := range p.RuleLists() {
		like := m.lists[list.Argument]
		if list.Ordered {
			*like = required(*like)
		}
		*like = ruleEntries(list).value(*list.Rules, *like)
	}
}

// required returns an empty list for a null one, as after an import.
func required(list types.List) types.List {
	if list.IsNull() {
		return types.ListValueMust(list.ElementType(context.Background()), nil)
	}
	return list
}

// arguments returns those that say what the policy does, and its name.
func (m dataPolicyModel) arguments() map[string]attr.Value {
	all := map[string]attr.Value{"name": m.Name, "enabled": m.Enabled, "priority": m.Priority, "validity": m.Validity, "resources": m.Resources}
	for name, list := range m.lists {
		all[name] = *list
	}
	return all
}

func (m dataPolicyModel) isKnown() bool {
	for _, value := range m.arguments() {
		if !isFullyKnown(value) {
			return false
		}
	}
	return true
}

func (m dataPolicyModel) problems() []datapolicy.Problem {
	return append(m.policy().Problems(), m.blanks()...)
}

// blanks finds the blank values, as from variables that were not set, that would pass for no limit.
func (m dataPolicyModel) blanks() (all []datapolicy.Problem) {
	if known(m.Validity) && validityOf(m.Validity) == (datapolicy.Validity{}) {
		all = append(all, datapolicy.Problem{Argument: "validity", Message: datapolicy.NoTimes})
	}
	hasBlankFilter := func(rule attr.Value) bool {
		filter := attributeOf[types.String](rule, "filter")
		return known(filter) && strings.TrimSpace(filter.ValueString()) == ""
	}
	if rules := m.lists["rules"]; rules != nil && slices.ContainsFunc(rules.Elements(), hasBlankFilter) {
		all = append(all, datapolicy.Problem{Argument: "rules", Message: "A filter is blank, which would show every row. If that is meant, leave filter out."})
	}
	return all
}

func validityOf(value types.Object) datapolicy.Validity {
	return datapolicy.Validity{Start: textIn(value, "start"), End: textIn(value, "end"), TimeZone: textIn(value, "time_zone")}
}

func validityValue(v datapolicy.Validity) types.Object {
	attributeTypes := map[string]attr.Type{"start": types.StringType, "end": types.StringType, "time_zone": types.StringType}
	if v == (datapolicy.Validity{}) {
		return types.ObjectNull(attributeTypes)
	}
	return types.ObjectValueMust(attributeTypes, map[string]attr.Value{
		"start": textOrNull(v.Start), "end": textOrNull(v.End), "time_zone": types.StringValue(v.TimeZone),
	})
}

func isFullyKnown(value attr.Value) bool {
	raw, err := value.ToTerraformValue(context.Background())
	return err == nil && raw.IsFullyKnown()
}
