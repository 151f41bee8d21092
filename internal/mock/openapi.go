package mock

import (
	"maps"
	"strings"
)

// schema is the part of JSON Schema that the description needs.
type schema struct {
	Type       string             `json:"type,omitempty"`
	Properties map[string]*schema `json:"properties,omitempty"`
	Required   []string           `json:"required,omitempty"`
	Items      *schema            `json:"items,omitempty"`
	Values     *schema            `json:"additionalProperties,omitempty"`
	AnyOf      []*schema          `json:"anyOf,omitempty"`
}

type fields = map[string]*schema

func object(required string, sets ...fields) *schema {
	all := fields{}
	for _, set := range sets {
		maps.Copy(all, set)
	}
	return &schema{Type: "object", Properties: all, Required: strings.Fields(required)}
}

func mapOf(values *schema) *schema  { return &schema{Type: "object", Values: values} }
func arrayOf(items *schema) *schema { return &schema{Type: "array", Items: items} }

var (
	str         = &schema{Type: "string"}
	stringList  = arrayOf(str)
	ownedFields = fields{"name": str, "description": str, "owner": object("id type", fields{"id": str, "type": str})}
	domainExtra = fields{"colorHex": str, "isPrivate": {Type: "boolean"}}
	actorFields = fields{"actorId": str, "actorType": str}

	addMembersSchema  = arrayOf(object("type value", fields{"type": str, "value": str}))
	deleteGrantSchema = object("actorId actorType", actorFields)
	putGrantSchema    = object("actorId actorType assetType permissions", actorFields, fields{"assetType": str, "permissions": stringList})

	assignNamespaceSchema = object("namespace dataPlane", fields{"namespace": str, "dataPlane": str})
	createUserSchema      = object("username email", fields{"username": str, "email": str, "firstName": str, "lastName": str})
	createGroupSchema     = object("name", fields{"name": str, "description": str})
	grantCatalogSchema    = object("domains", fields{"domains": stringList})
	bulkCatalogSchema     = arrayOf(object("catalogName domains", fields{"catalogName": str, "domains": stringList}))

	mapBodySchema        = mapOf(object("users groups", fields{"users": mapOf(stringList), "groups": mapOf(stringList)}))
	documentedBodySchema = object("actorId actorType permissions", actorFields, fields{"permissions": mapOf(stringList)})
	grantSchemas         = map[PostBody]*schema{
		MapBody:        mapBodySchema,
		DocumentedBody: documentedBodySchema,
		BothBodies:     {AnyOf: []*schema{mapBodySchema, documentedBodySchema}},
	}
)

func domainSchema(required string) *schema {
	return object(required, ownedFields, domainExtra, fields{"id": str})
}

func bundleSchema(required string) *schema {
	return object(required, ownedFields, fields{"domain": str, "bundleType": str})
}

func policySchema(kind PolicyKind, required string) *schema {
	rules := func(own fields) *schema {
		return arrayOf(object("", fields{"users": stringList, "groups": stringList, "roles": stringList}, own))
	}
	accessRules, maskRules := rules(fields{"accesses": stringList}), rules(fields{"dataMaskType": str, "dataMaskCustomExpr": str})
	table := fields{"database": str, "table": str}
	own := map[PolicyKind]fields{
		AccessPolicy: {
			"resources": arrayOf(object("databases", fields{
				"databases": stringList, "tables": stringList, "columns": stringList,
				"databasesInclusionType": str, "tablesInclusionType": str, "columnsInclusionType": str,
			})),
			"allowPolicyItems": accessRules, "denyPolicyItems": accessRules, "allowExceptions": accessRules, "denyExceptions": accessRules,
		},
		MaskPolicy:      {"resources": arrayOf(object("", table, fields{"column": str})), "dataMaskPolicyItems": maskRules},
		FilterPolicy:    {"resources": arrayOf(object("", table)), "rowFilterPolicyItems": rules(fields{"filterExpr": str})},
		TagMaskPolicy:   {"tags": stringList, "dataMaskPolicyItems": maskRules},
		TagAccessPolicy: {"tags": stringList, "allowPolicyItemViews": accessRules},
	}[kind]
	if kind == AccessPolicy {
		required += " resources"
	}
	return object(required, own, fields{
		"id": {Type: "integer"}, "name": str, "description": str, "isEnabled": {Type: "boolean"}, "priority": str,
		"validityPeriod": object("", fields{"startTime": str, "endTime": str, "timeZone": str}),
	})
}

func (s *Server) updateDomainSchema() *schema {
	if s.opts.UpdatesNeedAllFields {
		return domainSchema("id name description owner")
	}
	return domainSchema("name owner")
}

func (s *Server) updateBundleSchema() *schema {
	if s.opts.UpdatesNeedAllFields {
		return bundleSchema("name description domain bundleType owner")
	}
	return bundleSchema("owner")
}

func (s *Server) describe(c *call) reply {
	type requestBody struct {
		Content map[string]fields `json:"content"`
	}
	type operation struct {
		RequestBody *requestBody                 `json:"requestBody,omitempty"`
		Responses   map[string]map[string]string `json:"responses"`
	}
	paths := map[string]map[string]operation{}
	for _, rt := range s.services()[c.PathValue("service")] {
		if rt.absent != 0 {
			continue
		}
		op := operation{Responses: map[string]map[string]string{"default": {"description": "The result"}}}
		if rt.body != nil {
			op.RequestBody = &requestBody{Content: map[string]fields{"application/json": {"schema": rt.body}}}
		}
		method, path, _ := strings.Cut(rt.pattern, " ")
		if paths[path] == nil {
			paths[path] = map[string]operation{}
		}
		paths[path][strings.ToLower(method)] = op
	}
	return ok(struct {
		OpenAPI string                          `json:"openapi"`
		Info    map[string]string               `json:"info"`
		Paths   map[string]map[string]operation `json:"paths"`
	}{OpenAPI: "3.0.3", Info: map[string]string{"title": "Mock " + c.PathValue("service"), "version": "1"}, Paths: paths})
}
