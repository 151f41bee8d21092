package doctor

import (
	"encoding/json"
	"maps"
	"slices"
)

// value is JSON of unknown shape. Its methods return zero values where the shape is not the one asked for.
type value struct{ decoded any }

func parse(data []byte) (v value) {
	_ = json.Unmarshal(data, &v.decoded) // what is not JSON stays null
	return v
}

// kind is the name of the JSON type.
func (v value) kind() string {
	switch v.decoded.(type) {
	case map[string]any:
		return "object"
	case []any:
		return "array"
	case string:
		return "string"
	case float64:
		return "number"
	case bool:
		return "boolean"
	}
	return "null"
}

func (v value) keys() []string {
	object, _ := v.decoded.(map[string]any)
	return slices.Sorted(maps.Keys(object))
}

func (v value) field(name string) value {
	object, _ := v.decoded.(map[string]any)
	return value{object[name]}
}

func (v value) has(name string) bool { return v.field(name).decoded != nil }

func (v value) elements() (all []value) {
	array, _ := v.decoded.([]any)
	for _, element := range array {
		all = append(all, value{element})
	}
	return all
}

// entries returns the elements of a list, whether it is bare or under "items".
func (v value) entries() []value { return append(v.elements(), v.field("items").elements()...) }

func (v value) text() string {
	text, _ := v.decoded.(string)
	return text
}

func (v value) isTrue() bool { return v.decoded == true }

// walk visits v and all that it holds.
func (v value) walk(visit func(value)) {
	visit(v)
	for _, key := range v.keys() {
		v.field(key).walk(visit)
	}
	for _, element := range v.elements() {
		element.walk(visit)
	}
}
