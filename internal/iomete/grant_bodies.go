package iomete

import (
	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/rest"
)

type actorRef struct {
	ActorID   string           `json:"actorId"`
	ActorType access.ActorType `json:"actorType"`
}

func actorRefOf(a access.Actor) actorRef { return actorRef{ActorID: a.ID, ActorType: a.Type} }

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
				body[asset] = actors{Users: map[string][]string{}, Groups: map[string][]string{}}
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
	}{actorRef: actorRefOf(a), Permissions: permissions})
}

func putBody(a access.Actor, asset string, names []string) []byte {
	return rest.Encode(struct {
		actorRef
		AssetType   string   `json:"assetType"`
		Permissions []string `json:"permissions"`
	}{actorRef: actorRefOf(a), AssetType: asset, Permissions: append([]string{}, names...)})
}
