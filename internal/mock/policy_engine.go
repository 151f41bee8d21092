package mock

import (
	"regexp"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // so that a validity means the same on every machine
)

// engine decides for one user at one moment, as Apache Ranger does. It is written for
// clarity and not for speed, and apart from the client's evaluator so that it can disagree.
type engine struct {
	*Server
	username string
	groups   []string
	inForce  []Policy
}

func (s *Server) newEngine(u *user, now time.Time) engine {
	e := engine{Server: s, username: u.name, groups: append(s.inheritedGroups(u), "public")}
	for _, kind := range policyKinds {
		e.inForce = append(e.inForce, filter(convert(s.policies[kind].values(), storedPolicy.effective), func(p Policy) bool {
			return p.Enabled && p.Validity.includes(now)
		})...)
	}
	return e
}

func (v *Validity) includes(now time.Time) bool {
	if v == nil {
		return true
	}
	clock := now.In(javaZone(v.TimeZone)).Format(timeLayout) // in this form, text sorts as time does
	return clock >= v.Start && (v.End == "" || clock <= v.End)
}

// onlyAFile matches what Go finds among a machine's zone files, and Java does not know.
var onlyAFile = regexp.MustCompile(`^(Local$|localtime$|posix|right/)`)

// javaZone takes a name that it does not know for GMT.
func javaZone(name string) *time.Location {
	if at, err := time.Parse("GMT-07:00", name); err == nil {
		_, offset := at.Zone()
		return time.FixedZone(name, offset)
	}
	if zone, err := time.LoadLocation(name); err == nil && !onlyAFile.MatchString(name) {
		return zone
	}
	return time.UTC
}

// covering returns the policies of these kinds and this priority that cover the object, oldest first in each kind.
func (e engine) covering(on dataObject, priority string, kinds ...PolicyKind) (all []Policy) {
	for _, kind := range kinds {
		all = append(all, filter(e.inForce, func(p Policy) bool {
			isTarget := func(t PolicyTarget) bool { return newDataObject(t.Database, t.Table, t.Column) == on }
			isTag := func(tag string) bool { return slices.Contains(e.tags[on], tag) }
			return p.Kind == kind && p.Priority == priority &&
				(slices.ContainsFunc(p.Resources, on.isIn) || slices.ContainsFunc(p.Targets, isTarget) || slices.ContainsFunc(p.Tags, isTag))
		})...)
	}
	return all
}

func (o dataObject) isIn(r PolicyResource) bool {
	level := func(name string, patterns []string, inclusion string) bool {
		if name == "" {
			return inclusion == defaultInclusion && slices.Contains(patterns, "*")
		}
		isMatch := func(pattern string) bool { return matches([]rune(strings.ToLower(pattern)), []rune(name)) }
		return slices.ContainsFunc(patterns, isMatch) == (inclusion == defaultInclusion)
	}
	return level(o.database, r.Databases, r.DatabasesInclusion) && level(o.table, r.Tables, r.TablesInclusion) && level(o.column, r.Columns, r.ColumnsInclusion)
}

// matches takes both in lower case.
func matches(pattern, name []rune) bool {
	switch {
	case len(pattern) == 0:
		return len(name) == 0
	case pattern[0] == '*':
		return matches(pattern[1:], name) || len(name) > 0 && matches(pattern, name[1:])
	}
	return len(name) > 0 && (pattern[0] == '?' || pattern[0] == name[0]) && matches(pattern[1:], name[1:])
}

// principal returns the name by which a rule reaches the user, or nil.
func (e engine) principal(rule PolicyItem) *principalJSON {
	if slices.Contains(rule.Users, e.username) || slices.Contains(rule.Users, "{USER}") {
		return &principalJSON{Type: "USER", Name: e.username}
	}
	for _, group := range rule.Groups {
		if slices.Contains(e.groups, group) {
			return &principalJSON{Type: "GROUP", Name: group}
		}
	}
	for _, role := range rule.Roles {
		if slices.Contains(e.dataRoles[role], e.username) {
			return &principalJSON{Type: "ROLE", Name: role}
		}
	}
	return nil
}

// reaches returns the principal of the first rule that is for the user and the access, or nil.
func (e engine) reaches(rules []PolicyItem, access string) *principalJSON {
	for _, rule := range rules {
		if principal := e.principal(rule); principal != nil && (slices.Contains(rule.Accesses, access) || slices.Contains(rule.Accesses, "ALL")) {
			return principal
		}
	}
	return nil
}

var priorities = []string{"OVERRIDE", defaultPriority}

func (e engine) decide(access string, on dataObject) (allowed bool, _ causeJSON) {
	for _, priority := range priorities {
		policies := e.covering(on, priority, TagAccessPolicy, AccessPolicy)
		for _, p := range policies {
			if principal := e.reaches(p.Deny, access); principal != nil && e.reaches(p.DenyExceptions, access) == nil {
				return false, p.cause(principal)
			}
		}
		for _, p := range policies {
			if principal := e.reaches(p.Allow, access); principal != nil && e.reaches(p.AllowExceptions, access) == nil {
				return true, p.cause(principal)
			}
		}
	}
	return false, causeJSON{}
}

// firstRule returns the mask or filter that wins. Between policies of one priority, the mock takes the oldest.
func (e engine) firstRule(on dataObject, kinds ...PolicyKind) (PolicyItem, causeJSON) {
	for _, priority := range priorities {
		for _, p := range e.covering(on, priority, kinds...) {
			for _, rule := range p.Rules {
				if principal := e.principal(rule); principal != nil {
					return rule, p.cause(principal)
				}
			}
		}
	}
	return PolicyItem{}, causeJSON{}
}

// The types of the two kinds of tag policy are guesses.
var policyTypes = map[PolicyKind]string{
	AccessPolicy: "ACCESS", MaskPolicy: "MASK", FilterPolicy: "ROW_FILTER", TagMaskPolicy: "TAG_MASK", TagAccessPolicy: "TAG_ACCESS",
}

func (p *Policy) cause(principal *principalJSON) causeJSON {
	return causeJSON{Policy: &policyRefJSON{ID: p.ID, Name: p.Name, Type: policyTypes[p.Kind]}, Principal: principal}
}
