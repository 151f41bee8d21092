package provider_test

import (
	"fmt"
	"maps"
	"slices"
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
	faults, lapses []string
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

func (w *world) watch(governed []mock.Actor, planned grants) *watcher {
	watch := &watcher{
		allowed: map[mock.Actor]nameSet{}, stays: map[mock.Actor]nameSet{}, meddled: map[mock.Actor]bool{},
	}
	old := w.server.Grants(w.bundle)
	for _, a := range everyone {
		watch.allowed[a], watch.stays[a] = namesIn(planned[a]), namesIn(planned[a])
		watch.include(a, old[a])
	}
	w.server.Watch(func(a mock.Actor, p perms) {
		watch.mu.Lock()
		defer watch.mu.Unlock()
		watch.writes++
		if !slices.Contains(governed, a) {
			watch.faults = append(watch.faults, fmt.Sprintf("%v is not the resource's to change", a))
		} else if extra := namesIn(p).minus(watch.allowed[a]); len(extra) > 0 {
			watch.faults = append(watch.faults, fmt.Sprintf("%v held %v, which is neither old nor new", a, extra))
		}
		if lost := watch.stays[a].minus(namesIn(p)); len(lost) > 0 {
			watch.lapses = append(watch.lapses, fmt.Sprintf("%v lost %v, which was to stay", a, lost))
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

func (w *watcher) check(t *rapid.T, said diagnostics, mayLapse bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if excused := mayLapse && (said.say(string(failure.Lapse)) || said.say(string(failure.Unconfirmed))); !excused {
		w.faults = append(w.faults, w.lapses...)
	}
	if len(w.faults) > 0 {
		t.Fatal(w.faults)
	}
}
