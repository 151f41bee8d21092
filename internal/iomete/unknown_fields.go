package iomete

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/rest"
)

// withUnknownFields is a struct together with the fields of its JSON object that the struct lacks. It encodes to both.
type withUnknownFields[T any] struct {
	known   T
	unknown map[string]json.RawMessage
}

func (w *withUnknownFields[T]) UnmarshalJSON(data []byte) error {
	strict := json.NewDecoder(bytes.NewReader(data))
	strict.DisallowUnknownFields()
	if strict.Decode(&w.known) == nil { // most have none, and a list of thousands is then decoded only once
		return nil
	}
	*w = withUnknownFields[T]{}
	err := cmp.Or(json.Unmarshal(data, &w.known), json.Unmarshal(data, &w.unknown))
	for field := range reflect.TypeFor[T]().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		delete(w.unknown, name)
	}
	return err
}

func (w withUnknownFields[T]) MarshalJSON() ([]byte, error) {
	merged := maps.Clone(w.unknown)
	if err := json.Unmarshal(rest.Encode(w.known), &merged); err != nil {
		return nil, err
	}
	return json.Marshal(merged)
}

// unknownFields names the unknown fields that hold more than an empty value.
func (w withUnknownFields[T]) unknownFields() (names []string) {
	for name := range w.unknown {
		if !slices.Contains([]string{"null", "false", `""`, "[]", "{}"}, w.compact(name)) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// unknownLists names the unknown fields that hold a list of objects.
func (w withUnknownFields[T]) unknownLists() (names []string) {
	for _, name := range w.unknownFields() {
		if strings.HasPrefix(w.compact(name), "[{") {
			names = append(names, name)
		}
	}
	return names
}

// compact returns an unknown field's value without the spaces of a server that indents.
func (w withUnknownFields[T]) compact(name string) string {
	var text bytes.Buffer
	_ = json.Compact(&text, w.unknown[name]) // it was decoded, so it is valid
	return text.String()
}
