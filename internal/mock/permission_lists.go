package mock

import (
	"strings"
)

// permissionLists lists the permission names of each asset type.
var permissionLists = map[string][]string{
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

func (s *Server) getPermissionList(c *call) reply {
	names, known := permissionLists[c.PathValue("assetType")]
	switch {
	case !known:
		return notFound("Asset type")
	case s.opts.PermissionStrings && s.opts.PermissionEntries == EntriesNameAndDescription:
		return permissionListReply(s.opts, names)
	}
	return permissionListReply(s.opts, convert(names, s.opts.PermissionEntries.entry))
}

func (form PermissionEntries) entry(name string) map[string]string {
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

func permissionListReply[T any](opts Options, entries []T) reply {
	switch {
	case opts.PermissionKey != "":
		return ok(map[string][]T{opts.PermissionKey: entries})
	case opts.PermissionItems:
		return ok(items[T]{Items: entries})
	}
	return ok(entries)
}
