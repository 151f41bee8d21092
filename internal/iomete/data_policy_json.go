package iomete

import (
	"encoding/json"
	"slices"
	"strings"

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
	withUnknownFields[dataPolicyFields]
}

type dataPolicyFields struct {
	ID             json.Number                      `json:"id,omitempty"`
	Name           string                           `json:"name"`
	Description    string                           `json:"description"`
	IsEnabled      *bool                            `json:"isEnabled"`
	Priority       string                           `json:"priority"`
	ValidityPeriod *withUnknownFields[validityJSON] `json:"validityPeriod"`

	Resources []withUnknownFields[resourceJSON] `json:"resources,omitzero"`
	Tags      []string                          `json:"tags,omitzero"`

	AllowPolicyItems     rulesJSON `json:"allowPolicyItems,omitzero"`
	DenyPolicyItems      rulesJSON `json:"denyPolicyItems,omitzero"`
	AllowExceptions      rulesJSON `json:"allowExceptions,omitzero"`
	DenyExceptions       rulesJSON `json:"denyExceptions,omitzero"`
	AllowPolicyItemViews rulesJSON `json:"allowPolicyItemViews,omitzero"`
	DataMaskPolicyItems  rulesJSON `json:"dataMaskPolicyItems,omitzero"`
	RowFilterPolicyItems rulesJSON `json:"rowFilterPolicyItems,omitzero"`
}

type validityJSON struct {
	StartTime *string `json:"startTime"`
	EndTime   *string `json:"endTime"`
	TimeZone  string  `json:"timeZone"`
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
}

type rulesJSON = []withUnknownFields[ruleJSON]

type ruleJSON struct {
	Users  []string `json:"users"`
	Groups []string `json:"groups"`
	Roles  []string `json:"roles"`

	Accesses           []string `json:"accesses,omitzero"`
	DataMaskType       string   `json:"dataMaskType,omitzero"`
	DataMaskCustomExpr string   `json:"dataMaskCustomExpr,omitzero"`
	FilterExpr         string   `json:"filterExpr,omitzero"`
}

// ruleLists returns the lists of rules that a kind has, by the names that datapolicy gives them.
func (f *dataPolicyFields) ruleLists(kind datapolicy.Kind) map[string]*rulesJSON {
	switch kind {
	case datapolicy.MaskPolicy, datapolicy.TagMaskPolicy:
		return map[string]*rulesJSON{"rules": &f.DataMaskPolicyItems}
	case datapolicy.RowFilterPolicy:
		return map[string]*rulesJSON{"rules": &f.RowFilterPolicyItems}
	}
	lists := map[string]*rulesJSON{
		"allow": &f.AllowPolicyItems, "deny": &f.DenyPolicyItems, "allow_exceptions": &f.AllowExceptions, "deny_exceptions": &f.DenyExceptions,
	}
	if kind == datapolicy.TagAccessPolicy && len(f.AllowPolicyItemViews) > 0 {
		lists["allow"] = &f.AllowPolicyItemViews
	}
	return lists
}

func (p dataPolicyJSON) Key() string { return p.known.ID.String() }

// name is in the form of Unicode that Terraform gives every text.
func (p dataPolicyJSON) name() string { return norm.NFC.String(p.known.Name) }

func (p dataPolicyJSON) MissingField() string {
	for _, r := range p.known.Resources {
		for _, inclusion := range []string{r.known.DatabasesInclusionType, r.known.TablesInclusionType, r.known.ColumnsInclusionType} {
			if !slices.Contains([]string{"", include, exclude}, inclusion) {
				return "resources[].*InclusionType"
			}
		}
	}
	return rest.FirstEmpty("id", p.Key(), "name", p.known.Name)
}

// isWhole tells a policy from a summary of one, which a list may hold instead.
func (p dataPolicyJSON) isWhole() bool { return p.known.Resources != nil || p.known.Tags != nil }

func (p dataPolicyJSON) policy(kind datapolicy.Kind) datapolicy.Policy {
	f := p.known
	policy := datapolicy.Policy{
		Kind: kind, ID: p.Key(), Name: f.Name, Description: f.Description, Priority: f.Priority,
		Enabled: f.IsEnabled == nil || *f.IsEnabled, Tags: f.Tags, UnknownLists: p.unknownLists(),
	}
	if v := f.ValidityPeriod; v != nil && decodeTime(v.known.StartTime)+decodeTime(v.known.EndTime) != "" {
		policy.Validity = datapolicy.Validity{Start: decodeTime(v.known.StartTime), End: decodeTime(v.known.EndTime), TimeZone: v.known.TimeZone}
	}
	policy.Resources = decodeResources(kind, f.Resources)
	lists := f.ruleLists(kind)
	for _, list := range policy.RuleLists() {
		*list.Rules = decodeRules(kind, *lists[list.Argument])
	}
	return policy.Normalized()
}

func decodeResources(kind datapolicy.Kind, entries []withUnknownFields[resourceJSON]) (all []datapolicy.Resource) {
	for _, entry := range entries {
		r := entry.known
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

func decodeRules(kind datapolicy.Kind, entries rulesJSON) (all []datapolicy.Rule) {
	for _, entry := range entries {
		r := entry.known
		rule := datapolicy.Rule{Users: r.Users, Groups: r.Groups, Roles: r.Roles, UnknownFields: entry.unknownFields()}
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
