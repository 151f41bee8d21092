package statefile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
)

// Values is what a block says about access. Each type sets only some fields, and any name can be access.Unknown.
type Values struct {
	Domain    string
	BundleID  string       // of the bundle that it grants on, or that it makes
	Name      string       // of the bundle, namespace, catalog or group
	DataPlane string       // of the namespace
	Actor     access.Actor // the owner or the member
	Grants    access.Grants
	Policy    datapolicy.Policy

	Installation string   // "bundle ID" or a host, if it is known
	Unknown      []string // the attributes that bear on access, and are not fully known
}

// accessAttributes are those that bear on access.
var accessAttributes = map[*kind.Type]struct{ required, optional []string }{
	kind.Domain:           {required: []string{"id", "owner"}},
	kind.DomainMember:     {required: []string{"domain_id", "actor_type", "actor_id"}},
	kind.DomainNamespace:  {required: []string{"domain_id", "namespace"}, optional: []string{"data_plane"}},
	kind.DomainCatalog:    {required: []string{"domain_id", "catalog"}},
	kind.Bundle:           {required: []string{"domain_id", "name", "owner"}},
	kind.BundlePermission: {required: []string{"bundle_id", "actor_type", "actor_id"}, optional: []string{"permissions"}},
	kind.BundlePolicy:     {required: []string{"bundle_id"}, optional: []string{"users", "groups"}},
	kind.Group:            {required: []string{"name"}},
	kind.GroupMember:      {required: []string{"group", "username"}},
	kind.DataAccessPolicy: {required: []string{"name", "resources"}, optional: []string{"enabled", "priority", "validity", "allow", "deny", "allow_exceptions", "deny_exceptions"}},
	kind.DataMaskPolicy:   {required: []string{"name", "resources"}, optional: []string{"enabled", "priority", "validity", "rules"}},
	kind.RowFilterPolicy:  {required: []string{"name", "resources"}, optional: []string{"enabled", "priority", "validity", "rules"}},
}

type valuesJSON struct {
	ID, Name, Namespace, Catalog, Group, Username, Installation string

	DomainID      string           `json:"domain_id"`
	BundleID      string           `json:"bundle_id"`
	DataPlane     string           `json:"data_plane"`
	ActorType     access.ActorType `json:"actor_type"`
	ActorID       string           `json:"actor_id"`
	Owner         maybe[access.Actor]
	Permissions   permissionsJSON
	Users, Groups maybe[map[string]permissionsJSON]
	policyJSON
}

type permissionsJSON = maybe[map[string]list[string]]

var errOtherValues = errors.New("has values that this release cannot read")

// readValues returns nil for null. Its error goes on from the block's address.
func readValues(of *kind.Type, raw, unknown json.RawMessage) (*Values, error) {
	merged := replaceMarked(parseTree(raw), parseTree(unknown), func(tree) tree { return access.Unknown })
	attributes, isObject := merged.(map[string]tree)
	if merged == nil {
		return nil, nil
	} else if !isObject {
		return nil, errOtherValues
	}
	text, _ := json.Marshal(attributes) // what was decoded can be encoded
	var decoded valuesJSON
	if json.Unmarshal(text, &decoded) != nil {
		return nil, errOtherValues
	}
	values, err := decoded.values(of)
	wanted := accessAttributes[of]
	for i, name := range slices.Concat(wanted.required, wanted.optional) {
		switch text, _ := json.Marshal(attributes[name]); {
		case i < len(wanted.required) && (attributes[name] == nil || attributes[name] == ""):
			return nil, fmt.Errorf("has no %s", name)
		case bytes.ContainsRune(text, utf8.RuneError):
			return nil, fmt.Errorf("has text in %s that is neither UTF-8 nor UTF-16. Save the plan again in one of those", name)
		case bytes.Contains(text, unknownJSON):
			values.Unknown = append(values.Unknown, name)
		}
	}
	return values, err
}

func (j valuesJSON) values(of *kind.Type) (v *Values, err error) {
	v = &Values{Domain: j.DomainID, BundleID: j.BundleID, Name: j.Name}
	if j.Installation != access.Unknown {
		v.Installation = j.Installation
	}
	owner := j.Owner.value
	if j.Owner.isUnknown {
		owner.ID = access.Unknown
	}
	switch of {
	case kind.Domain:
		v.Domain, v.Name = j.ID, j.ID
		v.Actor, err = actorOf(owner.Type, owner.ID)
	case kind.Bundle:
		v.BundleID = j.ID
		v.Actor, err = actorOf(owner.Type, owner.ID)
	case kind.DomainMember:
		v.Actor, err = actorOf(j.ActorType, j.ActorID)
	case kind.DomainNamespace:
		v.Name, v.DataPlane = j.Namespace, cmp.Or(j.DataPlane, iomete.DefaultDataPlane)
	case kind.DomainCatalog:
		v.Name = j.Catalog
	case kind.GroupMember:
		v.Name, v.Actor = j.Group, access.NewActor(access.User, j.Username)
	case kind.BundlePermission:
		v.Actor, err = actorOf(j.ActorType, j.ActorID)
		v.Grants = access.Grants{v.Actor: permissionsOf(j.Permissions)}
	case kind.BundlePolicy:
		v.Grants = access.Grants{}
		addGrants(v.Grants, access.User, j.Users)
		addGrants(v.Grants, access.Group, j.Groups)
	}
	for _, policyKind := range datapolicy.ManagedKinds {
		if policyKind.Type() == of {
			v.Policy = j.policy(policyKind, j.ID, j.Name)
		}
	}
	return v, err
}

// UnknownActor stands for a user or a group that a plan leaves to the apply.
var UnknownActor = access.Actor{Type: access.User, ID: access.Unknown}

func actorOf(t access.ActorType, id string) (access.Actor, error) {
	switch {
	case t == access.Unknown || id == access.Unknown:
		return UnknownActor, nil
	case !t.Valid() || id == "":
		return access.Actor{}, errOtherValues
	}
	return access.NewActor(t, id), nil
}

func permissionsOf(j permissionsJSON) access.Permissions {
	raw := map[string][]string{}
	for assetType, names := range j.value {
		raw[assetType] = names
	}
	if j.isUnknown {
		raw[access.Unknown] = []string{access.Unknown}
	}
	return access.NewPermissions(raw)
}

func addGrants(grants access.Grants, t access.ActorType, j maybe[map[string]permissionsJSON]) {
	for name, held := range j.value {
		actor := access.NewActor(t, name)
		grants[actor] = grants[actor].Union(permissionsOf(held))
	}
	if j.isUnknown {
		grants[UnknownActor] = permissionsOf(permissionsJSON{isUnknown: true})
	}
}
