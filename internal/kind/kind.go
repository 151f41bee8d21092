// Package kind is the table of resource types: the name of each, and the parts of its id.
// The provider, the reader of states and export all take both from here.
package kind

import (
	"slices"

	"terraform-provider-iomete/internal/access"
)

// Type is one type of resource. Each exists once, so pointers to them can be compared.
type Type struct {
	Name string
	// Parts make up the id, the import id and the resource identity alike.
	Parts   []Part
	Example string // of an id
	// NotExported says why export writes no block of this type. It is empty if export does.
	NotExported string
}

// Part is a string attribute of a resource that is part of its id.
type Part struct {
	Name, Doc string
	Check     func(string) error
	// mayHoldSlash is set for at most one part of an id, which gets all that the others leave.
	mayHoldSlash bool
}

// Descriptions that the parts of ids share with the arguments of other resources.
const (
	ActorTypeDoc = "`USER` or `GROUP`. A service account is a user."
	ActorNameDoc = "The username, in any case, or the exact group name."
	GroupNameDoc = "The group's name. Case and spaces count."
	UsernameDoc  = "The username of a person or service account, in any case."
	CatalogDoc   = "The name of the Spark catalog."
	DataPlaneDoc = "The data plane that has the namespace."
	NamespaceDoc = "The name of the Kubernetes namespace."
)

const (
	exampleBundleID = "7f2a8b3c-1234-5678-abcd-ef9012345678"
	groupsElsewhere = "Most groups come from a directory, and the others are shared by many domains. Use terraform query to import them."
)

var (
	domainID  = Part{Name: "domain_id", Doc: "The domain's id.", Check: access.CheckDomainID}
	bundleID  = Part{Name: "bundle_id", Doc: "The bundle's id.", Check: access.CheckBundleID}
	actorType = Part{Name: "actor_type", Doc: ActorTypeDoc, Check: access.CheckActorType}
	actorID   = namePart("actor_id", ActorNameDoc)
	username  = Part{Name: "username", Doc: UsernameDoc, Check: access.CheckNameWithoutSlash}
	dataPlane = Part{Name: "data_plane", Doc: DataPlaneDoc, Check: access.CheckNameWithoutSlash}
	policyID  = Part{Name: "id", Doc: "The policy's number.", Check: checkPolicyNumber}
)

func namePart(name, doc string) Part {
	return Part{Name: name, Doc: doc, Check: access.CheckName, mayHoldSlash: true}
}

func (p Part) asID() Part {
	p.Name = "id"
	return p
}

// The resource types.
var (
	Domain           = &Type{Name: "iomete_domain", Parts: []Part{domainID.asID()}, Example: "marketing-dept"}
	DomainMember     = &Type{Name: "iomete_domain_member", Parts: []Part{domainID, actorType, actorID}, Example: "marketing-dept/USER/ana"}
	DomainNamespace  = &Type{Name: "iomete_domain_namespace", Parts: []Part{domainID, dataPlane, namePart("namespace", NamespaceDoc)}, Example: "marketing-dept/default/marketing-compute"}
	DomainCatalog    = &Type{Name: "iomete_domain_catalog", Parts: []Part{domainID, namePart("catalog", CatalogDoc)}, Example: "marketing-dept/marketing"}
	Bundle           = &Type{Name: "iomete_bundle", Parts: []Part{bundleID.asID()}, Example: exampleBundleID}
	BundlePermission = &Type{Name: "iomete_bundle_permission", Parts: []Part{bundleID, actorType, actorID}, Example: exampleBundleID + "/GROUP/analysts-group"}
	BundlePolicy     = &Type{Name: "iomete_bundle_policy", Parts: []Part{bundleID}, Example: exampleBundleID}
	Group            = &Type{Name: "iomete_group", Parts: []Part{namePart("name", GroupNameDoc)}, Example: "marketing-analysts", NotExported: groupsElsewhere}
	GroupMember      = &Type{Name: "iomete_group_member", Parts: []Part{namePart("group", GroupNameDoc), username}, Example: "marketing-analysts/ana", NotExported: groupsElsewhere}
	DataAccessPolicy = &Type{Name: "iomete_data_access_policy", Parts: []Part{policyID}, Example: "42"}
	DataMaskPolicy   = &Type{Name: "iomete_data_mask_policy", Parts: []Part{policyID}, Example: "42"}
	RowFilterPolicy  = &Type{Name: "iomete_row_filter_policy", Parts: []Part{policyID}, Example: "42"}
)

// All lists every resource type.
var All = []*Type{
	Domain, DomainMember, DomainNamespace, DomainCatalog, Bundle, BundlePermission, BundlePolicy,
	Group, GroupMember, DataAccessPolicy, DataMaskPolicy, RowFilterPolicy,
}

// Named returns the type of that name, or nil.
func Named(name string) *Type {
	if i := slices.IndexFunc(All, func(t *Type) bool { return t.Name == name }); i >= 0 {
		return All[i]
	}
	return nil
}

// String returns the type's name.
func (t *Type) String() string { return t.Name }
