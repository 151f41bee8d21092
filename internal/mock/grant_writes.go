package mock

import (
	"encoding/json"
	"maps"
	"net/http"
	"slices"
)

type actorInput struct {
	ActorID   string `json:"actorId"`
	ActorType string `json:"actorType"`
}

func (in actorInput) actor() Actor { return Actor{ID: in.ActorID, Type: in.ActorType}.stored() }

func (s *Server) store(b *bundle, a Actor, rows Permissions) {
	b.set(a, rows)
	joins := s.opts.GrantMakesMember && b.Type == domainBundle && len(rows.held()) > 0
	if members := s.domains.get(b.Domain).members; joins && !members.has(a) {
		members.put(a, s.newID())
	}
	if s.watch != nil {
		s.watch(a, rows.held())
	}
}

func (b *bundle) rowsWith(a Actor, more Permissions) Permissions {
	rows := Permissions{}
	maps.Copy(rows, b.rows.get(a))
	maps.Copy(rows, more)
	return rows
}

// invalid says why rows cannot be stored, or returns "".
func (s *Server) invalid(a Actor, rows Permissions) string {
	if !s.acceptable(a) {
		return "Invalid actor " + a.ID
	}
	for asset, names := range rows {
		if permissionLists[asset] == nil {
			return "Invalid asset type " + asset
		}
		for _, name := range names {
			if !slices.Contains(permissionLists[asset], name) {
				return "Invalid permission " + name
			}
		}
	}
	return ""
}

func parseMapBody(body []byte) map[Actor]Permissions {
	var in map[string]struct {
		Users  map[string][]string `json:"users"`
		Groups map[string][]string `json:"groups"`
	}
	if json.Unmarshal(body, &in) != nil {
		return nil
	}
	grants := map[Actor]Permissions{}
	for asset, entry := range in {
		if entry.Users == nil || entry.Groups == nil {
			return nil
		}
		for kind, actors := range map[string]map[string][]string{"USER": entry.Users, "GROUP": entry.Groups} {
			for name, names := range actors {
				a := Actor{ID: name, Type: kind}.stored()
				if grants[a] == nil {
					grants[a] = Permissions{}
				}
				grants[a][asset] = names
			}
		}
	}
	return grants
}

func parseDocumentedBody(body []byte) map[Actor]Permissions {
	var in struct {
		actorInput
		Permissions Permissions `json:"permissions"`
	}
	if json.Unmarshal(body, &in) != nil || in.Permissions == nil {
		return nil
	}
	return map[Actor]Permissions{in.actor(): in.Permissions}
}

func (s *Server) postGrants(c *call, b *bundle) reply {
	body, err := decode[json.RawMessage](c)
	if err != nil {
		return badInput("Invalid JSON")
	}
	var grants map[Actor]Permissions
	if s.opts.PostBody != DocumentedBody {
		grants = parseMapBody(body)
	}
	if s.opts.PostBody != MapBody && grants == nil {
		grants = parseDocumentedBody(body)
	}
	if grants == nil && s.opts.WrongBodyStatus != http.StatusNoContent {
		return refuse(s.opts.WrongBodyStatus, "Cannot read the request body")
	}
	for a, rows := range grants {
		if why := s.invalid(a, rows); why != "" {
			return badInput("%s", why)
		}
		for asset := range b.rows.get(a) {
			if _, again := rows[asset]; again || s.opts.DuplicateActor {
				return refuse(s.opts.DuplicateStatus, "Permission already exists")
			}
		}
	}
	for a, rows := range grants {
		s.store(b, a, b.rowsWith(a, rows))
	}
	return noContent
}

func (s *Server) putGrant(c *call, b *bundle) reply {
	in, err := decode[struct {
		actorInput
		AssetType   string   `json:"assetType"`
		Permissions []string `json:"permissions"`
	}](c)
	if err != nil || in.Permissions == nil || s.opts.GrantPut == PutRefused {
		return badInput("Invalid request body")
	}
	a, row := in.actor(), Permissions{in.AssetType: in.Permissions}
	if why := s.invalid(a, row); why != "" {
		return badInput("%s", why)
	}
	if _, has := b.rows.get(a)[in.AssetType]; !has && s.opts.PutNeedsRow {
		return notFound("Permission")
	}
	rows := b.rowsWith(a, row)
	if s.opts.GrantPut == PutReplacesActor {
		rows = row
	}
	if len(in.Permissions) == 0 {
		switch s.opts.EmptyPut {
		case EmptyRefused:
			return badInput("Permissions must not be empty")
		case EmptyDropsRow:
			delete(rows, in.AssetType)
		case EmptyKeepsRow:
		}
	}
	s.store(b, a, rows)
	return noContent
}

func (s *Server) deleteGrants(c *call, b *bundle) reply {
	in, err := decode[actorInput](c)
	switch {
	case err != nil || !in.actor().valid():
		return badInput("Invalid request body")
	case !b.rows.has(in.actor()) && s.opts.IdleRevokeSucceeds:
		return emptyOK
	case !b.rows.has(in.actor()):
		return notFound("Permission")
	}
	s.store(b, in.actor(), nil)
	return noContent
}
