package mock

import (
	"net/http"
	"strings"
)

var catalog = map[string][]string{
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

func (s *Server) getCatalog(c *call) reply {
	names, known := catalog[c.PathValue("assetType")]
	if !known {
		return refuse(http.StatusNotFound, "Asset type not found")
	}
	if s.opts.CatalogStrings {
		return catalogReply(s.opts, names)
	}
	var entries []map[string]string
	for _, name := range names {
		description := "May " + strings.ToLower(strings.ReplaceAll(name, "_", " "))
		entries = append(entries, map[string]string{"name": name, "description": description})
	}
	return catalogReply(s.opts, entries)
}

func catalogReply[T any](opts Options, entries []T) reply {
	if opts.CatalogItems {
		return ok(items[T]{Items: entries})
	}
	return ok(entries)
}
