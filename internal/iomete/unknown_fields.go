package iomete

import (
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// unknownFields holds the fields of a JSON object that its struct lacks, so that an update can send them back.
type unknownFields map[string]jsontext.Value

// names returns those that hold more than an empty value.
func (u unknownFields) names() (names []string) {
	for name := range u {
		if !slices.Contains([]string{"null", "false", `""`, "[]", "{}"}, u.compact(name)) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// lists names those that hold a list of objects.
func (u unknownFields) lists() []string {
	return slices.DeleteFunc(u.names(), func(name string) bool { return !strings.HasPrefix(u.compact(name), "[{") })
}

// compact returns a field's value without the spaces of a server that indents.
func (u unknownFields) compact(name string) string {
	value := u[name].Clone()
	_ = value.Compact() // it was decoded, so it is valid
	return string(value)
}
