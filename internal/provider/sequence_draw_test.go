package provider_test

import (
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/mock"
)

func pick[T any](s *sequence, values ...T) T { return values[s.random.IntN(len(values))] }

func (s *sequence) oneIn(n int) bool { return s.random.IntN(n) == 0 }

// The names are few, so that blocks often meet.
var (
	drawnNames = map[string][]string{
		"bundle": {"jobs", "tasks"}, "domain_namespace": {"compute", "gpu"}, "domain_catalog": {"sales", "web"},
		"group": {"On Call", "readers"}, "group_member": {"On Call", "readers"},
		"data_access_policy": {"orders", "refunds"}, "data_mask_policy": {"orders", "refunds"}, "row_filter_policy": {"orders", "refunds"},
	}
	drawnActors = []mock.Actor{ana, bo, leads, mock.Group("On Call")}
)

// listLength is how many users and names there are for the lists of counted blocks.
const listLength = 16

func stockDrawnNames(m *mock.Server) {
	m.AddClusterNamespaces(mock.DefaultPlane, drawnNames["domain_namespace"]...)
	m.AddCatalogs(drawnNames["domain_catalog"]...)
	for n := range listLength {
		m.AddUser(fmt.Sprint("u", n))
	}
}

func canBeCounted(what subject) bool {
	return what.isDataPolicy() || slices.Contains([]string{"domain_member", "group_member", "bundle_permission", "bundle"}, what.kind)
}

// listEntry returns the nth of a list of objects like this one.
func (o drawnObject) listEntry(n int) drawnObject {
	if o.actor.ID == "" {
		o.name, o.table = fmt.Sprint("n", n), fmt.Sprint("n", n)
		return o
	}
	held := o.grants[o.actor]
	o.actor = mock.User(fmt.Sprint("u", n))
	o.grants = grants{o.actor: held}
	return o
}

func countedBlock(like drawnObject, count int) drawnBlock {
	b := drawnBlock{counted: true}
	for n := range count {
		b.objects = append(b.objects, like.listEntry(n))
	}
	return b
}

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
func (s *sequence) drawValues(o drawnObject) drawnObject {
	o.description = pick(s, "one", "two", "three")
	if o.owner.ID == "" || s.oneIn(3) {
		o.owner = pick(s, leads, leads, ana)
	}
	o.grants = grants{o.actor: s.drawPermissions(o.on)}
	if o.kind == "bundle_policy" {
		o.grants = grants{pick(s, drawnActors...): s.drawPermissions(o.on), pick(s, drawnActors...): s.drawPermissions(o.on)}
	}
	return o
}

func (s *sequence) objectOf(what subject) drawnObject {
	return s.drawValues(drawnObject{subject: what, table: what.name})
}

// configured returns the subjects of the objects of some kinds, and the domain that every installation starts with.
func (s *sequence) configured(kinds ...string) []subject {
	all := []subject{{kind: "domain", domain: "sales"}}
	for _, in := range s.config.instances() {
		if slices.Contains(kinds, in.kind) {
			all = append(all, in.subject)
		}
	}
	return all
}

func (s *sequence) drawObject(kind string) drawnObject {
	what := subject{kind: kind}
	if names := drawnNames[kind]; names != nil {
		what.name = pick(s, names...)
	}
	switch kind {
	case "domain":
		s.labels++
		what.domain = fmt.Sprintf("team-%d", s.labels)
	case "bundle", "domain_namespace", "domain_catalog", "domain_member":
		what.domain = pick(s, s.configured("domain")...).domain
	case "bundle_permission", "bundle_policy":
		holder := pick(s, s.configured("domain", "bundle", "domain_namespace")...)
		what.on, what.domain, what.name = holder.kind, holder.domain, holder.name
	}
	switch kind {
	case "domain_member", "bundle_permission":
		what.actor = pick(s, drawnActors...)
	case "group_member":
		what.actor = pick(s, ana, bo)
	}
	return s.objectOf(what)
}

func (s *sequence) drawBlock(kind string) drawnBlock {
	o := s.drawObject(kind)
	b := drawnBlock{objects: []drawnObject{o}}
	if canBeCounted(o.subject) && s.oneIn(3) {
		b = countedBlock(o, pick(s, 2, 3))
	}
	b.literal = s.oneIn(4)
	return b
}

// addEveryType adds a sound block of every type of resource.
func (s *sequence) addEveryType() {
	for _, what := range []subject{
		{kind: "domain", domain: "ops"},
		{kind: "domain_member", domain: "ops", actor: lead},
		{kind: "bundle", domain: "ops", name: "jobs"},
		{kind: "domain_namespace", domain: "ops", name: "compute"},
		{kind: "domain_catalog", domain: "ops", name: "sales"},
		{kind: "bundle_permission", on: "domain", domain: "ops", actor: ana},
		{kind: "bundle_permission", on: "domain_namespace", domain: "ops", name: "compute", actor: bo},
		{kind: "bundle_policy", on: "bundle", domain: "ops", name: "jobs"},
		{kind: "group", name: "On Call"},
		{kind: "group_member", name: "On Call", actor: ana},
	} {
		s.add(drawnBlock{}.with(s.objectOf(what)), false)
	}
	for _, kind := range drawnKinds() {
		if what := (subject{kind: kind, name: "orders"}); what.isDataPolicy() {
			s.add(drawnBlock{}.with(s.objectOf(what)), false)
		}
	}
}

// addTeam adds counted blocks: members, a grant for each that refers to it, and data policies.
func (s *sequence) addTeam(size int) {
	s.add(countedBlock(s.objectOf(subject{kind: "domain_member", domain: "sales", actor: ana}), size), false)
	s.add(countedBlock(s.objectOf(subject{kind: "bundle_permission", on: "domain", domain: "sales", actor: ana}), size), false)
	kinds := slices.DeleteFunc(drawnKinds(), func(kind string) bool { return !subject{kind: kind}.isDataPolicy() })
	s.add(countedBlock(s.objectOf(subject{kind: pick(s, kinds...)}), 3), false)
}
