package datapolicy

import (
	"fmt"
	"strings"

	"terraform-provider-iomete/internal/kind"
)

// ManagedKinds are the kinds of policy that have a resource.
var ManagedKinds = []Kind{AccessPolicy, MaskPolicy, RowFilterPolicy}

// Type returns the type of the kind's resource, or nil.
func (k Kind) Type() *kind.Type {
	return map[Kind]*kind.Type{AccessPolicy: kind.DataAccessPolicy, MaskPolicy: kind.DataMaskPolicy, RowFilterPolicy: kind.RowFilterPolicy}[k]
}

// Title names the policy in a message.
func (p Policy) Title() string { return fmt.Sprintf("the %s policy %.255q", p.Kind, p.Name) }

// RuleList is one of a policy's lists of rules.
type RuleList struct {
	Argument string // its name in a configuration
	Rules    *[]Rule
	Ordered  bool
}

// RuleLists returns the lists that p's kind has. They point into p.
func (p *Policy) RuleLists() []RuleList {
	if p.Kind != AccessPolicy && p.Kind != TagAccessPolicy {
		return []RuleList{{Argument: "rules", Rules: &p.Rules, Ordered: true}}
	}
	return []RuleList{
		{Argument: "allow", Rules: &p.Allow}, {Argument: "allow_exceptions", Rules: &p.AllowExceptions},
		{Argument: "deny", Rules: &p.Deny}, {Argument: "deny_exceptions", Rules: &p.DenyExceptions},
	}
}

// Target returns the entry for the one column of a mask. For a row filter it is the one table, and column does not count.
func Target(of Kind, database, table, column string) Resource {
	r := Resource{Databases: Selection{Names: []string{database}}, Tables: Selection{Names: []string{table}}}
	if of != RowFilterPolicy {
		r.Columns.Names = []string{column}
	}
	return r
}

// Target returns the names in an entry of a mask or a row filter.
func (r Resource) Target() (database, table, column string) {
	return strings.Join(r.Databases.Names, ""), strings.Join(r.Tables.Names, ""), strings.Join(r.Columns.Names, "")
}

// wrongCase marks a name that the server holds with capitals. Usernames are in lower case and the engine heeds
// case, so it names nobody. A configuration may use any case, so without the mark the two would look alike.
const wrongCase = " (wrong case)"

// StoredUser returns what the server holds for a user as a configuration or a state spells it.
func StoredUser(configured string) string {
	if name, marked := strings.CutSuffix(configured, wrongCase); marked || IsPlaceholder(name) {
		return name
	}
	return strings.ToLower(configured)
}

// ConfiguredUser is the reverse of StoredUser.
func ConfiguredUser(stored string) string {
	if StoredUser(stored) != stored {
		return stored + wrongCase
	}
	return stored
}
