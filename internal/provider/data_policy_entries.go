package provider

import (
	"context"
	"maps"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/datapolicy"
)

// entryList converts a policy's list of resources, or one of its lists of rules.
type entryList[T datapolicy.Entry[T]] struct {
	entryOf func(attr.Value) T
	// attributesOf may return more than the schema has: that of each kind picks its own.
	attributesOf func(T) map[string]attr.Value
	ordered      bool
}

func resourceEntries(kind datapolicy.Kind) entryList[datapolicy.Resource] {
	return entryList[datapolicy.Resource]{attributesOf: resourceAttributes, entryOf: func(entry attr.Value) datapolicy.Resource {
		if kind != datapolicy.AccessPolicy {
			return datapolicy.Target(kind, textIn(entry, "database"), textIn(entry, "table"), textIn(entry, "column"))
		}
		selection := func(name string) datapolicy.Selection {
			return datapolicy.Selection{Names: namesIn(entry, name), Exclude: attributeOf[types.Bool](entry, "exclude_"+name).ValueBool()}
		}
		return datapolicy.Resource{Databases: selection("databases"), Tables: selection("tables"), Columns: selection("columns")}
	}}
}

func resourceAttributes(r datapolicy.Resource) map[string]attr.Value {
	database, table, column := r.Target()
	return map[string]attr.Value{
		"databases": nameSet(r.Databases.Names), "exclude_databases": types.BoolValue(r.Databases.Exclude), "database": types.StringValue(database),
		"tables": nameSet(r.Tables.Names), "exclude_tables": types.BoolValue(r.Tables.Exclude), "table": types.StringValue(table),
		"columns": nameSet(r.Columns.Names), "exclude_columns": types.BoolValue(r.Columns.Exclude), "column": types.StringValue(column),
	}
}

func ruleEntries(list datapolicy.RuleList) entryList[datapolicy.Rule] {
	return entryList[datapolicy.Rule]{entryOf: ruleOf, attributesOf: ruleAttributes, ordered: list.Ordered}
}

func ruleOf(entry attr.Value) datapolicy.Rule {
	return datapolicy.Rule{
		Users: mapNames(namesIn(entry, "users"), datapolicy.StoredUser), Groups: namesIn(entry, "groups"), Roles: namesIn(entry, "roles"),
		Accesses: namesIn(entry, "accesses"), Mask: textIn(entry, "mask"), Expression: textIn(entry, "expression"), Filter: textIn(entry, "filter"),
	}
}

func ruleAttributes(r datapolicy.Rule) map[string]attr.Value {
	orNull := func(names []string) types.Set {
		if len(names) == 0 {
			return types.SetNull(types.StringType)
		}
		return nameSet(names)
	}
	return map[string]attr.Value{
		"users": orNull(mapNames(r.Users, datapolicy.ConfiguredUser)), "groups": orNull(r.Groups), "roles": orNull(r.Roles),
		"accesses": nameSet(r.Accesses), "mask": types.StringValue(r.Mask), "expression": textOrNull(r.Expression), "filter": textOrNull(r.Filter),
	}
}

// isVacant reports whether a rule has lists of people and all are empty, as in a module with groups = var.readers. It is not sent.
func isVacant(entry attr.Value) (vacant bool) {
	for _, name := range []string{"users", "groups", "roles"} {
		people := attributeOf[types.Set](entry, name)
		if people.IsUnknown() || len(people.Elements()) > 0 {
			return false
		}
		vacant = vacant || !people.IsNull()
	}
	return vacant
}

// read returns the known part of each entry.
func (l entryList[T]) read(list types.List) (all []T) {
	for _, entry := range slices.DeleteFunc(list.Elements(), isVacant) {
		all = append(all, l.entryOf(entry))
	}
	return all
}

// value returns the list for the entries. One that means the same as its counterpart in like keeps that one's spelling.
// Where order does not count it keeps its place too, so that a plan shows only what has changed.
func (l entryList[T]) value(entries []T, like types.List) types.List {
	before := l.read(like)
	if l.ordered && slices.EqualFunc(before, entries, datapolicy.SameEntry) || !l.ordered && datapolicy.SameEntries(before, entries) {
		return like
	}
	objectType, _ := like.ElementType(context.Background()).(types.ObjectType)
	spelled, values := like.Elements(), make([]attr.Value, len(like.Elements()))
	var places []int // of the entries of before
	for i, entry := range spelled {
		if !isVacant(entry) {
			places = append(places, i)
		} else if !l.ordered {
			values[i] = entry
		}
	}
	for i, origin := range datapolicy.Pair(before, entries) {
		attributes := l.attributesOf(entries[i])
		maps.DeleteFunc(attributes, func(name string, _ attr.Value) bool { return objectType.AttrTypes[name] == nil })
		var value attr.Value = types.ObjectValueMust(objectType.AttrTypes, attributes)
		if origin >= 0 && datapolicy.SameEntry(before[origin], entries[i]) {
			value = spelled[places[origin]]
		}
		if origin < 0 || l.ordered {
			values = append(values, value)
		} else {
			values[places[origin]] = value
		}
	}
	return types.ListValueMust(objectType, slices.DeleteFunc(values, func(v attr.Value) bool { return v == nil }))
}

// attributeOf returns an attribute of an object. It is null if the object is null or unknown, or lacks the attribute.
func attributeOf[T attr.Value](object attr.Value, name string) T {
	attributes, _ := object.(types.Object)
	value, _ := attributes.Attributes()[name].(T)
	return value
}

func textIn(object attr.Value, attribute string) string {
	return attributeOf[types.String](object, attribute).ValueString()
}

func textOrNull(text string) types.String { return textValue(text, types.StringNull()) }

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
