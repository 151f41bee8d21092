package doctor

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/iomete"
)

// checkOpenAPI compares each route that the client uses with the installation's own descriptions.
func (d *doctor) checkOpenAPI(ctx context.Context) {
	d.apis = descriptions{}
	asked := map[string]bool{}
	for _, route := range iomete.Routes() {
		if asked[route.Service] {
			continue
		}
		asked[route.Service] = true
		data, _ := d.client.OpenAPI(ctx, route.Service) // the routes that depend on it say that it is missing
		if root := parse(data); len(root.field("paths").keys()) > 0 {
			d.apis[route.Service] = description{root: root}
		}
	}
	operations := d.apis.operations()
	for _, route := range iomete.Routes() {
		d.add(d.checkRoute(route, operations[routeKey(route.String())]).in(routeGroup))
	}
}

func (d *doctor) checkRoute(route *iomete.Route, operations []operation) (c Check) {
	name := route.String()
	_, serviceDescribed := d.apis[route.Service]
	switch {
	case d.hasJustWorked(route):
		return Check{Status: Passed, Name: name, Detail: "it has just worked"}
	case len(operations) == 0 && !serviceDescribed:
		return Check{Status: Unchecked, Name: name, Detail: "not used in this run, and the service " + route.Service + " has no OpenAPI description"}
	case len(operations) == 0:
		return unusableRoute(route, route.Fallback, "the installation does not describe it")
	case len(route.Bodies) == 0:
		return Check{Status: Passed, Name: name, Detail: "described"}
	}
	for _, op := range operations {
		if c = d.checkBodies(route, op); c.Status == Passed {
			break
		}
	}
	return c
}

// hasJustWorked reports whether this run has used a route. A write can be answered
// with success and store nothing, so writes count only if all were read back.
func (d *doctor) hasJustWorked(route *iomete.Route) bool {
	writeFailed := slices.ContainsFunc(d.report.Checks, func(c Check) bool { return c.Group == writeGroup && c.Status == Failed })
	return len(d.traffic.successes(route.String())) > 0 && (route.Method == http.MethodGet || !writeFailed)
}

// unusableRoute is a failure only if the provider's core needs the route, and has no other way.
func unusableRoute(route *iomete.Route, fallback, why string) Check {
	c := Check{Name: route.String()}
	switch {
	case route.Optional && fallback != "":
		c.Status, c.Detail = Note, why+": "+fallback
	case fallback != "":
		c.Status, c.Detail = Warning, why+": "+fallback
	default:
		c.Status, c.Detail, c.Remedy = Failed, why+", so what uses it will not work.", reportIt
	}
	return c
}

func (d *doctor) checkBodies(route *iomete.Route, op operation) Check {
	name, schema := route.String(), op.bodySchema()
	if (comparison{api: op.api}).saysNothing(schema) {
		return Check{Status: Unchecked, Name: name, Detail: "the route is described, but not its body"}
	}
	var taken, refused []string
	for _, body := range route.Bodies {
		which := strings.Join(strings.Fields("the "+body.Name+" body"), " ")
		compare := comparison{api: op.api, optional: body.Optional}
		if why := compare.objection(schema, "the body", parse(body.JSON)); why == "" {
			taken = append(taken, which)
		} else {
			refused = append(refused, which+" ("+d.client.Quote(why)+")")
		}
	}
	if len(taken) == 0 {
		fallback := route.Fallback
		if name == "PUT /api/v1/bundles/{bundle}/permissions" {
			fallback = "a grant is changed by revoking it and granting it again, so access lapses for a moment"
		}
		return unusableRoute(route, fallback, "it does not take "+strings.Join(refused, " or "))
	}
	return Check{Status: Passed, Name: name, Detail: "described, and it takes " + strings.Join(taken, " and ")}
}
