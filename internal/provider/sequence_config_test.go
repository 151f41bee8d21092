package provider_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-iomete/internal/mock"
)

// drawnObject is one instance of a block.
type drawnObject struct {
	subject
	owner       mock.Actor
	description string
	grants      grants
	table       string // that a data policy denies, masks or filters
}

// drawnBlock is one resource block. Its objects are of one kind, and a slice of them is never changed in place.
type drawnBlock struct {
	objects []drawnObject
	counted bool
	// literal says that it spells out what it could refer to, so that Terraform sees no dependency.
	literal   bool
	dependsOn string
}

func (b drawnBlock) kind() string { return b.objects[0].kind }

func (b drawnBlock) with(objects ...drawnObject) drawnBlock {
	b.objects = objects
	return b
}

// instance is one object of a configuration.
type instance struct {
	drawnObject
	address, block string
}

func (b drawnBlock) instances(block string) (all []instance) {
	for i, object := range b.objects {
		address := block
		if b.counted {
			address = fmt.Sprintf("%s[%d]", block, i)
		}
		all = append(all, instance{object, address, block})
	}
	return all
}

// drawnConfig is a whole configuration. All but its blocks hold for one plan only.
type drawnConfig struct {
	blocks    map[string]drawnBlock // by address
	moved     map[string]string     // the new address of a block, by its old one
	forgotten []string              // the addresses of removed blocks
	imports   map[string]string     // ids, by the address of an instance
	replaced  []string              // the instances that -replace names
}

func configOf(blocks map[string]drawnBlock) drawnConfig {
	return drawnConfig{blocks: maps.Clone(blocks), moved: map[string]string{}, imports: map[string]string{}}
}

func (c drawnConfig) addresses() []string { return slices.Sorted(maps.Keys(c.blocks)) }

func (c drawnConfig) instances() (all []instance) {
	for _, address := range c.addresses() {
		all = append(all, c.blocks[address].instances(address)...)
	}
	return all
}

func (c drawnConfig) find(what subject) (_ instance, found bool) {
	for _, in := range c.instances() {
		if in.subject == what {
			return in, true
		}
	}
	return instance{}, false
}

// writableFor leaves out the blocks that need the id of a bundle which neither exists nor is configured.
func (c drawnConfig) writableFor(m *mock.Server) drawnConfig {
	c.blocks = maps.Clone(c.blocks)
	for _, in := range c.instances() {
		if _, configured := c.find(in.bundleHolder()); in.on != "" && !configured && in.bundleHolder().bundleOn(m) == "" {
			delete(c.blocks, in.block)
		}
	}
	return c
}

// arguments returns an object's arguments as HCL, and adds the blocks that they refer to.
func (c drawnConfig) arguments(b drawnBlock, o drawnObject, m *mock.Server, referred map[string]bool) map[string]string {
	refer := func(target subject, attribute, literal string) string {
		if in, found := c.find(target); found && (!b.literal || literal == "") {
			referred[in.block] = true
			return in.address + "." + attribute
		}
		return strconv.Quote(literal)
	}
	domainID := func() string { return refer(subject{kind: "domain", domain: o.domain}, "id", o.domain) }
	actorID := func() string {
		if o.actor.Type == "GROUP" {
			return refer(subject{kind: "group", name: o.actor.ID}, "name", o.actor.ID)
		}
		return strconv.Quote(o.actor.ID)
	}
	bundleID := func() string {
		return refer(o.bundleHolder(), map[bool]string{true: "id", false: "bundle_id"}[o.on == "bundle"], o.bundleHolder().bundleOn(m))
	}
	name, note, actorType := strconv.Quote(o.name), strconv.Quote(o.description), strconv.Quote(o.actor.Type)
	owner := fmt.Sprintf("{ type = %q, id = %q }", o.owner.Type, o.owner.ID)
	switch o.kind {
	case "domain":
		return map[string]string{"id": strconv.Quote(o.domain), "owner": owner, "description": note, "deletion_protection": "false"}
	case "domain_member":
		return map[string]string{"domain_id": domainID(), "actor_type": actorType, "actor_id": actorID()}
	case "bundle":
		return map[string]string{"domain_id": domainID(), "name": name, "owner": owner, "description": note}
	case "bundle_permission":
		all := map[string]string{"bundle_id": bundleID(), "actor_type": actorType, "actor_id": actorID(), "permissions": inHCL(o.grants[o.actor])}
		member := subject{kind: "domain_member", domain: o.domain, actor: o.actor}
		if _, configured := c.find(member); configured {
			all["actor_id"] = refer(member, "actor_id", o.actor.ID)
		}
		return all
	case "bundle_policy":
		return map[string]string{"bundle_id": bundleID(), "users": entriesHCL(o.grants, "USER"), "groups": entriesHCL(o.grants, "GROUP")}
	case "domain_namespace":
		return map[string]string{"domain_id": domainID(), "namespace": name}
	case "domain_catalog":
		return map[string]string{"domain_id": domainID(), "catalog": name}
	case "group":
		return map[string]string{"name": name}
	case "group_member":
		return map[string]string{"group": refer(subject{kind: "group", name: o.name}, "name", o.name), "username": actorID()}
	case "data_access_policy":
		return map[string]string{"name": name, "description": note, "deny": `[{ users = ["ana"], accesses = ["SELECT"] }]`,
			"resources": fmt.Sprintf(`[{ databases = ["sales.shop"], tables = [%q] }]`, o.table)}
	case "data_mask_policy":
		return map[string]string{"name": name, "description": note, "rules": `[{ users = ["ana"], mask = "MASK_NULL" }]`,
			"resources": fmt.Sprintf(`[{ database = "sales.shop", table = %q, column = "card" }]`, o.table)}
	case "row_filter_policy":
		return map[string]string{"name": name, "description": note, "rules": `[{ users = ["ana"], filter = "false" }]`,
			"resources": fmt.Sprintf(`[{ database = "sales.shop", table = %q }]`, o.table)}
	}
	panic("the sequences cannot write an iomete_" + o.kind)
}

func inHCL[T any](value T) string { return string(must(json.Marshal(value))) }

func entriesHCL(all grants, actorType string) string {
	entries := map[string]perms{}
	for a, p := range all {
		if a.Type == actorType {
			entries[a.ID] = p
		}
	}
	return inHCL(entries)
}

// resource returns a block as it would be written for one installation, and the blocks that it depends on.
func (c drawnConfig) resource(address string, m *mock.Server) (text string, prerequisites map[string]bool) {
	b, values, prerequisites := c.blocks[address], map[string][]string{}, map[string]bool{}
	for _, o := range b.objects {
		for name, value := range c.arguments(b, o, m, prerequisites) {
			values[name] = append(values[name], value)
		}
	}
	var lines []string
	if b.counted {
		lines = append(lines, fmt.Sprint("count = ", len(b.objects)))
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if distinct := slices.Compact(slices.Clone(values[name])); len(distinct) == 1 {
			lines = append(lines, name+" = "+distinct[0])
		} else {
			lines = append(lines, name+" = ["+strings.Join(values[name], ", ")+"][count.index]")
		}
	}
	if _, present := c.blocks[b.dependsOn]; present {
		lines, prerequisites[b.dependsOn] = append(lines, "depends_on = ["+b.dependsOn+"]"), true
	}
	typeName, label, _ := strings.Cut(address, ".")
	return fmt.Sprintf("resource %q %q {\n  %s\n}", typeName, label, strings.Join(lines, "\n  ")), prerequisites
}

// waitsFor reports whether one block depends on another, directly or not.
func (c drawnConfig) waitsFor(block, other string, m *mock.Server) bool {
	_, prerequisites := c.resource(block, m)
	return prerequisites[other] || slices.ContainsFunc(slices.Collect(maps.Keys(prerequisites)), func(p string) bool { return c.waitsFor(p, other, m) })
}

// text returns the whole configuration.
func (c drawnConfig) text(m *mock.Server) string {
	var blocks []string
	for _, address := range c.addresses() {
		text, _ := c.resource(address, m)
		blocks = append(blocks, text)
	}
	for _, in := range c.instances() {
		if id, imported := c.imports[in.address]; imported {
			blocks = append(blocks, importBlock(in.address, id))
		}
	}
	for from, to := range c.moved {
		blocks = append(blocks, fmt.Sprintf("moved {\n from = %s\n to = %s\n}", from, to))
	}
	for _, address := range c.forgotten {
		blocks = append(blocks, fmt.Sprintf("removed {\n from = %s\n lifecycle {\n destroy = false\n }\n}", address))
	}
	return joinLines(blocks...)
}
