package review

import (
	"io"
	"maps"
	"slices"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/printable"
)

// formatVersion rises only if a key goes or changes its meaning. Release 0.2.0 wrote none.
const formatVersion = 1

type about struct {
	Host    string    `json:"host"`
	User    string    `json:"user"`
	Version string    `json:"version"`
	Time    time.Time `json:"time,omitzero"`
	Filters filters   `json:"filters"`
	Counts  counts    `json:"counts"`

	Complete              bool     `json:"complete"`
	AllUsers              bool     `json:"all_users"` // the list of users was read
	NamespacesMayBeHidden bool     `json:"namespaces_may_be_hidden,omitempty"`
	UnreadPolicyKinds     []string `json:"unread_policy_kinds,omitempty"`
	Since                 *since   `json:"since,omitempty"`
}

type filters struct {
	Domains    []string `json:"domains"`
	User       *string  `json:"user"`
	Permission *string  `json:"permission"`
	WithState  bool     `json:"state"`
}

type counts struct {
	Domains      int `json:"domains"`
	People       int `json:"people"`
	Access       int `json:"access"`
	Admins       int `json:"admins"`
	DataPolicies int `json:"data_policies"` // of every kind
	Findings     int `json:"findings"`
	LeftOut      int `json:"left_out"`
}

// since says which review the changes are counted from.
type since struct {
	Version string    `json:"version"`
	Time    time.Time `json:"time,omitzero"`
	Notes   []string  `json:"notes"` // what could not be compared
}

// savedDomain has what a comparison needs beside the rows. A list that was not read is null.
type savedDomain struct {
	ID       string         `json:"id"`
	Bundles  []savedBundle  `json:"bundles"`
	Members  []access.Actor `json:"members"`
	Catalogs []string       `json:"catalogs"`
}

type savedBundle struct {
	ID        string       `json:"id"`
	Name      string       `json:"name"`
	Type      string       `json:"type"`
	Namespace string       `json:"namespace,omitempty"`
	Owner     access.Actor `json:"owner"`
}

type savedGroup struct {
	Name        string   `json:"name"`
	Origin      string   `json:"origin,omitempty"`
	Members     []string `json:"members"`
	MembersRead bool     `json:"all_members"`
	AdminRoles  []string `json:"admin_roles,omitempty"`
}

// WriteJSON writes one object. It has no time, so that two reviews of the same access are equal byte for byte.
func (r *Report) WriteJSON(w io.Writer) error { return r.writeJSON(w, time.Time{}) }

func (r *Report) writeJSON(w io.Writer, at time.Time) error {
	o := printable.NewObject(w)
	o.Value("format_version", formatVersion)
	o.Value("about", r.about(at))
	printable.List(o, "access", r.Rows())
	printable.List(o, "admins", slices.Values(r.Admins))
	for _, section := range r.policySections() {
		printable.List(o, section.key, slices.Values(convert(section.Policies, func(p policyWords) DataPolicy { return p.DataPolicy })))
	}
	printable.List(o, "findings", slices.Values(r.Findings))
	if r.opts.Since != nil {
		printable.List(o, "changes", r.Changes.All())
	}
	printable.List(o, "left_out", slices.Values(r.LeftOut))
	printable.List(o, "notes", slices.Values(slices.Concat(r.Limits, []string{rowsNote}, r.notesOnChanges)))
	printable.List(o, "domains", slices.Values(convert(r.inst.Domains, r.saveDomain)))
	printable.List(o, "groups", slices.Values(convert(r.savedGroups(), r.saveGroup)))
	listed := slices.DeleteFunc(slices.Sorted(maps.Keys(r.inst.Users)), func(name string) bool { return r.inst.Users[name].Unlisted })
	printable.List(o, "users", slices.Values(listed))
	printable.List(o, "missing", slices.Values(access.Actors(r.inst.Missing)))
	return o.Close()
}

func (r *Report) about(at time.Time) about {
	a := about{
		Host: r.host, User: r.caller, Version: r.opts.Version, Time: at, Filters: r.filters(), Complete: len(r.LeftOut) == 0, AllUsers: r.inst.AllUsers,
		Counts: counts{
			Domains: len(r.inst.Domains), People: len(r.people()), Access: r.RowCount(), Admins: len(r.Admins),
			DataPolicies: len(r.DataPolicies), Findings: len(r.Findings), LeftOut: len(r.LeftOut),
		},
		NamespacesMayBeHidden: r.HiddenNamespaces != nil,
		UnreadPolicyKinds:     convert(r.inst.UnreadKinds, func(k datapolicy.Kind) string { return policyKinds[k] }),
	}
	if earlier := r.opts.Since; earlier != nil {
		a.Since = &since{Version: earlier.about.Version, Time: earlier.about.Time, Notes: nonNil(r.notesOnChanges)}
	}
	return a
}

func (r *Report) filters() filters {
	return filters{Domains: nonNil(r.opts.Domains), User: orNull(r.opts.User), Permission: orNull(r.opts.Permission), WithState: r.opts.State != nil}
}

func (r *Report) saveDomain(d inventory.Domain) savedDomain {
	saved := savedDomain{ID: d.ID, Bundles: nonNil(convert(d.Bundles, func(b inventory.Bundle) savedBundle {
		return savedBundle{ID: b.ID, Name: b.Name, Type: b.Type, Namespace: b.Namespace.Name, Owner: b.Owner}
	}))}
	if d.MembersRead {
		saved.Members = nonNil(r.shownMembers(d))
	}
	if d.CatalogsRead {
		saved.Catalogs = nonNil(d.Catalogs)
	}
	return saved
}

func (r *Report) shownMembers(d inventory.Domain) []access.Actor {
	return slices.DeleteFunc(slices.Clone(d.Members), func(a access.Actor) bool { return !r.concerns(a) })
}

func (r *Report) saveGroup(name string) savedGroup {
	g := r.inst.Groups[name]
	return savedGroup{Name: name, Origin: g.Origin, Members: nonNil(g.Members), MembersRead: g.MembersRead, AdminRoles: g.AdminRoles}
}

// nonNil makes an empty list print as [], and not as null.
func nonNil[T any](list []T) []T { return append([]T{}, list...) }
