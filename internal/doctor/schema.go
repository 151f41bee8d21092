package doctor

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A generated description is no contract to validate against. It leaves objects open though the server drops
// unknown fields, calls a Java boolean required, and has patterns that only Java can read. So a body
// is compared with it only in what decides whether the server understands: names, types and constants.

// Bounds on a description that refers to itself, or offers very many choices.
const (
	maxNesting = 12
	maxForms   = 64
)

// form is one of the forms that a schema allows, with its references followed and its allOf parts merged.
type form struct {
	types, required, constants []string
	properties                 map[string]value
	items, additional          value
	unreadable                 bool // a part is missing, so that anything may be allowed
}

func texts(v value) (all []string) {
	for _, element := range append(v.elements(), v) {
		if element.kind() == "string" {
			all = append(all, element.text())
		}
	}
	return all
}

func (f form) with(other form) form {
	merged := form{
		types:      slices.Concat(f.types, other.types),
		required:   slices.Concat(f.required, other.required),
		constants:  slices.Concat(f.constants, other.constants),
		properties: map[string]value{},
		items:      f.items,
		additional: f.additional,
		unreadable: f.unreadable || other.unreadable,
	}
	maps.Copy(merged.properties, f.properties)
	maps.Copy(merged.properties, other.properties)
	if other.items.decoded != nil {
		merged.items = other.items
	}
	if other.additional.decoded != nil {
		merged.additional = other.additional
	}
	return merged
}

// follow returns what a reference within the description points to. It never leaves the description.
func (api description) follow(ref string) value {
	pointer, local := strings.CutPrefix(ref, "#/")
	if !local {
		return value{}
	}
	v := api.root
	for step := range strings.SplitSeq(pointer, "/") {
		v = v.field(strings.NewReplacer("~1", "/", "~0", "~").Replace(step))
	}
	return v
}

// forms returns the forms that a schema allows. followed holds the references on the way here.
func (api description) forms(schema value, followed ...string) []form {
	if schema.kind() != "object" || len(followed) > maxNesting {
		return []form{{unreadable: true}}
	}
	own := form{
		types: texts(schema.field("type")), required: texts(schema.field("required")), constants: texts(schema.field("enum")),
		properties: map[string]value{}, items: schema.field("items"), additional: schema.field("additionalProperties"),
	}
	for _, name := range schema.field("properties").keys() {
		own.properties[name] = schema.field("properties").field(name)
	}
	if len(own.types) == 0 && len(own.properties) > 0 {
		own.types = []string{"object"}
	}
	all := []form{own}
	// A subtype refers back to the parent that lists it, which adds nothing.
	if ref := schema.field("$ref").text(); ref != "" && !slices.Contains(followed, ref) {
		all = combine(all, api.forms(api.follow(ref), append(slices.Clip(followed), ref)...))
	}
	for _, part := range schema.field("allOf").elements() {
		all = combine(all, api.forms(part, followed...))
	}
	for _, keyword := range []string{"oneOf", "anyOf"} {
		var choices []form
		for _, choice := range schema.field(keyword).elements() {
			choices = append(choices, api.forms(choice, followed...)...)
		}
		if len(choices) > 0 {
			all = combine(all, choices)
		}
	}
	return all
}

func combine(forms, choices []form) (all []form) {
	if len(forms)*len(choices) > maxForms {
		return []form{{unreadable: true}}
	}
	for _, f := range forms {
		for _, choice := range choices {
			all = append(all, f.with(choice))
		}
	}
	return all
}

// comparison compares one of the client's bodies with a description.
type comparison struct {
	api description
	// optional are the fields of the body that the server may drop without harm.
	optional []string
}

// objection says why the server would not understand sent, which is the field of this name. It is empty if nothing speaks against it.
func (c comparison) objection(schema value, name string, sent value) (first string) {
	for _, f := range c.api.forms(schema) {
		why := c.objectionOf(f, name, sent)
		if why == "" {
			return ""
		} else if first == "" {
			first = why
		}
	}
	return first
}

func (c comparison) objectionOf(f form, name string, sent value) string {
	switch {
	case sent.kind() == "null":
		return ""
	case len(f.types) > 0 && !slices.Contains(f.types, sent.kind()) && (sent.kind() != "number" || !slices.Contains(f.types, "integer")):
		return fmt.Sprintf("%s must not be of the type %s", name, sent.kind())
	case isConstant(name) && len(f.constants) > 0 && !slices.Contains(f.constants, sent.text()):
		return fmt.Sprintf("%s must not be %s", name, sent.text())
	}
	for _, element := range sent.elements() {
		if why := c.objection(f.items, "an entry of "+name, element); why != "" {
			return why
		}
	}
	for _, key := range sent.keys() {
		schema, listed := f.properties[key]
		if !listed && !c.takesUnlisted(f, key) {
			return "it has no field " + key
		} else if !listed {
			schema = f.additional
		}
		if why := c.objection(schema, key, sent.field(key)); why != "" {
			return why
		}
	}
	for _, required := range f.required {
		if sent.kind() == "object" && !slices.Contains(sent.keys(), required) && !c.hasDefault(f.properties[required]) {
			return fmt.Sprintf("it requires the field %.60q", required)
		}
	}
	return ""
}

// isConstant tells the fields whose value the client always sends from those where the example has just one of many.
func isConstant(name string) bool {
	return slices.Contains([]string{"type", "actorType", "bundleType"}, name)
}

func (c comparison) takesUnlisted(f form, key string) bool {
	switch {
	case f.unreadable, f.additional.isTrue(), f.additional.kind() == "object":
		return true
	case f.additional.kind() == "boolean":
		return false // the server refuses what it does not know
	}
	return len(f.properties) == 0 || slices.Contains(c.optional, key)
}

// hasDefault reports whether the server fills in a required field that is left out, as Java does for a boolean or a number.
func (c comparison) hasDefault(schema value) bool {
	if schema.has("default") || schema.field("readOnly").isTrue() || schema.field("nullable").isTrue() {
		return true
	}
	return schema.decoded != nil && slices.ContainsFunc(c.api.forms(schema), func(f form) bool {
		return f.unreadable || slices.ContainsFunc(f.types, func(t string) bool {
			return slices.Contains([]string{"boolean", "integer", "number", "null"}, t)
		})
	})
}

// saysNothing reports whether a schema takes nonsense. It would take the client's body too, and prove nothing.
func (c comparison) saysNothing(schema value) bool {
	return c.objection(schema, "", parse([]byte(`{"nonsense":[1]}`))) == "" || c.objection(schema, "", parse([]byte(`[{"nonsense":[1]}]`))) == ""
}
