package datapolicy

import (
	"maps"
	"slices"
	"strings"
	"time"
)

// Object is a database, as catalog.database, or a table or a column of it. Its names have no wildcards.
type Object struct{ Database, Table, Column string }

func (o Object) String() string {
	return strings.Join(slices.DeleteFunc([]string{o.Database, o.Table, o.Column}, func(name string) bool { return name == "" }), ".")
}

// CheckedFor returns the object without the levels below the one on which an access is checked.
func (o Object) CheckedFor(access string) Object {
	switch levelOf(access) {
	case databaseLevel:
		return Object{Database: o.Database}
	case tableLevel:
		return Object{Database: o.Database, Table: o.Table}
	}
	return o
}

// Question is an access to an object at a moment, ready to be answered for any number of people, one at a time.
type Question struct {
	access   string
	object   Object
	box      box
	policies []*prepared // those that cover the object, cut down to it

	users, groups, limitUsers, limitGroups map[string]bool

	solver  *solver
	answers map[string]Answer
	parts   map[string]*Question
}

// Ask prepares the question of who has one access, which is not ALL, to an object. A question about more
// than the access is checked on, such as SELECT on a table, is about every part of it, existing or not.
func (s Set) Ask(access string, object Object, at time.Time) *Question {
	onDatabase := Set{Unread: s.Unread} // of thousands, only these are worth preparing
	for _, p := range s.Policies {
		if p.Kind.isByTag() || slices.ContainsFunc(p.Resources, func(r Resource) bool { return r.Databases.Matches(object.Database) }) {
			onDatabase.Policies = append(onDatabase.Policies, p)
		}
	}
	inForce := slices.DeleteFunc(onDatabase.prepare(), func(p *prepared) bool { return !p.Enabled || !p.period.includes(at) })
	return ask(inForce, access, object, levelOf(access))
}

// ask uses only the entries that narrow no level below the deepest.
func ask(policies []*prepared, access string, object Object, deepest int) *Question {
	q := &Question{
		access: access, object: object.CheckedFor(access), box: allData,
		users: map[string]bool{}, groups: map[string]bool{}, limitUsers: map[string]bool{}, limitGroups: map[string]bool{},
		solver: newSolver(), answers: map[string]Answer{}, parts: map[string]*Question{},
	}
	for level, name := range [...]string{q.object.Database, q.object.Table, q.object.Column} {
		if name != "" {
			q.box[level] = strings.ToLower(name)
		}
	}
	for _, p := range policies {
		if entries := q.cut(p, deepest); len(entries) > 0 && (p.Kind.decidesAccess() || q.hasLimits()) {
			within := *p
			within.cover(entries...)
			q.add(&within)
		}
	}
	return q
}

// OfColumn narrows a question about SELECT on a table to one column. For "" it returns the question
// that an engine is asked about the table itself, which ignores each entry that lists columns.
func (q *Question) OfColumn(column string) *Question {
	if q.parts[column] == nil {
		deepest := columnLevel
		if column == "" {
			deepest = tableLevel
		}
		q.parts[column] = ask(q.policies, q.access, Object{q.object.Database, q.object.Table, column}, deepest)
	}
	return q.parts[column]
}

// Access returns the access that is asked about.
func (q *Question) Access() string { return q.access }

// Object returns the object, down to the level on which the access is checked.
func (q *Question) Object() Object { return q.object }

// hasLimits reports whether answers have masks and row filters, which only reading a table has.
func (q *Question) hasLimits() bool { return q.access == Select && q.object.Table != "" }

// cut returns the parts of a policy's entries that are within the object.
func (q *Question) cut(p *prepared, deepest int) (entries []Resource) {
	for _, entry := range p.entries {
		levels, covers := entry.levels(), entry.level() <= deepest
		for level, name := range q.box {
			if name != "*" {
				covers = covers && levels[level].Matches(name)
				levels[level] = Selection{Names: []string{name}}
			}
		}
		if covers {
			entries = append(entries, Resource{levels[databaseLevel], levels[tableLevel], levels[columnLevel]})
		}
	}
	return entries
}

func (q *Question) add(p *prepared) {
	q.policies = append(q.policies, p)
	users, groups := q.limitUsers, q.limitGroups
	if p.Kind.decidesAccess() {
		users, groups = q.users, q.groups
	}
	for _, r := range p.AllRules() {
		if p.Kind.decidesAccess() && !r.names(q.access) {
			continue
		}
		for _, user := range r.Users {
			users[user] = true
		}
		for _, group := range r.Groups {
			groups[group] = true
		}
	}
}

// Users returns, in order, the users whom a rule about this access and object names.
func (q *Question) Users() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(q.users)), func(user string) bool { return user == AnyUser || user == Owner })
}

// Groups returns, in order, the groups whose members must be known to answer: those of the masks and filters too.
func (q *Question) Groups() []string {
	all := sortedNames(slices.AppendSeq(slices.Collect(maps.Keys(q.groups)), maps.Keys(q.limitGroups)))
	return slices.DeleteFunc(all, func(group string) bool { return group == PublicGroup })
}

// Answer decides for a person. One without a name stands for all whom no rule names.
// People whom the same rules name share the work, and the slices of their answers.
func (q *Question) Answer(person Person) Answer {
	key := person.key(
		func(user string) bool { return q.users[user] || q.limitUsers[user] },
		func(group string) bool { return q.groups[group] || q.limitGroups[group] },
	)
	answer, known := q.answers[key]
	if !known {
		q.solver.startPerson()
		if answer = q.answer(person); q.solver.exhausted() {
			answer = Answer{Decision: Unknown, Doubts: []string{tooMuchWork}}
		}
		q.answers[key] = answer
	}
	return answer
}

// key is the same for people whom the names that matter do not tell apart.
func (p Person) key(userMatters, groupMatters func(string) bool) string {
	var parts []string
	if userMatters(p.Name) {
		parts = append(parts, "user "+p.Name)
	}
	for _, group := range p.Groups {
		if groupMatters(group) {
			parts = append(parts, "group "+group)
		}
	}
	for group, doubt := range p.PossibleGroups {
		if groupMatters(group) {
			parts = append(parts, "possibly "+group+" "+doubt)
		}
	}
	slices.Sort(parts)
	return strings.Join(parts, "\x00")
}
