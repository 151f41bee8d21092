package provider_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/mock"
)

func pick[T any](s *sequence, values ...T) T { return values[s.random.IntN(len(values))] }

func (s *sequence) oneIn(n int) bool { return s.random.IntN(n) == 0 }

// The names are few, so that blocks often meet.
var (
	drawnNames = map[string][]string{
		"bundle": {"jobs", "tasks"}, "domain_namespace": {"compute", "gpu"}, "domain_catalog": {"sales", "web"},
		"group": {"On Call", "readers"}, "group_member": {"On Call", "readers"}, "data_access_policy": {"orders", "refunds"},
	}
	drawnActors = []mock.Actor{ana, bo, leads, mock.Group("On Call")}
)

func (s *sequence) drawPermissions(on string) perms {
	if on == "domain_namespace" {
		return perms{"NAMESPACE": {"USE"}}
	}
	p := perms{"COMPUTE": pick(s, []string{"VIEW"}, []string{"CONSUME"}, []string{"CONSUME", "VIEW"})}
	if on == "domain" && s.oneIn(2) {
		p["DOMAIN"] = []string{"LIST_SECRETS"}
	}
	return p
}

// drawValues draws anew what can change in place.
func (s *sequence) drawValues(b drawnBlock) drawnBlock {
	b.description = pick(s, "one", "two", "three")
	if b.owner.ID == "" || s.oneIn(3) {
		b.owner = pick(s, leads, leads, ana)
	}
	b.grants = grants{b.actor: s.drawPermissions(b.on)}
	if b.kind == "bundle_policy" {
		b.grants = grants{pick(s, drawnActors...): s.drawPermissions(b.on), pick(s, drawnActors...): s.drawPermissions(b.on)}
	}
	return b
}

// places returns the subjects of the configured blocks of some kinds, and the domain that every installation starts with.
func (s *sequence) places(kinds ...string) []subject {
	all := []subject{{kind: "domain", domain: "sales"}}
	for _, address := range s.config.addresses() {
		if b := s.config.blocks[address]; slices.Contains(kinds, b.kind) {
			all = append(all, b.subject)
		}
	}
	return all
}

func (s *sequence) drawBlock(kind string) drawnBlock {
	b := drawnBlock{subject: subject{kind: kind}, literal: s.oneIn(4)}
	if names := drawnNames[kind]; names != nil {
		b.name = pick(s, names...)
	}
	switch kind {
	case "domain":
		s.labels++
		b.domain = fmt.Sprintf("team-%d", s.labels)
	case "bundle", "domain_namespace", "domain_catalog", "domain_member":
		b.domain = pick(s, s.places("domain")...).domain
	case "bundle_permission", "bundle_policy":
		holder := pick(s, s.places("domain", "bundle", "domain_namespace")...)
		b.on, b.domain, b.name = holder.kind, holder.domain, holder.name
	}
	switch kind {
	case "domain_member", "bundle_permission":
		b.actor = pick(s, drawnActors...)
	case "group_member":
		b.actor = pick(s, ana, bo)
	}
	return s.drawValues(b)
}

func (s *sequence) add(b drawnBlock, imported bool) string {
	s.labels++
	address := fmt.Sprintf("iomete_%s.b%d", b.kind, s.labels)
	s.config.blocks[address] = b
	if id, exists := b.importID(s.Server); exists && imported {
		s.config.once = append(s.config.once, importBlock(address, id))
	}
	return address
}

func (s *sequence) remove(address string, forget bool) {
	delete(s.config.blocks, address)
	// An earlier edit of the same step may have made the block, which is then in no state.
	isTarget := func(once string) bool { return strings.Contains(once, "to = "+address+"\n") }
	s.config.once = slices.DeleteFunc(s.config.once, isTarget)
	if forget {
		s.config.once = append(s.config.once, fmt.Sprintf("removed {\n from = %s\n lifecycle {\n destroy = false\n }\n}", address))
	}
}

// edit is something that a user does to a configuration, given one of its blocks. Many are mistakes.
type edit struct {
	name string
	do   func(s *sequence, address string, b drawnBlock)
}

var edits = []edit{
	{"add a block", func(s *sequence, _ string, _ drawnBlock) { s.add(s.drawBlock(pick(s, kinds...).name), !s.oneIn(3)) }},
	{"change in place", func(s *sequence, address string, b drawnBlock) { s.config.blocks[address] = s.drawValues(b) }},
	{"change everything in place", func(s *sequence, _ string, _ drawnBlock) {
		for _, address := range s.config.addresses() {
			s.config.blocks[address] = s.drawValues(s.config.blocks[address])
		}
	}},
	{"point at another object", func(s *sequence, address string, b drawnBlock) { s.config.blocks[address] = s.drawBlock(b.kind) }},
	{"delete the block", func(s *sequence, address string, _ drawnBlock) { s.remove(address, false) }},
	{"forget it", func(s *sequence, address string, _ drawnBlock) { s.remove(address, true) }},
	{"rename with moved", func(s *sequence, address string, b drawnBlock) {
		s.remove(address, false)
		s.config.once = append(s.config.once, fmt.Sprintf("moved {\n from = %s\n to = %s\n}", address, s.add(b, false)))
	}},
	{"rename without moved", func(s *sequence, address string, b drawnBlock) { s.remove(address, false); s.add(b, false) }},
	{"rename by import", func(s *sequence, address string, b drawnBlock) { s.remove(address, s.oneIn(2)); s.add(b, true) }},
	{"import it a second time", func(s *sequence, _ string, b drawnBlock) { s.add(pick(s, b, s.drawValues(b)), true) }},
	{"shift it to another block", func(s *sequence, address string, b drawnBlock) {
		s.config.blocks[address] = s.drawBlock(b.kind)
		s.add(b, false)
	}},
	{"force its replacement", func(s *sequence, address string, _ drawnBlock) {
		s.config.flags = append(s.config.flags, "-replace="+address)
	}},
	{"hand grants to a policy or back, and delete the old blocks", handingOver("delete")},
	{"hand grants to a policy or back, and forget the old blocks", handingOver("forget")},
	{"hand grants to a policy or back, and keep the old blocks", handingOver("keep")},
}

func handingOver(fate string) func(*sequence, string, drawnBlock) {
	return func(s *sequence, _ string, _ drawnBlock) { s.handOver(fate) }
}

// handOver imports a bundle's grants as the other kind of resource. It deletes, forgets or keeps the blocks that have them now.
func (s *sequence) handOver(fate string) {
	granting := slices.DeleteFunc(s.places("bundle_permission", "bundle_policy"), func(what subject) bool { return what.on == "" })
	if len(granting) == 0 {
		return
	}
	from := pick(s, granting...)
	if fate != "keep" {
		for _, address := range s.config.addresses() {
			if b := s.config.blocks[address]; b.on != "" && b.bundleHolder() == from.bundleHolder() {
				s.remove(address, fate == "forget")
			}
		}
	}
	held := s.Grants(from.bundleHolder().bundleOn(s.Server))
	maps.DeleteFunc(held, func(_ mock.Actor, p perms) bool { return len(namesIn(p)) == 0 })
	to := drawnBlock{subject: from, grants: held}
	if from.kind == "bundle_permission" {
		to.kind, to.actor = "bundle_policy", mock.Actor{}
		s.add(to, true)
		return
	}
	for _, a := range drawnActors {
		if to.kind, to.actor = "bundle_permission", a; held[a] != nil {
			s.add(to, true)
		}
	}
}

// changeByHand does in the console something to a block's object, or beside it.
func (s *sequence) changeByHand(b drawnBlock) {
	ownBundle, deletes := b.bundleOn(s.Server), s.oneIn(4)
	if _, exists := b.importID(s.Server); !exists {
		return
	}
	switch b.kind {
	case "domain", "bundle":
		switch {
		case !deletes:
			s.EditBundle(ownBundle, func(b *mock.Bundle) { b.Owner = bo })
		case b.kind == "domain":
			s.DeleteDomain(b.domain)
		default:
			s.ArchiveBundle(ownBundle)
		}
	case "bundle_permission":
		s.SetGrant(b.bundleHolder().bundleOn(s.Server), b.actor, pick(s, nil, s.drawPermissions(b.on), s.drawPermissions(b.on)))
	case "bundle_policy":
		s.SetGrant(b.bundleHolder().bundleOn(s.Server), pick(s, drawnActors...), pick(s, nil, s.drawPermissions(b.on)))
	case "domain_member":
		s.RemoveMember(b.domain, b.actor)
	case "domain_namespace":
		s.RemoveNamespace(b.domain, b.name, mock.DefaultPlane)
	case "domain_catalog":
		s.RevokeCatalog(b.name, b.domain)
	case "group":
		if deletes {
			s.DeleteGroup(b.name)
		} else {
			s.AddGroupMember(b.name, lead.ID)
		}
	case "group_member":
		s.RemoveGroupMember(b.name, b.actor.ID)
	case "data_access_policy":
		if id := dataPolicyNamed(s.Server, b.name).ID; deletes {
			s.DeletePolicy(id)
		} else {
			s.EditPolicy(id, func(p *mock.Policy) { p.Enabled = !p.Enabled })
		}
	}
}
