package provider_test

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-iomete/internal/mock"
)

// drawnKinds returns every type of resource without its prefix, so that a new one cannot be left out.
func drawnKinds() (names []string) {
	for _, name := range slices.Sorted(maps.Keys(providerSchemas().ResourceSchemas)) {
		names = append(names, strings.TrimPrefix(name, "iomete_"))
	}
	return names
}

var dataPolicyKinds = map[string]mock.PolicyKind{
	"data_access_policy": mock.AccessPolicy, "data_mask_policy": mock.MaskPolicy, "row_filter_policy": mock.FilterPolicy,
}

// subject names an object by what a user would write, never by an id that the server issues.
type subject struct {
	kind   string
	domain string
	// name is that of a bundle, namespace, catalog, group or data policy.
	name string
	// on is the kind whose bundle a grant or a bundle policy is on. That object has the same domain and name.
	on    string
	actor mock.Actor
}

func (s subject) String() string {
	return strings.Join(strings.Fields(fmt.Sprint(s.kind, " ", s.on, " ", s.domain, " ", s.name, " ", s.actor.ID)), " ")
}

func (s subject) isDataPolicy() bool {
	_, is := dataPolicyKinds[s.kind]
	return is
}

func (s subject) bundleHolder() subject { return subject{kind: s.on, domain: s.domain, name: s.name} }

// parents returns the objects whose deletion takes this one with it.
func (s subject) parents() []subject {
	switch {
	case s.on != "":
		return append(s.bundleHolder().parents(), s.bundleHolder())
	case s.kind == "group_member":
		return []subject{{kind: "group", name: s.name}}
	case s.kind != "domain" && s.domain != "":
		return []subject{{kind: "domain", domain: s.domain}}
	}
	return nil
}

// bundleOn returns the id of the bundle of a domain, a namespace or a resource bundle, or "" if the server has none.
func (s subject) bundleOn(m *mock.Server) string {
	switch s.kind {
	case "domain":
		d, _ := m.Domain(s.domain)
		return d.BundleID
	case "domain_namespace":
		return m.NamespaceBundle(s.domain, s.name, mock.DefaultPlane)
	case "bundle":
		return bundleNamed(m, s.domain, s.name).ID
	}
	return ""
}

// dataPolicyOn returns the data policy of this kind and name, or one with no id.
func (s subject) dataPolicyOn(m *mock.Server) mock.Policy {
	all := m.PoliciesOf(dataPolicyKinds[s.kind])
	if i := slices.IndexFunc(all, func(p mock.Policy) bool { return p.Name == s.name }); i >= 0 {
		return all[i]
	}
	return mock.Policy{}
}

func tableOf(p mock.Policy) string {
	switch {
	case len(p.Resources) > 0:
		return p.Resources[0].Tables[0]
	case len(p.Targets) > 0:
		return p.Targets[0].Table
	}
	return ""
}

// importID returns the id that the object has on a server, if it has the object.
func (s subject) importID(m *mock.Server) string {
	switch s.kind {
	case "domain":
		return s.domain
	case "domain_member":
		return s.domain + "/" + s.actor.Type + "/" + s.actor.ID
	case "bundle":
		return s.bundleOn(m)
	case "bundle_permission":
		return s.bundleHolder().bundleOn(m) + "/" + s.actor.Type + "/" + s.actor.ID
	case "bundle_policy":
		return s.bundleHolder().bundleOn(m)
	case "domain_namespace":
		return s.domain + "/" + mock.DefaultPlane + "/" + s.name
	case "domain_catalog":
		return s.domain + "/" + s.name
	case "group":
		return s.name
	case "group_member":
		return s.name + "/" + s.actor.ID
	}
	return strconv.FormatInt(s.dataPolicyOn(m).ID, 10)
}

// sight is a server at the moment, with its facts worked out once.
type sight struct {
	*mock.Server
	facts facts
}

func look(m *mock.Server) sight { return sight{m, factsOn(m)} }

// has reports whether the server has the object. A bundle policy exists as long as its bundle does.
func (v sight) has(s subject) bool {
	if s.kind == "bundle_policy" {
		return s.importID(v.Server) != ""
	}
	_, exists := v.facts[factKey(s.kind, s.importID(v.Server))]
	return exists
}
