package provider_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"

	"pgregory.net/rapid"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
)

// watcher sees what each write of one apply leaves behind.
type watcher struct {
	mu             sync.Mutex
	allowed, stays map[mock.Actor]nameSet
	meddled        map[mock.Actor]bool
	writes         int
	faults         []string
	lapses         map[mock.Actor][]string
	// refused has the actors for whom the API itself has refused a PUT.
	refused map[mock.Actor]bool
}

type nameSet map[string]bool

func namesIn(p perms) nameSet {
	names := nameSet{}
	for asset := range p {
		for _, name := range p[asset] {
			names[asset+"."+name] = true
		}
	}
	return names
}

func (s nameSet) minus(other nameSet) nameSet {
	rest := maps.Clone(s)
	maps.DeleteFunc(rest, func(name string, _ bool) bool { return other[name] })
	return rest
}

func (w *world) watch(managed []mock.Actor, planned grants) *watcher {
	watch := &watcher{
		allowed: map[mock.Actor]nameSet{}, stays: map[mock.Actor]nameSet{}, meddled: map[mock.Actor]bool{},
		lapses: map[mock.Actor][]string{}, refused: map[mock.Actor]bool{},
	}
	w.watcher.Store(watch)
	old := w.server.Grants(w.bundle)
	for _, a := range everyone {
		watch.allowed[a], watch.stays[a] = namesIn(planned[a]), namesIn(planned[a])
		watch.include(a, old[a])
	}
	w.server.Watch(func(a mock.Actor, p perms) {
		watch.mu.Lock()
		defer watch.mu.Unlock()
		watch.writes++
		if !slices.Contains(managed, a) {
			watch.faults = append(watch.faults, fmt.Sprintf("%v is not the resource's to change", a))
		} else if extra := namesIn(p).minus(watch.allowed[a]); len(extra) > 0 {
			watch.faults = append(watch.faults, fmt.Sprintf("%v held %v, which is neither old nor new", a, extra))
		}
		if lost := watch.stays[a].minus(namesIn(p)); len(lost) > 0 {
			watch.lapses[a] = append(watch.lapses[a], fmt.Sprintf("%v lost %v, which was to stay", a, lost))
		}
	})
	return watch
}

// include counts p as an old set of the actor.
func (w *watcher) include(a mock.Actor, p perms) {
	maps.Copy(w.allowed[a], namesIn(p))
	w.stays[a] = w.stays[a].minus(w.stays[a].minus(namesIn(p)))
}

func (w *watcher) outsiderSets(a mock.Actor, p perms) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.meddled[a] = true
	w.include(a, p)
}

// ServeHTTP passes a request to the server, and shows the watcher how a PUT was answered.
func (w *world) ServeHTTP(to http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodPut {
		w.server.ServeHTTP(to, r)
		return
	}
	body, answer := must(io.ReadAll(r.Body)), httptest.NewRecorder()
	r.Body = io.NopCloser(bytes.NewReader(body))
	w.server.ServeHTTP(answer, r)
	w.watcher.Load().sawPut(body, answer)
	to.WriteHeader(answer.Code)
	_, _ = to.Write(answer.Body.Bytes())
}

func (w *watcher) sawPut(body []byte, answer *httptest.ResponseRecorder) {
	w.mu.Lock()
	defer w.mu.Unlock()
	var put struct{ ActorID, ActorType string }
	isFromAPI := strings.Contains(answer.Body.String(), `"errorMessage"`)
	if answer.Code == http.StatusBadRequest && isFromAPI && json.Unmarshal(body, &put) == nil {
		w.refused[mock.Actor{ID: put.ActorID, Type: put.ActorType}] = true
	}
}

// check excuses a lapse only if it was reported, and the API itself refused that actor's PUT, or revokes more with one.
func (w *watcher) check(t *rapid.T, said diagnostics, putRevokesOthers bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	reported := said.say(string(failure.Lapse)) || said.say(string(failure.Unconfirmed))
	for _, a := range everyone {
		if !reported || !putRevokesOthers && !w.refused[a] {
			w.faults = append(w.faults, w.lapses[a]...)
		}
	}
	if len(w.faults) > 0 {
		t.Fatal(w.faults)
	}
}
