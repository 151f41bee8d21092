package provider_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"terraform-provider-iomete/internal/mock"
)

// subject names an object by what a user would write, never by an id that the server issues.
type subject struct {
	kind   string
	domain string
	// name is that of a bundle, namespace, catalog, group or data access policy.
	name string
	// on is the kind whose bundle a grant or a policy is on. That object has the same domain and name.
	on    string
	actor mock.Actor
}

func (s subject) bundleHolder() subject { return subject{kind: s.on, domain: s.domain, name: s.name} }

// bundleOn returns the id of the bundle of a domain, a namespace or a resource bundle, or "" if the server has none.
func (s subject) bundleOn(m *mock.Server) string {
	switch s.kind {
	case "domain":
		d, _ := m.Domain(s.domain)
		return d.BundleID
	case "domain_namespace":
		return m.NamespaceBundle(s.domain, s.name, mock.DefaultPlane)
	}
	return bundleNamed(m, s.domain, s.name).ID
}

// importID returns the object's import id, and whether the server has it.
func (s subject) importID(m *mock.Server) (id string, exists bool) {
	bundleID := s.bundleHolder().bundleOn(m)
	id = map[string]string{
		"domain":             s.domain,
		"domain_member":      s.domain + "/" + s.actor.Type + "/" + s.actor.ID,
		"bundle":             bundleNamed(m, s.domain, s.name).ID,
		"bundle_permission":  bundleID + "/" + s.actor.Type + "/" + s.actor.ID,
		"bundle_policy":      bundleID,
		"domain_namespace":   s.domain + "/" + mock.DefaultPlane + "/" + s.name,
		"domain_catalog":     s.domain + "/" + s.name,
		"group":              s.name,
		"group_member":       s.name + "/" + s.actor.ID,
		"data_access_policy": strconv.FormatInt(dataPolicyNamed(m, s.name).ID, 10),
	}[s.kind]
	_, exists = factsOn(m)[factKey(s.kind, id)]
	return id, exists || s.kind == "bundle_policy" && id != ""
}

// drawnBlock is one resource block.
type drawnBlock struct {
	subject
	owner       mock.Actor
	description string
	grants      grants
	// literal says that it spells out what it could refer to, so that Terraform sees no dependency.
	literal bool
}

// drawnConfig is a whole configuration.
type drawnConfig struct {
	blocks map[string]drawnBlock // by address
	// once holds the import, moved and removed blocks, and flags the options of the next plan.
	once, flags []string
}

func (c drawnConfig) addresses() []string { return slices.Sorted(maps.Keys(c.blocks)) }

// reference returns the attribute of the block that manages target, or else the literal.
func (c drawnConfig) reference(from drawnBlock, target subject, attribute, literal string) string {
	for _, address := range c.addresses() {
		if c.blocks[address].subject == target && (!from.literal || literal == "") {
			return address + "." + attribute
		}
	}
	return strconv.Quote(literal)
}

// arguments returns a block's body, or "" if it is on a bundle that neither exists nor is configured.
func (c drawnConfig) arguments(b drawnBlock, m *mock.Server) string {
	group := func(name string) string { return c.reference(b, subject{kind: "group", name: name}, "name", name) }
	actorID := strconv.Quote(b.actor.ID)
	if b.actor.Type == "GROUP" {
		actorID = group(b.actor.ID)
	}
	idAttribute := map[bool]string{true: "id", false: "bundle_id"}[b.on == "bundle"]
	var (
		bundleID = c.reference(b, b.bundleHolder(), idAttribute, b.bundleHolder().bundleOn(m))
		inDomain = "domain_id = " + c.reference(b, subject{kind: "domain", domain: b.domain}, "id", b.domain)
		forActor = fmt.Sprintf("actor_type = %q\nactor_id = %s", b.actor.Type, actorID)
		name     = fmt.Sprintf("name = %q", b.name)
		note     = fmt.Sprintf("description = %q", b.description)
	)
	if b.on != "" && bundleID == `""` {
		return ""
	}
	return map[string]string{
		"domain":            joinLines(fmt.Sprintf("id = %q", b.domain), ownedBy(b.owner), note, unprotected),
		"domain_member":     joinLines(inDomain, forActor),
		"bundle":            joinLines(inDomain, name, ownedBy(b.owner), note),
		"bundle_permission": joinLines("bundle_id = "+bundleID, forActor, "permissions = "+string(must(json.Marshal(b.grants[b.actor])))),
		"bundle_policy":     joinLines("bundle_id = "+bundleID, "users = "+entriesHCL(b.grants, "USER"), "groups = "+entriesHCL(b.grants, "GROUP")),
		"domain_namespace":  joinLines(inDomain, fmt.Sprintf("namespace = %q", b.name)),
		"domain_catalog":    joinLines(inDomain, fmt.Sprintf("catalog = %q", b.name)),
		"group":             name,
		"group_member":      joinLines("group = "+group(b.name), "username = "+actorID),
		"data_access_policy": joinLines(name, note, `resources = [{ databases = ["sales.orders"] }]`,
			`allow = [{ users = ["ana"], accesses = ["SELECT"] }]`),
	}[b.kind]
}

func entriesHCL(all grants, actorType string) string {
	entries := map[string]perms{}
	for a, p := range all {
		if a.Type == actorType {
			entries[a.ID] = p
		}
	}
	return string(must(json.Marshal(entries)))
}

// resources returns the resource blocks, as they would be written for one installation.
func (c drawnConfig) resources(m *mock.Server) (blocks []string) {
	for _, address := range c.addresses() {
		b := c.blocks[address]
		if arguments := c.arguments(b, m); arguments != "" {
			blocks = append(blocks, kind{name: b.kind}.block(address[len("iomete_"+b.kind+"."):], arguments))
		}
	}
	return blocks
}
