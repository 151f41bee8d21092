package iomete

import (
	"slices"
	"strings"

	json "github.com/go-json-experiment/json/v1"
	"golang.org/x/text/unicode/norm"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/rest"
)

const (
	include = "INCLUDE"
	exclude = "EXCLUDE"
)

// dataPolicyJSON is a policy of any kind. The fields that its kind lacks stay zero, and are not sent.
type dataPolicyJSON struct {
	ID             json.Number   `json:"id,omitempty"`
	Name           string        `json:"name"`
	Description    string        `json:"description"`
	IsEnabled      *bool         `json:"isEnabled"`
	Priority       string        `json:"priority"`
	ValidityPeriod *validityJSON `json:"validityPeriod"`

	Resources []resourceJSON `json:"resources,omitzero"`
	Tags      []string       `json:"tags,omitzero"`

	AllowPolicyItems     []ruleJSON `json:"allowPolicyItems,omitzero"`
	DenyPolicyItems      []ruleJSON `json:"denyPolicyItems,omitzero"`
	AllowExceptions      []ruleJSON `json:"allowExceptions,omitzero"`
	DenyExceptions       []ruleJSON `json:"denyExceptions,omitzero"`
	AllowPolicyItemViews []ruleJSON `json:"allowPolicyItemViews,omitzero"`
	DataMaskPolicyItems  []ruleJSON `json:"dataMaskPolicyItems,omitzero"`
	RowFilterPolicyItems []ruleJSON `json:"rowFilterPolicyItems,omitzero"`

	Unknown unknownFields `json:",embed"`
}

type validityJSON struct {
	StartTime *string `json:"startTime"`
	EndTime   *string `json:"endTime"`
	TimeZone  string  `json:"timeZone"`

	Unknown unknownFields `json:",embed"`
}

type resourceJSON struct {
	Databases              []string `json:"databases,omitzero"`
	DatabasesInclusionType string   `json:"databasesInclusionType,omitzero"`
	Tables                 []string `json:"tables,omitzero"`
	TablesInclusionType    string   `json:"tablesInclusionType,omitzero"`
	Columns                []string `json:"columns,omitzero"`
	ColumnsInclusionType   string   `json:"columnsInclusionType,omitzero"`

	// A mask has these instead, and a row filter the first two.
	Database string `json:"database,omitzero"`
	Table    string `json:"table,omitzero"`
	Column   string `json:"column,omitzero"`

	Unknown unknownFields `json:",embed"`
}

type ruleJSON struct {
	Users  []string `json:"users"`
	Groups []string `json:"groups"`
	Roles  []string `json:"roles"`

	Accesses           []string `json:"accesses,omitzero"`
	DataMaskType       string   `json:"dataMaskType,omitzero"`
	DataMaskCustomExpr string   `json:"dataMaskCustomExpr,omitzero"`
	FilterExpr         string   `json:"filterExpr,omitzero"`

	Unknown unknownFields `json:",embed"`
}

// ruleLists returns the lists of rules that a kind has, by the names that datapolicy gives them.
func (p *dataPolicyJSON) ruleLists(kind datapolicy.Kind) map[string]*[]ruleJSON {
	switch kind {
	case datapolicy.MaskPolicy, datapolicy.TagMaskPolicy:
		return map[string]*[]ruleJSON{"rules": &p.DataMaskPolicyItems}
	case datapolicy.RowFilterPolicy:
		return map[string]*[]ruleJSON{"rules": &p.RowFilterPolicyItems}
	}
	lists := map[string]*[]ruleJSON{
		"allow": &p.AllowPolicyItems, "deny": &p.DenyPolicyItems, "allow_exceptions": &p.AllowExceptions, "deny_exceptions": &p.DenyExceptions,
	}
	if kind == datapolicy.TagAccessPolicy && len(p.AllowPolicyItemViews) > 0 {
		lists["allow"] = &p.AllowPolicyItemViews
	}
	return lists
}

func (p dataPolicyJSON) Key() string { return p.ID.String() }

// name is in the form of Unicode that Terraform gives every text.
func (p dataPolicyJSON) name() string { return norm.NFC.String(p.Name) }

func (p dataPolicyJSON) MissingField() string {
	for _, r := range p.Resources {
		for _, inclusion := range []string{r.DatabasesInclusionType, r.TablesInclusionType, r.ColumnsInclusionType} {
			if !slices.Contains([]string{"", include, exclude}, inclusion) {
				return "resources[].*InclusionType"
			}
		}
	}
	return rest.FirstEmpty("id", p.Key(), "name", p.Name)
}

// isWhole tells a policy from a summary of one, which a list may hold instead.
func (p dataPolicyJSON) isWhole() bool { return p.Resources != nil || p.Tags != nil }

func (p dataPolicyJSON) policy(kind datapolicy.Kind) datapolicy.Policy {
	policy := datapolicy.Policy{
		Kind: kind, ID: p.Key(), Name: p.Name, Description: p.Description, Priority: p.Priority,
		Enabled: p.IsEnabled == nil || *p.IsEnabled, Tags: p.Tags, UnknownLists: p.Unknown.lists(),
	}
	if v := p.ValidityPeriod; v != nil && decodeTime(v.StartTime)+decodeTime(v.EndTime) != "" {
		policy.Validity = datapolicy.Validity{Start: decodeTime(v.StartTime), End: decodeTime(v.EndTime), TimeZone: v.TimeZone}
	}
	policy.Resources = decodeResources(kind, p.Resources)
	lists := p.ruleLists(kind)
	for _, list := range policy.RuleLists() {
		*list.Rules = decodeRules(kind, *lists[list.Argument])
	}
	return policy.Normalized()
}

func decodeResources(kind datapolicy.Kind, entries []resourceJSON) (all []datapolicy.Resource) {
	for _, r := range entries {
		if kind != datapolicy.AccessPolicy {
			all = append(all, datapolicy.Target(kind, r.Database, r.Table, r.Column))
			continue
		}
		all = append(all, datapolicy.Resource{
			Databases: datapolicy.Selection{Names: r.Databases, Exclude: r.DatabasesInclusionType == exclude},
			Tables:    datapolicy.Selection{Names: r.Tables, Exclude: r.TablesInclusionType == exclude},
			Columns:   datapolicy.Selection{Names: r.Columns, Exclude: r.ColumnsInclusionType == exclude},
		})
	}
	return all
}

func decodeRules(kind datapolicy.Kind, entries []ruleJSON) (all []datapolicy.Rule) {
	for _, r := range entries {
		rule := datapolicy.Rule{Users: r.Users, Groups: r.Groups, Roles: r.Roles, UnknownFields: r.Unknown.names()}
		switch kind {
		case datapolicy.MaskPolicy, datapolicy.TagMaskPolicy:
			if rule.Mask = r.DataMaskType; rule.Mask == datapolicy.CustomMask { // another mask may hold an expression that is not in use
				rule.Expression = r.DataMaskCustomExpr
			}
		case datapolicy.RowFilterPolicy:
			rule.Filter = r.FilterExpr
		default:
			rule.Accesses = r.Accesses
		}
		all = append(all, rule)
	}
	return all
}

// IOMETE writes a date with slashes.
func encodeTime(value string) *string {
	if value == "" {
		return nil
	}
	return new(strings.Replace(value, "-", "/", 2))
}

func decodeTime(value *string) string {
	if value == nil {
		return ""
	}
	return strings.Replace(*value, "/", "-", 2)
}
