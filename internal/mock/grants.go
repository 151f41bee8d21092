package mock

import (
	"maps"
	"slices"
	"strings"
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
		for a, rows := range b.rows.byKey {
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
	if len(rows) == 0 {
		b.rows.remove(a)
		return
	}
	b.rows.put(a, rows)
}

type rowJSON struct {
	AssetType string   `json:"assetType"`
	Actions   []string `json:"actions"`
}

// titleCase turns SPARK_JOB into Spark Job.
func titleCase(name string) string {
	words := strings.Fields(strings.ReplaceAll(name, "_", " "))
	return strings.Join(convert(words, func(word string) string { return word[:1] + strings.ToLower(word[1:]) }), " ")
}

func (spelling AssetSpelling) of(assetType string) string {
	switch spelling {
	case AssetTitleCase:
		return titleCase(assetType)
	case AssetKebabCase:
		return strings.ToLower(strings.ReplaceAll(assetType, "_", "-"))
	default:
		return assetType
	}
}

func (s *Server) rowsJSON(p Permissions) []rowJSON {
	rows := []rowJSON{}
	for _, asset := range slices.Sorted(maps.Keys(p)) {
		// No order is promised, so do not echo the one that was sent.
		actions := append([]string{}, p[asset]...)
		slices.Reverse(actions)
		rows = append(rows, rowJSON{AssetType: s.opts.AssetSpelling.of(asset), Actions: actions})
	}
	return rows
}

func (s *Server) getActor(c *call, b *bundle) reply {
	a := Actor{ID: c.PathValue("actorId"), Type: c.PathValue("actorType")}.stored()
	switch {
	case !a.valid():
		return badInput("Invalid actor")
	case s.opts.ActorRoute == ActorMissingIfDeleted && a.Type == "USER" && !s.exists(a):
		return notFound("User")
	}
	return ok(struct {
		ActorName   string    `json:"actorName"`
		Permissions []rowJSON `json:"permissions"`
	}{ActorName: a.ID, Permissions: s.rowsJSON(b.rows.get(a))})
}

func (s *Server) listActors(c *call, b *bundle) reply {
	type actorJSON struct {
		ActorID     string    `json:"actorId"`
		ActorType   string    `json:"actorType,omitempty"`
		Type        string    `json:"type,omitempty"`
		Permissions []rowJSON `json:"permissions,omitempty"`
	}
	return paged(s.opts, c, b.rows.keys, func(a Actor) actorJSON {
		entry := actorJSON{ActorID: a.ID, ActorType: a.Type}
		if s.opts.ActorTypeIsType {
			entry = actorJSON{ActorID: a.ID, Type: a.Type}
		}
		if s.opts.ActorRoute == ActorRouteAbsent || s.opts.ListsPermissions {
			entry.Permissions = s.rowsJSON(b.rows.get(a))
		}
		return entry
	})
}
