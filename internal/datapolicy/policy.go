// Package datapolicy models the policies on data: their normal form, what makes one invalid,
// how they decide, and what a change to them does to a person. It does no I/O.
package datapolicy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// The priorities. An Override policy takes precedence over Normal ones.
const (
	Normal   = "NORMAL"
	Override = "OVERRIDE"
)

// The names that stand for everyone.
const (
	AnyUser     = "{USER}"
	PublicGroup = "public"
)

// Policy says who may do what to which databases, tables and columns, or what of them they see.
type Policy struct {
	Kind              Kind
	ID                string // a number, issued by the server; no part of the meaning
	Name, Description string
	Enabled           bool
	Priority          string
	Validity          Validity

	// Resources is what the policy covers. A mask policy has one name on each level of an entry,
	// and a row filter policy has no columns. A tag policy has Tags instead.
	Resources []Resource
	Tags      []string

	// The rules of an access or tag access policy. Their order does not count.
	Allow, Deny, AllowExceptions, DenyExceptions []Rule
	// Rules are those of a mask, tag mask or row filter policy. The first that applies wins.
	Rules []Rule

	// UnknownLists names the fields that hold a list of objects and that the client does not know.
	// In a tag access policy they may be rules that deny.
	UnknownLists []string
	// Doubt, unless empty, says why the policy may or may not count, as when a plan leaves a value unknown.
	Doubt string
}

// Validity is when a policy holds. The zero value is always. The times have the form of time.DateTime.
type Validity struct {
	Start    string `json:"start"`
	End      string `json:"end"`
	TimeZone string `json:"time_zone"`
}

// Resource is the data that a policy covers.
type Resource struct{ Databases, Tables, Columns Selection }

// Selection is the names that are listed or, with Exclude, all others.
type Selection struct {
	Names   []string
	Exclude bool
}

// Rule gives or denies accesses to users, groups and roles, or gives them a mask or a row filter. Saved reviews hold its JSON.
type Rule struct {
	Users  []string `json:"users,omitempty"`
	Groups []string `json:"groups,omitempty"`
	Roles  []string `json:"roles,omitempty"`

	Accesses   []string `json:"accesses,omitempty"`
	Mask       string   `json:"mask,omitempty"`
	Expression string   `json:"expression,omitempty"` // only a CustomMask has one
	Filter     string   `json:"filter,omitempty"`     // empty for all rows

	// UnknownFields names the fields that hold a value and that the client does not know, such as a condition.
	// Such a rule may or may not apply to those whom it names.
	UnknownFields []string `json:"unknown_fields,omitempty"`
	// Doubt, unless empty, says why the rule may apply to others than those whom it names.
	Doubt string `json:"-"`
}

// Normalized returns the one form that all policies of the same meaning share. It leaves p as it is.
func (p Policy) Normalized() Policy {
	p.Priority = cmp.Or(p.Priority, Normal)
	p.Resources = sortedSet(p.Resources)
	p.Allow, p.AllowExceptions = sortedSet(p.Allow), sortedSet(p.AllowExceptions)
	p.Deny, p.DenyExceptions = sortedSet(p.Deny), sortedSet(p.DenyExceptions)
	p.Tags, p.Rules = sortedNames(p.Tags), slices.Clone(p.Rules)
	for i, r := range p.Rules {
		p.Rules[i] = r.Normalized()
	}
	return p
}

// Normalized returns the resource with its names in order, each once.
func (r Resource) Normalized() Resource {
	r.Databases.Names, r.Tables.Names, r.Columns.Names = sortedNames(r.Databases.Names), sortedNames(r.Tables.Names), sortedNames(r.Columns.Names)
	return r
}

// Normalized returns the rule with its names in order, each once.
func (r Rule) Normalized() Rule {
	r.Users, r.Groups, r.Roles, r.Accesses = sortedNames(r.Users), sortedNames(r.Groups), sortedNames(r.Roles), sortedNames(r.Accesses)
	return r
}

// IsPlaceholder reports whether a user in a rule is one such as {USER}, and not a username.
func IsPlaceholder(user string) bool { return strings.HasPrefix(user, "{") }

// String shows all of the resource, so two normalized ones are equal if their strings are.
func (r Resource) String() string {
	return fmt.Sprintf("{databases %s, tables %s, columns %s}", r.Databases, r.Tables, r.Columns)
}

func (s Selection) String() string {
	if s.Exclude {
		return fmt.Sprintf("all except %q", s.Names)
	}
	return fmt.Sprintf("%q", s.Names)
}

// String shows all that a configuration can say of the rule, so two normalized ones are equal if their strings are.
func (r Rule) String() string {
	subjects := fmt.Sprintf("users %q, groups %q, roles %q", r.Users, r.Groups, r.Roles)
	switch {
	case len(r.Accesses) > 0:
		return fmt.Sprintf("{%s, accesses %q}", subjects, r.Accesses)
	case r.Expression != "":
		return fmt.Sprintf("{%s, mask %q, expression %q}", subjects, r.Mask, r.Expression)
	case r.Mask != "":
		return fmt.Sprintf("{%s, mask %q}", subjects, r.Mask)
	case r.Filter != "":
		return fmt.Sprintf("{%s, filter %q}", subjects, r.Filter)
	}
	return "{" + subjects + "}"
}

// IsForEveryone reports whether the rule names everyone.
func (r Rule) IsForEveryone() bool {
	return slices.Contains(r.Users, AnyUser) || slices.Contains(r.Groups, PublicGroup)
}

// AllowedToEveryone returns the accesses of the allow rules that name everyone, in order.
func (p Policy) AllowedToEveryone() (accesses []string) {
	for _, r := range p.Allow {
		if r.IsForEveryone() {
			accesses = append(accesses, r.Accesses...)
		}
	}
	return sortedNames(accesses)
}

// AllRules returns the rules of every list.
func (p Policy) AllRules() []Rule {
	return slices.Concat(p.Allow, p.Deny, p.AllowExceptions, p.DenyExceptions, p.Rules)
}

// Concerns reports whether any rule names the user, one of the user's groups, or everyone.
func (p Policy) Concerns(username string, groups []string) bool {
	return slices.ContainsFunc(p.AllRules(), func(r Rule) bool {
		namesUser := slices.ContainsFunc(r.Users, func(user string) bool { return strings.EqualFold(user, username) })
		namesGroup := slices.ContainsFunc(r.Groups, func(group string) bool { return slices.Contains(groups, group) })
		return namesUser || namesGroup || r.IsForEveryone()
	})
}

// Entry is an element of one of a policy's lists: a Resource or a Rule.
type Entry[T any] interface {
	fmt.Stringer
	Normalized() T
	// Overlap counts the names that two entries share.
	Overlap(other T) int
	composed() T
}

func sortedSet[T Entry[T]](entries []T) []T {
	var all []T
	for _, entry := range entries {
		all = append(all, entry.Normalized())
	}
	slices.SortFunc(all, func(a, b T) int { return cmp.Compare(a.String(), b.String()) })
	return slices.CompactFunc(all, func(a, b T) bool { return a.String() == b.String() })
}

func sortedNames(names []string) []string {
	sorted := append([]string(nil), names...)
	slices.Sort(sorted)
	return slices.Compact(sorted)
}
