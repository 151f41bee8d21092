package provider_test

import (
	"fmt"
	"maps"
	"strconv"
	"strings"

	"terraform-provider-iomete/internal/mock"
)

// fact is one object, as the server, a plan or a state has it.
type fact struct {
	// fields are what can change in place. A grant has one for each permission.
	fields map[string]string
	// in is the key of the object whose deletion takes this one with it. Only the server's facts have it.
	in string
}

// facts are keyed by resource type and import id. A bundle policy has no key of its own: it stands for its grants.
type facts map[string]fact

func factKey(kind string, idParts ...string) string { return kind + " " + strings.Join(idParts, "/") }

func grantKey(bundleID string, a mock.Actor) string {
	return factKey("bundle_permission", bundleID, a.Type, a.ID)
}

func permissionFields(p perms) map[string]string {
	fields := map[string]string{}
	for name := range namesIn(p) {
		fields[name] = "held"
	}
	return fields
}

func ownedFields(owner mock.Actor, description string) map[string]string {
	return map[string]string{"owner": fmt.Sprint(owner), "description": description}
}

func dataPolicyFields(name, description, table string, enabled bool) map[string]string {
	return map[string]string{"name": name, "description": description, "table": table, "enabled": strconv.FormatBool(enabled)}
}

// factsOn returns all that an installation holds.
func factsOn(m *mock.Server) facts {
	all := facts{}
	for _, id := range m.DomainIDs() {
		all.addDomain(m, id)
	}
	for _, group := range m.Groups() {
		all[factKey("group", group)] = fact{}
		for _, username := range m.GroupMembers(group) {
			all[factKey("group_member", group, username)] = fact{in: factKey("group", group)}
		}
	}
	for kind, of := range dataPolicyKinds {
		for _, p := range m.PoliciesOf(of) {
			all[factKey(kind, strconv.FormatInt(p.ID, 10))] = fact{fields: dataPolicyFields(p.Name, p.Description, tableOf(p), p.Enabled)}
		}
	}
	return all
}

func (all facts) addDomain(m *mock.Server, id string) {
	d, _ := m.Domain(id)
	key := factKey("domain", id)
	all[key] = fact{fields: ownedFields(m.Bundle(d.BundleID).Owner, d.Description)}
	holders := map[string]string{d.BundleID: key} // by bundle, what it comes and goes with
	for _, a := range m.Members(id) {
		all[factKey("domain_member", id, a.Type, a.ID)] = fact{in: key}
	}
	for _, catalog := range m.DomainCatalogs(id) {
		all[factKey("domain_catalog", id, catalog)] = fact{in: key}
	}
	for _, ns := range m.Namespaces(id) {
		assignment := factKey("domain_namespace", id, mock.DefaultPlane, ns.Name)
		all[assignment], holders[m.NamespaceBundle(id, ns.Name, mock.DefaultPlane)] = fact{in: key}, assignment
	}
	for _, b := range m.Bundles(id) {
		if holders[b.ID] == "" {
			holders[b.ID] = factKey("bundle", b.ID)
			all[holders[b.ID]] = fact{fields: ownedFields(b.Owner, b.Description), in: key}
		}
		for a, p := range m.Grants(b.ID) {
			if fields := permissionFields(p); len(fields) > 0 {
				all[grantKey(b.ID, a)] = fact{fields: fields, in: holders[b.ID]}
			}
		}
	}
}

// differ reports whether two sets of facts disagree about one object.
func (all facts) differ(other facts, key string) bool {
	mine, inMine := all[key]
	theirs, inTheirs := other[key]
	return inMine != inTheirs || !maps.Equal(mine.fields, theirs.fields)
}

// resourceValue is a resource of any type in a plan or a state. What is unknown is empty.
type resourceValue struct {
	ID, Name, Description               string
	BundleID                            string `json:"bundle_id"`
	ActorType                           string `json:"actor_type"`
	ActorID                             string `json:"actor_id"`
	Owner                               mock.Actor
	Enabled                             bool
	Permissions                         perms
	Users, Groups                       map[string]perms
	DomainID                            string `json:"domain_id"`
	Namespace, Catalog, Group, Username string
	Protected                           bool `json:"deletion_protection"`
	Resources                           []struct {
		Table  string
		Tables []string
	}
	tainted bool
}

func (v *resourceValue) listed() grants {
	return (&grantValue{ActorType: v.ActorType, ActorID: v.ActorID, Permissions: v.Permissions, Users: v.Users, Groups: v.Groups}).listed()
}

// facts returns what a resource says that the server holds.
func (v *resourceValue) facts(kind string) facts {
	switch {
	case v == nil:
		return nil
	case kind == "domain", kind == "bundle":
		return facts{factKey(kind, v.ID): {fields: ownedFields(v.Owner, v.Description)}}
	case (subject{kind: kind}).isDataPolicy():
		table := v.Resources[0].Table + strings.Join(v.Resources[0].Tables, "")
		return facts{factKey(kind, v.ID): {fields: dataPolicyFields(v.Name, v.Description, table, v.Enabled)}}
	case kind != "bundle_permission" && kind != "bundle_policy":
		return facts{factKey(kind, v.ID): {}}
	}
	all := facts{}
	for a, p := range v.listed() {
		if fields := permissionFields(p); len(fields) > 0 {
			all[grantKey(v.BundleID, a)] = fact{fields: fields}
		}
	}
	return all
}
