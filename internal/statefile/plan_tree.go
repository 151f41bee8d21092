package statefile

import (
	"bytes"
	"encoding/json"

	"terraform-provider-iomete/internal/access"
)

// tree is decoded JSON of any shape. A plan marks what is unknown or sensitive in trees of the same shape as the values.
type tree = any

func parseTree(raw json.RawMessage) (t tree) {
	_ = json.Unmarshal(raw, &t) // it is valid, or else absent
	return t
}

// replaceMarked replaces each part of the value for which marks says true.
func replaceMarked(value, marks tree, replace func(tree) tree) tree {
	switch marks := marks.(type) {
	case bool:
		if marks {
			return replace(value)
		}
	case map[string]tree:
		if entries, ok := value.(map[string]tree); ok {
			for key, mark := range marks {
				entries[key] = replaceMarked(entries[key], mark, replace)
			}
		}
	case []tree:
		if elements, ok := value.([]tree); ok {
			for i := range min(len(marks), len(elements)) {
				elements[i] = replaceMarked(elements[i], marks[i], replace)
			}
		}
	}
	return value
}

var unknownJSON = []byte(`"` + access.Unknown + `"`)

// maybe is a value other than a string, which a plan may leave unknown.
type maybe[T any] struct {
	value     T
	isUnknown bool
}

func (m *maybe[T]) UnmarshalJSON(data []byte) error {
	if m.isUnknown = bytes.Equal(data, unknownJSON); m.isUnknown {
		return nil
	}
	return json.Unmarshal(data, &m.value)
}

// list is a list or a set. If all of it is unknown, it has one unknown element.
type list[T any] []T

func (l *list[T]) UnmarshalJSON(data []byte) error {
	if bytes.Equal(data, unknownJSON) {
		data = []byte("[" + string(unknownJSON) + "]")
	}
	return json.Unmarshal(data, (*[]T)(l))
}
