package provider_test

import (
	"fmt"
	"maps"
	"slices"

	"terraform-provider-iomete/internal/mock"
)

func (s *sequence) add(b drawnBlock, imported bool) string {
	s.labels++
	address, server := fmt.Sprintf("iomete_%s.b%d", b.kind(), s.labels), look(s.Server)
	s.config.blocks[address] = b
	for _, in := range b.instances(address) {
		if imported && server.has(in.subject) {
			s.config.imports[in.address] = in.importID(s.Server)
		}
	}
	return address
}

func (s *sequence) remove(address string, forget bool) {
	delete(s.config.blocks, address)
	// An earlier edit of the same step may have made the block, which is then in no state.
	maps.DeleteFunc(s.config.moved, func(_, to string) bool { return to == address })
	if forget {
		s.config.forgotten = append(s.config.forgotten, address)
	}
}

// editTarget is what an edit is about: a block, and one of its objects.
type editTarget struct {
	drawnBlock
	address string
	index   int
}

func (t editTarget) object() drawnObject { return t.objects[t.index] }

func (s *sequence) set(t editTarget, o drawnObject) {
	s.config.blocks[t.address] = t.with(slices.Replace(slices.Clone(t.objects), t.index, t.index+1, o)...)
}

// edit is something that a user does to a configuration. Many are mistakes.
type edit struct {
	name string
	do   func(s *sequence, t editTarget)
}

func editsOf(b drawnBlock) []edit {
	all := slices.Clone(edits)
	if b.counted {
		all = append(all, slices.Repeat(listEdits, 3)...)
	}
	if b.objects[0].isDataPolicy() {
		all = append(all, slices.Repeat(dataPolicyEdits, 2)...)
	}
	return all
}

var edits = []edit{
	{"add a block", func(s *sequence, _ editTarget) { s.add(s.drawBlock(pick(s, drawnKinds()...)), !s.oneIn(3)) }},
	{"change in place", func(s *sequence, t editTarget) { s.set(t, s.drawValues(t.object())) }},
	{"change everything in place", func(s *sequence, _ editTarget) {
		for _, address := range s.config.addresses() {
			for i := range s.config.blocks[address].objects {
				t := editTarget{s.config.blocks[address], address, i}
				s.set(t, s.drawValues(t.object()))
			}
		}
	}},
	{"point at another object", func(s *sequence, t editTarget) { s.set(t, s.drawObject(t.kind())) }},
	{"delete the block", func(s *sequence, t editTarget) { s.remove(t.address, false) }},
	{"forget it", func(s *sequence, t editTarget) { s.remove(t.address, true) }},
	{"rename with moved", func(s *sequence, t editTarget) {
		s.remove(t.address, false)
		s.config.moved[t.address] = s.add(t.drawnBlock, false)
	}},
	{"rename without moved", func(s *sequence, t editTarget) { s.remove(t.address, false); s.add(t.drawnBlock, false) }},
	{"rename it and all that depends on it, without moved", func(s *sequence, t editTarget) {
		config := s.config.writableFor(s.Server)
		for _, address := range config.addresses() {
			if address == t.address || config.waitsFor(address, t.address, s.Server) {
				s.remove(address, false)
				s.add(config.blocks[address], false)
			}
		}
	}},
	{"rename by import", func(s *sequence, t editTarget) { s.remove(t.address, s.oneIn(2)); s.add(t.drawnBlock, true) }},
	{"import it a second time", func(s *sequence, t editTarget) {
		s.add(drawnBlock{literal: t.literal}.with(pick(s, t.object(), s.drawValues(t.object()))), true)
	}},
	{"shift it to another block", func(s *sequence, t editTarget) {
		s.set(t, s.drawObject(t.kind()))
		s.add(drawnBlock{literal: t.literal}.with(t.object()), false)
	}},
	{"force its replacement", func(s *sequence, t editTarget) {
		s.config.replaced = append(s.config.replaced, t.instances(t.address)[t.index].address)
	}},
	{"add a block that depends on it", func(s *sequence, t editTarget) {
		b := s.drawBlock(pick(s, "bundle_permission", "group_member", "data_access_policy")) // to which no block refers
		b.dependsOn = t.address
		s.add(b, !s.oneIn(3))
	}},
	{"hand grants to a policy or back, and delete the old blocks", func(s *sequence, _ editTarget) { s.handOver("delete") }},
	{"hand grants to a policy or back, and forget the old blocks", func(s *sequence, _ editTarget) { s.handOver("forget") }},
	{"hand grants to a policy or back, and keep the old blocks", func(s *sequence, _ editTarget) { s.handOver("keep") }},
}

var listEdits = []edit{
	{"drop an entry", editingList(func(_ *sequence, list []drawnObject, i int) []drawnObject {
		if len(list) == 1 {
			return list
		}
		return slices.Delete(list, i/2, i/2+1)
	})},
	{"insert an entry", editingList(func(s *sequence, list []drawnObject, i int) []drawnObject {
		return slices.Insert(list, i/2, list[i].listEntry(s.listEntry))
	})},
	{"swap two entries", editingList(func(_ *sequence, list []drawnObject, i int) []drawnObject {
		next := (i + 1) % len(list)
		list[i], list[next] = list[next], list[i]
		return list
	})},
}

// editingList edits a counted block, and often also those for the same people, as if they all came from one variable.
func editingList(change func(s *sequence, list []drawnObject, i int) []drawnObject) func(*sequence, editTarget) {
	return func(s *sequence, t editTarget) {
		s.listEntry = listLength - 1 - s.random.IntN(4)
		shared := t.object().actor.ID != "" && !s.oneIn(3)
		for _, address := range s.config.addresses() {
			b := s.config.blocks[address]
			samePeople := slices.EqualFunc(b.objects, t.objects, func(a, b drawnObject) bool { return a.actor == b.actor })
			if address == t.address || shared && b.counted && samePeople {
				s.config.blocks[address] = b.with(change(s, slices.Clone(b.objects), t.index)...)
			}
		}
	}
}

var dataPolicyEdits = []edit{
	{"give the policy another name", func(s *sequence, t editTarget) { s.renamePolicy(t) }},
	{"give its name to a new policy", func(s *sequence, t editTarget) {
		successor := t.object()
		successor.table = pick(s, successor.table, "archive")
		s.renamePolicy(t)
		s.add(drawnBlock{dependsOn: pick(s, t.address, t.address, "")}.with(successor), false)
	}},
}

func (s *sequence) renamePolicy(t editTarget) {
	s.labels++
	renamed := t.object()
	renamed.name = fmt.Sprint("renamed-", s.labels)
	s.set(t, renamed)
}

// handOver imports a bundle's grants as the other kind of resource. It deletes, forgets or keeps the blocks that have them now.
func (s *sequence) handOver(fate string) {
	granting := slices.DeleteFunc(s.configured("bundle_permission", "bundle_policy"), func(what subject) bool { return what.on == "" })
	if len(granting) == 0 {
		return
	}
	from := pick(s, granting...)
	for _, address := range s.config.addresses() {
		isOnIt := func(o drawnObject) bool { return o.on != "" && o.bundleHolder() == from.bundleHolder() }
		if fate != "keep" && slices.ContainsFunc(s.config.blocks[address].objects, isOnIt) {
			s.remove(address, fate == "forget")
		}
	}
	held := s.Grants(from.bundleHolder().bundleOn(s.Server))
	maps.DeleteFunc(held, func(_ mock.Actor, p perms) bool { return len(namesIn(p)) == 0 })
	to := drawnObject{subject: from, grants: held}
	if from.kind == "bundle_permission" {
		to.kind, to.actor = "bundle_policy", mock.Actor{}
		s.add(drawnBlock{}.with(to), true)
		return
	}
	for _, a := range drawnActors {
		if to.kind, to.actor, to.grants = "bundle_permission", a, (grants{a: held[a]}); held[a] != nil {
			s.add(drawnBlock{}.with(to), true)
		}
	}
}
