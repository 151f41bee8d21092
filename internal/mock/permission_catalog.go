package mock

import (
	"strings"
)

// permissionCatalog lists the permission names of each asset type.
var permissionCatalog = map[string][]string{
	"DOMAIN": {
		"CREATE_COMPUTE", "CREATE_SPARK_JOB", "MANAGE_MARKETPLACE", "VIEW_DATA_CATALOG", "MANAGE_DATA_CATALOG",
		"VIEW_SPARK_SETTINGS", "MANAGE_SPARK_SETTINGS", "VIEW_SECRETS", "MANAGE_SECRETS", "LIST_SECRETS",
		"LIST_SHARED_WORKSHEET", "MANAGE_SHARED_WORKSHEET", "MANAGE_GIT_REPO", "EXPORT_SQL_EDITOR",
		"MANAGE_ACCESS_TOKEN", "CREATE_RESOURCE_BUNDLE", "VIEW_DATA_PRODUCT", "MANAGE_DATA_PRODUCT",
	},
	"COMPUTE":           {"VIEW", "UPDATE", "DELETE", "EXECUTE", "CONSUME"},
	"SPARK_JOB":         {"VIEW", "UPDATE", "DELETE", "RUN"},
	"JUPYTER_CONTAINER": {"VIEW", "UPDATE", "DELETE", "RUN"},
	"NAMESPACE":         {"USE"},
}

func (s *Server) getPermissionCatalog(c *call) reply {
	names, known := permissionCatalog[c.PathValue("assetType")]
	switch {
	case !known:
		return notFound("Asset type")
	case s.opts.CatalogStrings && s.opts.CatalogEntries == EntriesNameAndDescription:
		return catalogReply(s.opts, names)
	}
	return catalogReply(s.opts, convert(names, s.opts.CatalogEntries.entry))
}

func (form CatalogEntries) entry(name string) map[string]string {
	switch form {
	case EntriesIDAndName:
		return map[string]string{"id": name, "name": titleCase(name)}
	case EntriesValueAndLabel:
		return map[string]string{"value": name, "label": titleCase(name)}
	case EntriesLabelOnly:
		return map[string]string{"label": titleCase(name)}
	default:
		return map[string]string{"name": name, "description": "May " + strings.ToLower(titleCase(name))}
	}
}

func catalogReply[T any](opts Options, entries []T) reply {
	switch {
	case opts.CatalogKey != "":
		return ok(map[string][]T{opts.CatalogKey: entries})
	case opts.CatalogItems:
		return ok(items[T]{Items: entries})
	}
	return ok(entries)
}
