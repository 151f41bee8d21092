package iomete

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/rest"
)

const (
	include = "INCLUDE"
	exclude = "EXCLUDE"
)

// fields is a JSON object as the server sent it, with the fields that this client does not know.
type fields map[string]json.RawMessage

// keeping is a value that remembers the whole object that it was decoded from, and encodes to that object with its own fields on top.
type keeping[T any] struct {
	known T
	all   fields
}

func (k *keeping[T]) UnmarshalJSON(data []byte) error {
	return cmp.Or(json.Unmarshal(data, &k.known), json.Unmarshal(data, &k.all))
}

func (k keeping[T]) MarshalJSON() ([]byte, error) {
	merged := fields{}
	maps.Copy(merged, k.all)
	if err := json.Unmarshal(rest.Encode(k.known), &merged); err != nil {
		return nil, err
	}
	return json.Marshal(merged)
}

// unknownFields names the fields that T lacks and that hold more than an empty value.
func (k keeping[T]) unknownFields() (names []string) {
	var known fields
	_ = json.Unmarshal(rest.Encode(k.known), &known) // T is a struct
	for _, name := range slices.Sorted(maps.Keys(k.all)) {
		isEmpty := slices.Contains([]string{"null", "false", `""`, "[]", "{}"}, string(k.all[name]))
		if known[name] == nil && !isEmpty {
			names = append(names, name)
		}
	}
	return names
}

type dataPolicyJSON struct{ keeping[dataPolicyFields] }

type dataPolicyFields struct {
	ID               json.Number             `json:"id,omitempty"`
	Name             string                  `json:"name"`
	Description      string                  `json:"description"`
	IsEnabled        *bool                   `json:"isEnabled"`
	Priority         string                  `json:"priority"`
	ValidityPeriod   *keeping[validityJSON]  `json:"validityPeriod"`
	Resources        []keeping[resourceJSON] `json:"resources"`
	AllowPolicyItems []keeping[ruleJSON]     `json:"allowPolicyItems"`
	DenyPolicyItems  []keeping[ruleJSON]     `json:"denyPolicyItems"`
	AllowExceptions  []keeping[ruleJSON]     `json:"allowExceptions"`
	DenyExceptions   []keeping[ruleJSON]     `json:"denyExceptions"`
}

type validityJSON struct {
	StartTime *string `json:"startTime"`
	EndTime   *string `json:"endTime"`
	TimeZone  string  `json:"timeZone"`
}

type resourceJSON struct {
	Databases              []string `json:"databases"`
	DatabasesInclusionType string   `json:"databasesInclusionType"`
	Tables                 []string `json:"tables"`
	TablesInclusionType    string   `json:"tablesInclusionType"`
	Columns                []string `json:"columns"`
	ColumnsInclusionType   string   `json:"columnsInclusionType"`
}

type ruleJSON struct {
	Users    []string `json:"users"`
	Groups   []string `json:"groups"`
	Roles    []string `json:"roles"`
	Accesses []string `json:"accesses"`
}

func (p dataPolicyJSON) Key() string { return p.known.ID.String() }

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
func (p dataPolicyJSON) isWhole() bool { return p.known.Resources != nil }

func (p dataPolicyJSON) policy() datapolicy.Policy {
	f := p.known
	policy := datapolicy.Policy{
		ID: p.Key(), Name: f.Name, Description: f.Description, Priority: f.Priority,
		Enabled:         f.IsEnabled == nil || *f.IsEnabled,
		Resources:       decodeEntries(f.Resources, resourceJSON.resource),
		Allow:           decodeEntries(f.AllowPolicyItems, ruleJSON.rule),
		Deny:            decodeEntries(f.DenyPolicyItems, ruleJSON.rule),
		AllowExceptions: decodeEntries(f.AllowExceptions, ruleJSON.rule),
		DenyExceptions:  decodeEntries(f.DenyExceptions, ruleJSON.rule),
	}
	if v := f.ValidityPeriod; v != nil && decodeTime(v.known.StartTime)+decodeTime(v.known.EndTime) != "" {
		policy.Validity = datapolicy.Validity{Start: decodeTime(v.known.StartTime), End: decodeTime(v.known.EndTime), TimeZone: v.known.TimeZone}
	}
	return policy.Normalized()
}

func decodeEntries[T, J any](entries []keeping[J], decode func(J) T) []T {
	var all []T
	for _, entry := range entries {
		all = append(all, decode(entry.known))
	}
	return all
}

func (r resourceJSON) resource() datapolicy.Resource {
	return datapolicy.Resource{
		Databases: datapolicy.Selection{Names: r.Databases, Exclude: r.DatabasesInclusionType == exclude},
		Tables:    datapolicy.Selection{Names: r.Tables, Exclude: r.TablesInclusionType == exclude},
		Columns:   datapolicy.Selection{Names: r.Columns, Exclude: r.ColumnsInclusionType == exclude},
	}
}

func encodeResource(r datapolicy.Resource) resourceJSON {
	inclusion := func(s datapolicy.Selection) string {
		if s.Exclude {
			return exclude
		}
		return include
	}
	return resourceJSON{
		Databases: array(r.Databases.Names), DatabasesInclusionType: inclusion(r.Databases),
		Tables: array(r.Tables.Names), TablesInclusionType: inclusion(r.Tables),
		Columns: array(r.Columns.Names), ColumnsInclusionType: inclusion(r.Columns),
	}
}

func (r ruleJSON) rule() datapolicy.Rule {
	return datapolicy.Rule{Users: r.Users, Groups: r.Groups, Roles: r.Roles, Accesses: r.Accesses}
}

func encodeRule(r datapolicy.Rule) ruleJSON {
	return ruleJSON{Users: array(r.Users), Groups: array(r.Groups), Roles: array(r.Roles), Accesses: array(r.Accesses)}
}

// array makes an empty list encode as [] and not as null.
func array(names []string) []string { return append([]string{}, names...) }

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
