package statefile

import (
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
)

type policyJSON struct {
	Enabled            maybe[bool]
	Priority           string
	Validity           maybe[datapolicy.Validity]
	Resources          list[maybe[dataResourceJSON]]
	Allow, Deny, Rules list[maybe[ruleJSON]]
	AllowExceptions    list[maybe[ruleJSON]] `json:"allow_exceptions"`
	DenyExceptions     list[maybe[ruleJSON]] `json:"deny_exceptions"`
}

type dataResourceJSON struct {
	Database, Table, Column    string // of a mask or a row filter
	Databases, Tables, Columns list[string]
	ExcludeDatabases           maybe[bool] `json:"exclude_databases"`
	ExcludeTables              maybe[bool] `json:"exclude_tables"`
	ExcludeColumns             maybe[bool] `json:"exclude_columns"`
}

type ruleJSON struct {
	Users, Groups, Roles, Accesses list[string]
	Mask, Expression, Filter       string
}

// policy reads whatever is unknown as widely as it may turn out, and marks that as a doubt.
func (j policyJSON) policy(of datapolicy.Kind, id, name string) datapolicy.Policy {
	p := datapolicy.Policy{
		Kind: of, Name: name, Enabled: j.Enabled.value, Priority: j.Priority, Validity: j.Validity.value,
		Allow: rulesOf(of, j.Allow), AllowExceptions: rulesOf(of, j.AllowExceptions),
		Deny: rulesOf(of, j.Deny), DenyExceptions: rulesOf(of, j.DenyExceptions), Rules: rulesOf(of, j.Rules),
	}
	if id != access.Unknown {
		p.ID = id
	}
	doubt := func(attribute string) { p.Doubt = attribute + " is known only after apply" }
	if j.Enabled.isUnknown {
		p.Enabled = true
		doubt("enabled")
	}
	if j.Priority == access.Unknown {
		p.Priority = datapolicy.Override
		doubt("priority")
	}
	if v := p.Validity; j.Validity.isUnknown || slices.Contains([]string{v.Start, v.End, v.TimeZone}, access.Unknown) {
		p.Validity = datapolicy.Validity{}
		doubt("validity")
	}
	for _, entry := range j.Resources {
		r, isKnown := dataResourceOf(of, entry)
		if p.Resources = append(p.Resources, r); !isKnown {
			doubt("resources")
		}
	}
	return p.Normalized()
}

func dataResourceOf(of datapolicy.Kind, entry maybe[dataResourceJSON]) (r datapolicy.Resource, isKnown bool) {
	j, isKnown := entry.value, true
	selection := func(names list[string], single string, exclude maybe[bool]) datapolicy.Selection {
		if of != datapolicy.AccessPolicy {
			names = list[string]{single}
		}
		if entry.isUnknown || exclude.isUnknown || slices.Contains(names, access.Unknown) {
			isKnown = false
			return datapolicy.Selection{Names: []string{"*"}}
		}
		return datapolicy.Selection{Names: names, Exclude: exclude.value}
	}
	r.Databases, r.Tables = selection(j.Databases, j.Database, j.ExcludeDatabases), selection(j.Tables, j.Table, j.ExcludeTables)
	if of != datapolicy.RowFilterPolicy {
		r.Columns = selection(j.Columns, j.Column, j.ExcludeColumns)
	}
	return r, isKnown
}

func rulesOf(of datapolicy.Kind, entries list[maybe[ruleJSON]]) (rules []datapolicy.Rule) {
	for _, entry := range entries {
		j := entry.value
		if unknown := (list[string]{access.Unknown}); entry.isUnknown {
			switch j.Users = unknown; of {
			case datapolicy.MaskPolicy:
				j.Mask = access.Unknown
			case datapolicy.RowFilterPolicy:
				j.Filter = access.Unknown
			default:
				j.Accesses = unknown
			}
		}
		r := datapolicy.Rule{
			Users: known(j.Users), Groups: known(j.Groups), Roles: known(j.Roles), Accesses: known(j.Accesses),
			Mask: j.Mask, Expression: j.Expression, Filter: j.Filter,
		}
		for i, user := range r.Users {
			r.Users[i] = datapolicy.StoredUser(user)
		}
		if names := slices.Concat(j.Users, j.Groups, j.Roles); len(names) == 0 {
			continue // the provider does not send a rule that names nobody
		} else if slices.Contains(names, access.Unknown) {
			r.Doubt = "a name in a rule is known only after apply"
		}
		if rules = append(rules, r); slices.Contains(j.Accesses, access.Unknown) {
			r.Accesses, r.UnknownFields = []string{datapolicy.AllAccesses}, []string{datapolicy.UnknownAccesses}
			rules = append(rules, r)
		}
	}
	return rules
}

func known(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == access.Unknown })
}
