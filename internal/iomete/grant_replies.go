package iomete

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/rest"
)

type rowsJSON []struct {
	AssetType string
	Actions   []string
}

func (rows rowsJSON) MissingField() string {
	if rows == nil {
		return "permissions"
	}
	for _, row := range rows {
		if row.AssetType == "" || row.Actions == nil || slices.Contains(row.Actions, "") {
			return "permissions[].assetType or .actions"
		}
	}
	return ""
}

var wordSeparators = strings.NewReplacer(" ", "_", "-", "_")

// assetTypeOf returns SPARK_JOB for each way in which a read may spell it: Spark Job, spark-job.
func assetTypeOf(spelling string) string { return strings.ToUpper(wordSeparators.Replace(spelling)) }

func (rows rowsJSON) grants() ActorGrants {
	raw := map[string][]string{}
	for _, row := range rows {
		asset := assetTypeOf(row.AssetType)
		raw[asset] = append(raw[asset], row.Actions...)
	}
	return ActorGrants{Permissions: access.NewPermissions(raw), HasRows: len(rows) > 0}
}

type actorGrantsJSON struct{ Permissions rowsJSON }

func (a actorGrantsJSON) MissingField() string { return a.Permissions.MissingField() }

// actorJSON is an entry of a bundle's member list.
type actorJSON struct {
	ActorID         string
	ActorType, Type access.ActorType // either may hold the type
	Permissions     json.RawMessage  // of unknown shape, and used only if it is the actor route's
}

func (a actorJSON) actorType() access.ActorType { return cmp.Or(a.ActorType, a.Type) }

func (a actorJSON) actor() access.Actor { return access.NewActor(a.actorType(), a.ActorID) }

func (a actorJSON) Key() string { return string(a.actorType()) + "/" + a.ActorID }

func (a actorJSON) MissingField() string {
	return rest.FirstEmpty("actorId", a.ActorID, "actorType", validType(a.actorType()))
}

func (a actorJSON) grants() ActorGrants {
	var rows rowsJSON
	// An empty array beside a listed actor may be a field that the list never fills.
	if json.Unmarshal(a.Permissions, &rows) != nil || len(rows) == 0 || rows.MissingField() != "" {
		return ActorGrants{Hidden: true, HasRows: true}
	}
	return rows.grants()
}
