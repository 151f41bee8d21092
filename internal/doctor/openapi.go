package doctor

import (
	"context"
	"net/http"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/iomete"
)

// optionalFields are those that the client sends in case the server wants them, or sends again if it drops them.
var optionalFields = map[string][]string{
	"POST /api/v2/admin/domains":         {"description", "colorHex", "isPrivate"},
	"PUT /api/v2/admin/domains/{domain}": {"id", "isPrivate"},
	"PUT /api/v1/bundles/{bundle}":       {"name", "domain", "bundleType"},
}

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
		d.add(d.checkRoute(route, operations[routeKey(route.Method+" "+route.Path)]).in(routeGroup))
	}
}

func (d *doctor) checkRoute(route iomete.Route, operations []operation) (c Check) {
	name := route.Method + " " + route.Path
	_, serviceDescribed := d.apis[route.Service]
	switch {
	case d.hasJustWorked(route):
		return Check{Status: Passed, Name: name, Detail: "it has just worked"}
	case len(operations) == 0 && !serviceDescribed:
		return Check{Status: Unchecked, Name: name, Detail: "not used in this run, and the service " + route.Service + " has no OpenAPI description"}
	case len(operations) == 0:
		return unusableRoute(route, "the installation does not describe it")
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
func (d *doctor) hasJustWorked(route iomete.Route) bool {
	writeFailed := slices.ContainsFunc(d.report.Checks, func(c Check) bool { return c.Group == writeGroup && c.Status == Failed })
	return len(d.traffic.successes(route.Method+" "+route.Path)) > 0 && (route.Method == http.MethodGet || !writeFailed)
}

// unusableRoute is a failure only if the provider's core needs the route, and has no other way.
func unusableRoute(route iomete.Route, why string) Check {
	c := Check{Name: route.Method + " " + route.Path}
	switch {
	case isOptional(route) && route.Fallback != "":
		c.Status, c.Detail = Note, why+": "+route.Fallback
	case route.Fallback != "":
		c.Status, c.Detail = Warning, why+": "+route.Fallback
	default:
		c.Status, c.Detail, c.Remedy = Failed, why+", so what uses it will not work.", reportIt
	}
	return c
}

func (d *doctor) checkBodies(route iomete.Route, op operation) Check {
	name, schema := route.Method+" "+route.Path, op.bodySchema()
	compare := comparison{api: op.api, optional: optionalFields[name]}
	if compare.saysNothing(schema) {
		return Check{Status: Unchecked, Name: name, Detail: "the route is described, but not its body"}
	}
	var taken, refused []string
	for _, body := range route.Bodies {
		which := strings.Join(strings.Fields("the "+body.Name+" body"), " ")
		if why := compare.objection(schema, "the body", parse(body.JSON)); why == "" {
			taken = append(taken, which)
		} else {
			refused = append(refused, which+" ("+d.client.Quote(why)+")")
		}
	}
	if len(taken) == 0 {
		if name == "PUT /api/v1/bundles/{bundle}/permissions" {
			route.Fallback = "a grant is changed by revoking it and granting it again, so access lapses for a moment"
		}
		return unusableRoute(route, "it does not take "+strings.Join(refused, " or "))
	}
	return Check{Status: Passed, Name: name, Detail: "described, and it takes " + strings.Join(taken, " and ")}
}
