package provider_test

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-iomete/internal/mock"
)

// intent is what a configuration means to do at one address. It is worked out from the state, the
// configuration and the server, without the provider or the plan, so that it can judge a plan that fails.
type intent struct {
	address, block string
	had            *drawnObject // nil if there is nothing, or nothing any more
	wants          *drawnObject // nil if the block is gone
	id             string       // of what it had
	replaces       bool
	forced         bool // by -replace, or because it is tainted
	protected      bool
}

func (i intent) destroys() bool { return i.had != nil && (i.wants == nil || i.replaces) }
func (i intent) creates() bool  { return i.wants != nil && (i.had == nil || i.replaces) }
func (i intent) keeps() bool    { return i.had != nil && i.wants != nil && !i.replaces }

// renames is true only of a data policy, which keeps its id.
func (i intent) renames() bool { return i.keeps() && i.had.subject != i.wants.subject }

func (i intent) frees(what subject) bool {
	return (i.destroys() || i.renames()) && i.had.subject == what
}
func (i intent) takes(what subject) bool {
	return (i.creates() || i.renames()) && i.wants.subject == what
}

type intents []intent

func (all intents) freed(what subject) bool {
	return slices.ContainsFunc(all, func(i intent) bool { return i.frees(what) })
}

func (all intents) taken(what subject) bool {
	return slices.ContainsFunc(all, func(i intent) bool { return i.takes(what) })
}

func (all intents) kept(what subject) bool {
	return slices.ContainsFunc(all, func(i intent) bool { return i.keeps() && i.had.subject == what })
}

// noteBundles remembers what each bundle belongs to, since a state may name one that is gone.
func (s *sequence) noteBundles() {
	for _, domain := range s.DomainIDs() {
		s.domainsSeen[domain] = true
		for _, b := range s.Bundles(domain) {
			s.holders[b.ID] = subject{kind: "bundle", domain: domain, name: b.Name}
		}
		holders := []subject{{kind: "domain", domain: domain}}
		for _, ns := range s.Namespaces(domain) {
			holders = append(holders, subject{kind: "domain_namespace", domain: domain, name: ns.Name})
		}
		for _, holder := range holders {
			s.holders[holder.bundleOn(s.Server)] = holder
		}
	}
}

// objectIn returns the object that a resource of the state stands for.
func (s *sequence) objectIn(kind string, v *resourceValue) *drawnObject {
	o := &drawnObject{grants: v.listed()}
	o.subject = subject{kind: kind, domain: v.DomainID, name: cmp.Or(v.Namespace, v.Catalog, v.Group, v.Name), actor: mock.Actor{ID: v.ActorID, Type: v.ActorType}}
	switch {
	case kind == "domain":
		o.domain, o.name = v.ID, ""
	case kind == "group_member":
		o.actor = mock.User(v.Username)
	case kind == "bundle_permission", kind == "bundle_policy":
		holder := s.holders[v.BundleID]
		o.on, o.domain, o.name = holder.kind, holder.domain, holder.name
	case o.isDataPolicy():
		p, _ := s.Policy(must(strconv.ParseInt(v.ID, 10, 64)))
		o.table = tableOf(p)
	}
	return o
}

func (s *sequence) intentsOf(config drawnConfig) (all intents) {
	s.noteBundles()
	byAddress, server := map[string]intent{}, look(s.Server)
	for address, v := range s.stateValues() {
		block, _, _ := strings.Cut(address, "[")
		if slices.Contains(config.forgotten, block) {
			continue
		} else if to, moved := config.moved[block]; moved {
			address, block = to+address[len(block):], to
		}
		kind, _, _ := strings.Cut(strings.TrimPrefix(block, "iomete_"), ".")
		byAddress[address] = intent{address: address, block: block, had: s.objectIn(kind, v), id: v.ID, forced: v.tainted, protected: v.Protected}
	}
	for _, in := range config.instances() {
		i := byAddress[in.address]
		if id, imported := config.imports[in.address]; imported {
			i = intent{had: &in.drawnObject, id: id, protected: in.kind == "domain"}
		} else if i.had != nil && (!server.has(i.had.subject) || i.had.importID(s.Server) != i.id) {
			i = intent{} // the refresh drops it
		}
		i.address, i.block, i.wants = in.address, in.block, &in.drawnObject
		i.forced = i.had != nil && (i.forced || slices.Contains(config.replaced, in.address))
		i.replaces = i.forced || i.had != nil && i.had.subject != in.subject && !in.isDataPolicy()
		byAddress[in.address] = i
	}
	for _, address := range slices.Sorted(maps.Keys(byAddress)) {
		all = append(all, byAddress[address])
	}
	// A grant that refers to a bundle which is made anew gets a new bundle_id, and so is replaced.
	for n, i := range all {
		if i.keeps() && i.wants.on != "" && !config.blocks[i.block].literal {
			holder, _ := config.find(i.wants.bundleHolder())
			all[n].replaces = byAddress[holder.address].creates()
		}
	}
	return all
}
