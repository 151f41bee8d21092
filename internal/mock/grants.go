package mock

import (
	"maps"
	"net/http"
	"slices"
)

// Permissions maps an asset type to permission names: one stored row per key.
type Permissions map[string][]string

// held is p without its empty rows, and with the names in order.
func (p Permissions) held() Permissions {
	out := Permissions{}
	for asset, names := range p {
		if len(names) > 0 {
			out[asset] = slices.Compact(slices.Sorted(slices.Values(names)))
		}
	}
	return out
}

// SetGrant replaces an actor's rows without any check, as the vendor's migration
// job does. Nil removes the actor.
func (s *Server) SetGrant(bundleID string, a Actor, p Permissions) {
	defer s.lock()()
	s.bundles[bundleID].set(a, maps.Clone(p))
}

// Grants returns what each actor holds on a bundle. Actors who hold nothing are left out.
func (s *Server) Grants(bundleID string) map[Actor]Permissions {
	defer s.lock()()
	all := map[Actor]Permissions{}
	if b := s.bundles[bundleID]; b != nil {
		for a, rows := range b.rows {
			if held := rows.held(); len(held) > 0 {
				all[a] = held
			}
		}
	}
	return all
}

// Watch calls f after each write to a grant through the API, with what the actor
// then holds. It runs under the server's lock, and must not call the server.
func (s *Server) Watch(f func(a Actor, held Permissions)) {
	defer s.lock()()
	s.watch = f
}

func (b *bundle) set(a Actor, rows Permissions) {
	b.rows[a] = rows
	if len(rows) == 0 {
		delete(b.rows, a)
	}
}

type rowJSON struct {
	AssetType string   `json:"assetType"`
	Actions   []string `json:"actions"`
}

func rowsJSON(p Permissions) []rowJSON {
	rows := []rowJSON{}
	for _, asset := range slices.Sorted(maps.Keys(p)) {
		// No order is promised, so do not echo the one that was sent.
		actions := append([]string{}, p[asset]...)
		slices.Reverse(actions)
		rows = append(rows, rowJSON{asset, actions})
	}
	return rows
}

func (s *Server) getActor(c *call, b *bundle) reply {
	a := Actor{ID: c.PathValue("actorId"), Type: c.PathValue("actorType")}.stored()
	switch {
	case !a.valid():
		return badInput("Invalid actor")
	case s.opts.ActorRoute == ActorMissingIfDeleted && a.Type == "USER" && !s.exists(a):
		return refuse(http.StatusNotFound, "User not found")
	}
	return ok(struct {
		ActorName   string    `json:"actorName"`
		Permissions []rowJSON `json:"permissions"`
	}{a.ID, rowsJSON(b.rows[a])})
}

func (s *Server) listActors(c *call, b *bundle) reply {
	type actorJSON struct {
		ActorID     string    `json:"actorId"`
		ActorType   string    `json:"actorType"`
		Permissions []rowJSON `json:"permissions,omitempty"`
	}
	var all []actorJSON
	for _, a := range sortedActors(b.rows) {
		entry := actorJSON{ActorID: a.ID, ActorType: a.Type}
		if s.opts.ActorRoute == ActorRouteAbsent || s.opts.ListsPermissions {
			entry.Permissions = rowsJSON(b.rows[a])
		}
		all = append(all, entry)
	}
	return paged(s.opts, c, all)
}
