package mock

import (
	"slices"
	"strings"
	"time"
)

// dataObject is a database, a table in it, or a column of that. The deeper names are empty.
type dataObject struct{ database, table, column string }

func newDataObject(database, table, column string) dataObject {
	return dataObject{database: strings.ToLower(database), table: strings.ToLower(table), column: strings.ToLower(column)}
}

// AddTable gives a table the columns that the access check lists. database is catalog.database.
// The check answers for any other table too, with no columns.
func (s *Server) AddTable(database, table string, columns ...string) {
	defer s.lock()()
	s.columns[newDataObject(database, table, "")] = slices.Clone(columns)
}

// TagColumn replaces the tags of a column. Only the access check knows them.
func (s *Server) TagColumn(database, table, column string, tags ...string) {
	defer s.lock()()
	s.tags[newDataObject(database, table, column)] = slices.Clone(tags)
}

// SetDataRole replaces the users of a role that policies can name. Only the access check knows them.
func (s *Server) SetDataRole(role string, usernames ...string) {
	defer s.lock()()
	s.dataRoles[role] = slices.Clone(usernames)
}

type policyRefJSON struct {
	ID   int64  `json:"id"`
	Name string `json:"name"`
	Type string `json:"type"`
}

type principalJSON struct {
	Type string `json:"type"`
	Name string `json:"name"`
}

// causeJSON is the policy that decided, and the name by which its rule reached the user.
type causeJSON struct {
	Policy    *policyRefJSON `json:"policy"`
	Principal *principalJSON `json:"principal"`
}

type actionJSON struct {
	Action  string `json:"action"`
	Allowed bool   `json:"allowed"`
	causeJSON
}

type maskJSON struct {
	Type string `json:"type"`
	causeJSON
}

type columnJSON struct {
	Column  string    `json:"column"`
	Allowed bool      `json:"allowed"`
	Mask    *maskJSON `json:"mask"`
}

type rowFilterJSON struct {
	Expression string `json:"expression"`
	causeJSON
}

type accessCheckJSON struct {
	Actions   []actionJSON   `json:"actions"`
	Columns   []columnJSON   `json:"columns"`
	RowFilter *rowFilterJSON `json:"rowFilter"`
}

func (s *Server) checkAccess(c *call) reply {
	u := s.users.get(strings.ToLower(c.PathValue("username")))
	catalog, database, table := c.FormValue("catalog"), c.FormValue("database"), c.FormValue("table")
	switch {
	case u == nil:
		return notFound("User")
	case catalog == "" || database == "" || table == "":
		return badInput("catalog, database and table are required")
	}
	e, on := s.newEngine(u, time.Now()), newDataObject(catalog+"."+database, table, "")
	answer := accessCheckJSON{Columns: []columnJSON{}}
	for _, access := range accesses[1:] { // ALL is not an action
		target := on
		if strings.HasSuffix(access, "_DATABASE") {
			target.table = ""
		}
		allowed, cause := e.decide(access, target)
		answer.Actions = append(answer.Actions, actionJSON{Action: strings.ToLower(access), Allowed: allowed, causeJSON: cause})
	}
	for _, name := range s.columns[on] {
		column, entry := newDataObject(on.database, on.table, name), columnJSON{Column: name}
		entry.Allowed, _ = e.decide("SELECT", column)
		if rule, cause := e.firstRule(column, TagMaskPolicy, MaskPolicy); cause.Policy != nil {
			entry.Mask = &maskJSON{Type: rule.Mask, causeJSON: cause}
		}
		answer.Columns = append(answer.Columns, entry)
	}
	if rule, cause := e.firstRule(on, FilterPolicy); rule.Filter != "" {
		answer.RowFilter = &rowFilterJSON{Expression: rule.Filter, causeJSON: cause}
	}
	return ok(answer)
}
