package doctor

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"terraform-provider-iomete/internal/iomete"
)

// checkOpenAPI compares each route that the client uses with the installation's own description.
func (d *doctor) checkOpenAPI(ctx context.Context) {
	descriptions := map[string]*openapi3.T{}
	for _, route := range iomete.Routes() {
		doc, tried := descriptions[route.Service]
		if !tried {
			var err error
			if doc, err = d.describe(ctx, route.Service); err != nil {
				d.say(Unchecked, "routes of "+route.Service, "no OpenAPI description: %s", d.client.Quote(err.Error()))
			}
			descriptions[route.Service] = doc
		}
		if doc != nil {
			d.checkRoute(doc, route)
		}
	}
}

func (d *doctor) describe(ctx context.Context, service string) (*openapi3.T, error) {
	data, err := d.client.OpenAPI(ctx, service)
	if err != nil {
		return nil, err
	}
	doc, err := openapi3.NewLoader().LoadFromData(data) // it follows no reference to another document
	if err != nil {
		return nil, err
	} else if doc.Paths.Len() == 0 {
		return nil, errors.New("the reply describes no route")
	}
	return doc, nil
}

func operation(doc *openapi3.T, route iomete.Route) *openapi3.Operation {
	base, _ := doc.Servers.BasePath()
	for _, path := range []string{route.Path, strings.TrimPrefix(route.Path, strings.TrimSuffix(base, "/"))} {
		if item := doc.Paths.Find(path); item != nil && item.GetOperation(route.Method) != nil {
			return item.GetOperation(route.Method)
		}
	}
	return nil
}

const reportIt = "Report this output, with the version of IOMETE."

func (d *doctor) checkRoute(doc *openapi3.T, route iomete.Route) {
	name := route.Method + " " + route.Path
	switch op := operation(doc, route); {
	case op == nil && route.Fallback != "":
		d.say(Warning, name, "the installation lacks it: %s", route.Fallback)
	case op == nil:
		d.say(Failed, name, "the installation does not describe it, so what uses it will not work. %s", reportIt)
	case len(route.Bodies) == 0:
		d.say(Passed, name, "described")
	default:
		d.checkBodies(name, bodySchema(op), route.Bodies)
	}
}

func bodySchema(op *openapi3.Operation) *openapi3.Schema {
	if op.RequestBody == nil || op.RequestBody.Value == nil {
		return nil
	}
	media := op.RequestBody.Value.Content.Get("application/json")
	if media == nil || media.Schema == nil {
		return nil
	}
	return media.Schema.Value
}

func (d *doctor) checkBodies(name string, schema *openapi3.Schema, bodies []iomete.Body) {
	closeObjects(schema, map[*openapi3.Schema]bool{})
	// A schema that takes nonsense would take the client's body too, and prove nothing.
	if schema == nil || validate(schema, []byte(`{"nonsense":[1]}`)) == nil || validate(schema, []byte(`[{"nonsense":[1]}]`)) == nil {
		d.say(Unchecked, name, "the route is described, but not its body")
		return
	}
	var taken, refusals []string
	for _, body := range bodies {
		which := strings.Join(strings.Fields("the "+body.Name+" body"), " ")
		if err := validate(schema, body.JSON); err == nil {
			taken = append(taken, which)
		} else {
			reason, _, _ := strings.Cut(err.Error(), "\n")
			refusals = append(refusals, which+" ("+d.client.Quote(reason)+")")
		}
	}
	if len(taken) == 0 {
		d.say(Failed, name, "it does not take %s. %s", strings.Join(refusals, " or "), reportIt)
		return
	}
	d.say(Passed, name, "described, and it takes %s", strings.Join(taken, " and "))
}

func validate(schema *openapi3.Schema, body []byte) error {
	var value any // the validator takes nothing else
	if err := json.Unmarshal(body, &value); err != nil {
		return err
	}
	return schema.VisitJSON(value)
}

// closeObjects makes a field that an object does not list an error. Generated
// descriptions leave objects open, though the server would drop such a field.
func closeObjects(s *openapi3.Schema, seen map[*openapi3.Schema]bool) {
	if s == nil || seen[s] {
		return
	}
	seen[s] = true
	for _, part := range s.AllOf { // the parts stay open, and the whole lists their fields
		if part.Value != nil && len(part.Value.Properties) > 0 {
			if s.Properties == nil {
				s.Properties = openapi3.Schemas{}
			}
			maps.Copy(s.Properties, part.Value.Properties)
		}
	}
	if extra := &s.AdditionalProperties; len(s.Properties) > 0 && extra.Has == nil && extra.Schema == nil {
		extra.Has = new(false)
	}
	for _, child := range slices.Concat(slices.Collect(maps.Values(s.Properties)), s.AnyOf, s.OneOf, openapi3.SchemaRefs{s.Items, s.AdditionalProperties.Schema}) {
		if child != nil {
			closeObjects(child.Value, seen)
		}
	}
}
