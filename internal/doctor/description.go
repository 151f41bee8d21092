package doctor

import (
	"maps"
	"net/url"
	"slices"
	"strings"
)

// description is one service's OpenAPI description. It is read only as far as a check
// needs, so that a flaw in one part, such as a dangling reference, costs no other.
type description struct{ root value }

// descriptions holds those that the installation serves, by service.
type descriptions map[string]description

// operation is one method on one path of a description.
type operation struct {
	api  description
	spec value
}

// routeKey is the same for routes that differ only in what they call their placeholders.
// A placeholder can carry a pattern with braces of its own, as in {id: [0-9]{4}}.
func routeKey(route string) string {
	depth := 0
	return strings.TrimSuffix(strings.Map(func(r rune) rune {
		if r == '}' {
			depth--
		}
		inside := depth > 0
		if r == '{' {
			depth++
		}
		if inside {
			return -1
		}
		return r
	}, route), "/")
}

func (api description) basePaths() []string {
	bases := []string{""}
	for _, server := range api.root.field("servers").elements() {
		if address, err := url.Parse(server.field("url").text()); err == nil {
			bases = append(bases, strings.TrimSuffix(address.Path, "/"))
		}
	}
	return bases
}

// operations returns all that describe each route, by its key. The gateway hides which service answers, so any may.
func (all descriptions) operations() map[string][]operation {
	found := map[string][]operation{}
	for _, service := range slices.Sorted(maps.Keys(all)) {
		api := all[service]
		paths, bases := api.root.field("paths"), api.basePaths()
		for _, path := range paths.keys() {
			for _, method := range paths.field(path).keys() {
				for _, base := range bases {
					key := routeKey(strings.ToUpper(method) + " " + base + path)
					found[key] = append(found[key], operation{api: api, spec: paths.field(path).field(method)})
				}
			}
		}
	}
	return found
}

// bodySchema is null if the operation describes no JSON body.
func (op operation) bodySchema() value {
	body := op.spec.field("requestBody")
	if body.has("$ref") {
		body = op.api.follow(body.field("$ref").text())
	}
	for _, mediaType := range body.field("content").keys() {
		if strings.HasPrefix(mediaType, "application/json") || mediaType == "*/*" {
			return body.field("content").field(mediaType).field("schema")
		}
	}
	return value{}
}

// fieldNames returns the names of the properties of every schema.
func (all descriptions) fieldNames() map[string]bool {
	names := map[string]bool{}
	for _, api := range all {
		api.root.walk(func(v value) {
			for _, name := range v.field("properties").keys() {
				names[name] = v.field("properties").field(name).kind() == "object" || names[name]
			}
		})
	}
	return names
}
