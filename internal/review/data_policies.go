package review

import (
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/inventory"
)

// DataPolicy is a whole policy of any kind, with the names of the resources' arguments.
type DataPolicy struct {
	ID          string               `json:"id"`
	Name        string               `json:"name"`
	Kind        string               `json:"kind"`
	Description string               `json:"description"`
	Enabled     bool                 `json:"enabled"`
	Priority    string               `json:"priority"`
	Validity    *datapolicy.Validity `json:"validity"`

	Resources []resource `json:"resources,omitempty"`
	Tags      []string   `json:"tags,omitempty"`

	Allow           []datapolicy.Rule `json:"allow,omitempty"`
	Deny            []datapolicy.Rule `json:"deny,omitempty"`
	AllowExceptions []datapolicy.Rule `json:"allow_exceptions,omitempty"`
	DenyExceptions  []datapolicy.Rule `json:"deny_exceptions,omitempty"`
	Rules           []datapolicy.Rule `json:"rules,omitempty"`
	UnknownLists    []string          `json:"unknown_lists,omitempty"`

	Managed *bool `json:"managed,omitempty"` // nil without a state
}

// policyKinds holds the values of Kind, in the order of datapolicy.Kinds.
var policyKinds = []string{"access", "mask", "row_filter", "tag_access", "tag_mask"}

// resource has the lists in an access policy, and single names in the others.
type resource struct {
	Databases        []string `json:"databases,omitempty"`
	ExcludeDatabases bool     `json:"exclude_databases,omitempty"`
	Tables           []string `json:"tables,omitempty"`
	ExcludeTables    bool     `json:"exclude_tables,omitempty"`
	Columns          []string `json:"columns,omitempty"`
	ExcludeColumns   bool     `json:"exclude_columns,omitempty"`

	Database string `json:"database,omitempty"`
	Table    string `json:"table,omitempty"`
	Column   string `json:"column,omitempty"`
}

// shownPolicies returns the policies that the user filter lets through: those that apply to the user, or that may.
func (r *Report) shownPolicies() []datapolicy.Policy {
	user := access.NewActor(access.User, r.opts.User)
	return slices.DeleteFunc(slices.Clone(r.inst.DataPolicies), func(p datapolicy.Policy) bool {
		if r.inst.Missing[user] {
			return !slices.Contains(inventory.NamedBy(p), user)
		}
		return user.ID != "" && !p.Concerns(user.ID, r.groups) && len(unknowable(p)) == 0 && len(p.UnknownLists) == 0
	})
}

// unknowable returns what the rules name, and no token can resolve: roles, and placeholders such as {OWNER}.
func unknowable(p datapolicy.Policy) (names []string) {
	for _, rule := range p.AllRules() {
		for _, role := range rule.Roles {
			names = append(names, "the role "+role)
		}
		if slices.Contains(rule.Users, datapolicy.Owner) {
			names = append(names, datapolicy.Owner)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

func (r *Report) dataPolicies() []DataPolicy {
	return convert(r.shownPolicies(), func(p datapolicy.Policy) DataPolicy {
		saved := savePolicy(p)
		if r.opts.State != nil {
			saved.Managed = new(r.opts.State.Manages(p.Kind.Type(), p.ID))
		}
		return saved
	})
}

func savePolicy(p datapolicy.Policy) DataPolicy {
	saved := DataPolicy{
		ID: p.ID, Name: p.Name, Kind: policyKinds[p.Kind], Description: p.Description, Enabled: p.Enabled, Priority: p.Priority, Tags: p.Tags,
		Allow: p.Allow, Deny: p.Deny, AllowExceptions: p.AllowExceptions, DenyExceptions: p.DenyExceptions,
		Rules: p.Rules, UnknownLists: p.UnknownLists,
	}
	if p.Validity != (datapolicy.Validity{}) {
		saved.Validity = &p.Validity
	}
	saved.Resources = convert(p.Resources, func(from datapolicy.Resource) (to resource) {
		save := func(s datapolicy.Selection) (list []string, exclude bool, single string) {
			if p.Kind != datapolicy.AccessPolicy && len(s.Names) == 1 && !s.Exclude {
				return nil, false, s.Names[0]
			}
			return s.Names, s.Exclude, ""
		}
		to.Databases, to.ExcludeDatabases, to.Database = save(from.Databases)
		to.Tables, to.ExcludeTables, to.Table = save(from.Tables)
		to.Columns, to.ExcludeColumns, to.Column = save(from.Columns)
		return to
	})
	return saved
}

// policy undoes savePolicy. Kind must be one of policyKinds.
func (saved DataPolicy) policy() datapolicy.Policy {
	p := datapolicy.Policy{
		ID: saved.ID, Name: saved.Name, Kind: datapolicy.Kind(slices.Index(policyKinds, saved.Kind)), Description: saved.Description,
		Enabled: saved.Enabled, Priority: saved.Priority, Tags: saved.Tags, Rules: saved.Rules, UnknownLists: saved.UnknownLists,
		Allow: saved.Allow, Deny: saved.Deny, AllowExceptions: saved.AllowExceptions, DenyExceptions: saved.DenyExceptions,
	}
	if saved.Validity != nil {
		p.Validity = *saved.Validity
	}
	selection := func(list []string, exclude bool, single string) datapolicy.Selection {
		if single != "" {
			list = []string{single}
		}
		return datapolicy.Selection{Names: list, Exclude: exclude}
	}
	p.Resources = convert(saved.Resources, func(r resource) datapolicy.Resource {
		return datapolicy.Resource{
			Databases: selection(r.Databases, r.ExcludeDatabases, r.Database),
			Tables:    selection(r.Tables, r.ExcludeTables, r.Table),
			Columns:   selection(r.Columns, r.ExcludeColumns, r.Column),
		}
	})
	return p
}

func convert[From, To any](all []From, one func(From) To) (converted []To) {
	for _, item := range all {
		converted = append(converted, one(item))
	}
	return converted
}
