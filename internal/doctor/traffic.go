package doctor

import (
	"net/http"
	"slices"
	"strconv"
	"sync"

	"terraform-provider-iomete/internal/rest"
)

// traffic is the record of the requests that the provider's own code made for the checks.
type traffic struct {
	mu   sync.Mutex
	seen []rest.Observation
}

func (t *traffic) record(o rest.Observation) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.seen = append(t.seen, o)
}

// all returns the record itself, to which requests are only ever appended.
func (t *traffic) all() []rest.Observation {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.seen
}

// during runs f, and returns the requests that it made with its error.
func (t *traffic) during(f func() error) ([]rest.Observation, error) {
	before := len(t.all())
	err := f()
	return t.all()[before:], err
}

// on returns the requests on a route, such as "GET /api/v1/user".
func (t *traffic) on(route string) (found []rest.Observation) {
	for _, o := range t.all() {
		if o.Route == route {
			found = append(found, o)
		}
	}
	return found
}

// successes returns the requests on a route that the API answered with success.
func (t *traffic) successes(route string) []rest.Observation {
	return slices.DeleteFunc(t.on(route), func(o rest.Observation) bool { return !worked(o) })
}

func worked(o rest.Observation) bool { return o.Succeeded() && !rest.IsWebPage(o.Body) }

func isRouteMissing(o rest.Observation) bool {
	return o.Status == http.StatusNotFound || o.Status == http.StatusMethodNotAllowed || o.Succeeded() && rest.IsWebPage(o.Body)
}

// absence words as an answer how the installation shows that it lacks a route. It is empty if it does not.
func absence(o rest.Observation) string {
	switch {
	case !isRouteMissing(o):
		return ""
	case o.Succeeded():
		return "a web page"
	}
	return strconv.Itoa(o.Status)
}

// isRefusal reports whether the API looked at a request and said no, as opposed to a passing fault or a lack of rights.
func isRefusal(o rest.Observation) bool {
	return slices.Contains([]int{
		http.StatusBadRequest, http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusConflict,
		http.StatusUnsupportedMediaType, http.StatusUnprocessableEntity, http.StatusInternalServerError,
	}, o.Status)
}

// refusal words a refusal as an answer, and anything else as none.
func refusal(o rest.Observation) string {
	switch {
	case !isRefusal(o):
		return ""
	case o.Status == http.StatusNotFound && !parse(o.Body).has("errorMessage"):
		return "a bare 404"
	}
	return strconv.Itoa(o.Status)
}
