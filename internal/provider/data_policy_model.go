package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/datapolicy"
)

type dataPolicyModel struct {
	ID              types.String `tfsdk:"id"`
	Name            types.String `tfsdk:"name"`
	Description     types.String `tfsdk:"description"`
	Enabled         types.Bool   `tfsdk:"enabled"`
	Priority        types.String `tfsdk:"priority"`
	Validity        types.Object `tfsdk:"validity"`
	Resources       types.List   `tfsdk:"resources"`
	Allow           types.List   `tfsdk:"allow"`
	Deny            types.List   `tfsdk:"deny"`
	AllowExceptions types.List   `tfsdk:"allow_exceptions"`
	DenyExceptions  types.List   `tfsdk:"deny_exceptions"`
}

// policy returns the known part of the model.
func (m *dataPolicyModel) policy() datapolicy.Policy {
	return datapolicy.Policy{
		ID: m.ID.ValueString(), Name: m.Name.ValueString(), Description: m.Description.ValueString(),
		Enabled: m.Enabled.ValueBool(), Priority: m.Priority.ValueString(),
		Validity: validityOf(m.Validity), Resources: dataResourcesOf(m.Resources),
		Allow: rulesOf(m.Allow), AllowExceptions: rulesOf(m.AllowExceptions),
		Deny: rulesOf(m.Deny), DenyExceptions: rulesOf(m.DenyExceptions),
	}
}

// take copies what the server holds, and keeps m's spelling and order where they mean the same.
func (m *dataPolicyModel) take(p datapolicy.Policy) {
	m.ID, m.Name, m.Description = types.StringValue(p.ID), types.StringValue(p.Name), textValue(p.Description, m.Description)
	m.Enabled, m.Priority = types.BoolValue(p.Enabled), types.StringValue(p.Priority)
	if validityOf(m.Validity) != p.Validity {
		m.Validity = validityValue(p.Validity)
	}
	m.Resources = entriesValue(p.Resources, m.Resources, dataResourcesOf, dataResourceValue, dataResourceObject)
	if m.Resources.IsNull() { // the argument is required
		m.Resources = types.ListValueMust(dataResourceObject.Type(), nil)
	}
	m.Allow, m.AllowExceptions = rulesValue(p.Allow, m.Allow), rulesValue(p.AllowExceptions, m.AllowExceptions)
	m.Deny, m.DenyExceptions = rulesValue(p.Deny, m.Deny), rulesValue(p.DenyExceptions, m.DenyExceptions)
}

func validityOf(value types.Object) datapolicy.Validity {
	text := func(name string) string { return attributeOf[types.String](value, name).ValueString() }
	return datapolicy.Validity{Start: text("start"), End: text("end"), TimeZone: text("time_zone")}
}

func validityValue(v datapolicy.Validity) types.Object {
	attributeTypes := attributeTypesOf(validityAttributes)
	if v == (datapolicy.Validity{}) {
		return types.ObjectNull(attributeTypes)
	}
	return types.ObjectValueMust(attributeTypes, map[string]attr.Value{
		"start": textValue(v.Start, types.StringNull()), "end": textValue(v.End, types.StringNull()), "time_zone": types.StringValue(v.TimeZone),
	})
}

func dataResourcesOf(list types.List) (all []datapolicy.Resource) {
	for _, entry := range list.Elements() {
		selection := func(name string) datapolicy.Selection {
			return datapolicy.Selection{Names: namesIn(entry, name), Exclude: attributeOf[types.Bool](entry, "exclude_"+name).ValueBool()}
		}
		all = append(all, datapolicy.Resource{Databases: selection("databases"), Tables: selection("tables"), Columns: selection("columns")})
	}
	return all
}

func dataResourceValue(r datapolicy.Resource) map[string]attr.Value {
	return map[string]attr.Value{
		"databases": nameSet(r.Databases.Names), "exclude_databases": types.BoolValue(r.Databases.Exclude),
		"tables": nameSet(r.Tables.Names), "exclude_tables": types.BoolValue(r.Tables.Exclude),
		"columns": nameSet(r.Columns.Names), "exclude_columns": types.BoolValue(r.Columns.Exclude),
	}
}

func rulesOf(list types.List) (all []datapolicy.Rule) {
	for _, entry := range list.Elements() {
		all = append(all, datapolicy.Rule{
			Users: mapNames(namesIn(entry, "users"), datapolicy.StoredUser), Groups: namesIn(entry, "groups"), Roles: namesIn(entry, "roles"), Accesses: namesIn(entry, "accesses"),
		})
	}
	return all
}

func rulesValue(rules []datapolicy.Rule, like types.List) types.List {
	orNull := func(names []string) types.Set {
		if len(names) == 0 {
			return types.SetNull(types.StringType)
		}
		return nameSet(names)
	}
	return entriesValue(rules, like, rulesOf, func(r datapolicy.Rule) map[string]attr.Value {
		return map[string]attr.Value{"users": orNull(mapNames(r.Users, datapolicy.ConfiguredUser)), "groups": orNull(r.Groups), "roles": orNull(r.Roles), "accesses": nameSet(r.Accesses)}
	}, ruleObject)
}

// entriesValue returns a list of resources or rules. Each stands where its counterpart does in like,
// and keeps that one's spelling if it means the same, so that a plan shows only what has changed.
func entriesValue[T datapolicy.Entry[T]](
	entries []T, like types.List, read func(types.List) []T, write func(T) map[string]attr.Value, object schema.NestedAttributeObject,
) types.List {
	before := read(like)
	if datapolicy.SameEntries(before, entries) {
		return like
	}
	spelled := like.Elements()
	values := make([]attr.Value, len(before))
	for i, origin := range datapolicy.Pair(before, entries) {
		value := types.ObjectValueMust(attributeTypesOf(object.Attributes), write(entries[i]))
		switch {
		case origin < 0:
			values = append(values, value)
		case datapolicy.SameEntries(before[origin:origin+1], entries[i:i+1]):
			values[origin] = spelled[origin]
		default:
			values[origin] = value
		}
	}
	return types.ListValueMust(object.Type(), slices.DeleteFunc(values, func(v attr.Value) bool { return v == nil }))
}

func attributeTypesOf(attributes map[string]schema.Attribute) map[string]attr.Type {
	all := map[string]attr.Type{}
	for name, attribute := range attributes {
		all[name] = attribute.GetType()
	}
	return all
}

// attributeOf returns an attribute of an object. It is null if the object is null or unknown.
func attributeOf[T attr.Value](object attr.Value, name string) T {
	attributes, _ := object.(types.Object)
	value, _ := attributes.Attributes()[name].(T)
	return value
}

// namesIn returns the known names in a set that is an attribute of an object. A null name is "".
func namesIn(object attr.Value, attribute string) (names []string) {
	for _, element := range attributeOf[types.Set](object, attribute).Elements() {
		if name, _ := element.(types.String); !name.IsUnknown() {
			names = append(names, name.ValueString())
		}
	}
	return names
}

func mapNames(names []string, convert func(string) string) (converted []string) {
	for _, name := range names {
		converted = append(converted, convert(name))
	}
	return converted
}

func nameSet(names []string) types.Set {
	values := make([]attr.Value, len(names))
	for i, name := range names {
		values[i] = types.StringValue(name)
	}
	return types.SetValueMust(types.StringType, values)
}

func isFullyKnown(ctx context.Context, value attr.Value) bool {
	raw, err := value.ToTerraformValue(ctx)
	return err == nil && raw.IsFullyKnown()
}
