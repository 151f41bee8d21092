package iomete

import (
	"fmt"
	"sync"
	"sync/atomic"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

type actorRef struct {
	ActorID   string           `json:"actorId"`
	ActorType access.ActorType `json:"actorType"`
}

func actorRefOf(a access.Actor) actorRef { return actorRef{a.ID, a.Type} }

// mapBody is the POST body that the vendor's own tests send. It takes many actors.
func mapBody(grants access.Grants) []byte {
	type actors struct {
		Users  map[string][]string `json:"users"`
		Groups map[string][]string `json:"groups"`
	}
	body := map[string]actors{}
	for a, permissions := range grants {
		for asset, names := range permissions {
			if _, ok := body[asset]; !ok {
				body[asset] = actors{map[string][]string{}, map[string][]string{}}
			}
			if a.Type == access.User {
				body[asset].Users[a.ID] = names
			} else {
				body[asset].Groups[a.ID] = names
			}
		}
	}
	return rest.Encode(body)
}

// documentedBody is the POST body that the vendor's guide shows.
func documentedBody(a access.Actor, permissions access.Permissions) []byte {
	return rest.Encode(struct {
		actorRef
		Permissions access.Permissions `json:"permissions"`
	}{actorRefOf(a), permissions})
}

func putBody(a access.Actor, asset string, names []string) []byte {
	return rest.Encode(struct {
		actorRef
		AssetType   string   `json:"assetType"`
		Permissions []string `json:"permissions"`
	}{actorRefOf(a), asset, append([]string{}, names...)})
}

// bodyChoice remembers which POST body the installation was seen to store.
type bodyChoice struct {
	trial               sync.Mutex
	takesMap, takesDocs atomic.Bool
}

func (b *bodyChoice) known() bool { return b.takesMap.Load() || b.takesDocs.Load() }

// post sends one actor's new rows with the body that works. Until one has, the
// posts take turns, so that the wrong body is tried once and not by all at once.
func (b *bodyChoice) post(a access.Actor, rows access.Permissions, send func(body []byte) error) error {
	if !b.known() {
		b.trial.Lock()
		if !b.known() {
			defer b.trial.Unlock()
			return b.discover(a, rows, send)
		}
		b.trial.Unlock()
	}
	if b.takesMap.Load() {
		return send(mapBody(access.Grants{a: rows}))
	}
	return send(documentedBody(a, rows))
}

func (b *bodyChoice) discover(a access.Actor, rows access.Permissions, send func(body []byte) error) error {
	first := send(mapBody(access.Grants{a: rows}))
	if !HadNoEffect(first) {
		b.takesMap.Store(first == nil)
		return first
	}
	second := send(documentedBody(a, rows))
	if !HadNoEffect(second) {
		b.takesDocs.Store(second == nil)
		return second
	}
	return fmt.Errorf("%w; and with the documented body: %w", first, second)
}

// HadNoEffect reports whether a write was seen to change nothing, for a reason that another way of writing may avoid.
func HadNoEffect(err error) bool { return rest.Rejected(err) || failure.Is(err, failure.NotStored) }
