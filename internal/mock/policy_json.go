package mock

import (
	"encoding/json"
	"fmt"
)

// decodeFields fills the pointers in targets from a JSON object, and returns its other fields.
// Names must match exactly, as in IOMETE. Struct tags would forgive the wrong case.
func decodeFields(data []byte, targets map[string]any) (Extra, error) {
	var all map[string]json.RawMessage
	if err := json.Unmarshal(data, &all); err != nil {
		return nil, err
	}
	var extra Extra
	for name, value := range all {
		if target, known := targets[name]; known {
			if err := json.Unmarshal(value, target); err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			continue
		}
		if extra == nil {
			extra = Extra{}
		}
		extra[name] = string(value)
	}
	return extra, nil
}

// ruleLists returns the lists of rules that the policy's kind has, by their names in the API.
func (p *Policy) ruleLists() map[string]*[]PolicyItem {
	switch p.Kind {
	case MaskPolicy, TagMaskPolicy:
		return map[string]*[]PolicyItem{"dataMaskPolicyItems": &p.Rules}
	case FilterPolicy:
		return map[string]*[]PolicyItem{"rowFilterPolicyItems": &p.Rules}
	case TagAccessPolicy:
		return map[string]*[]PolicyItem{"allowPolicyItemViews": &p.Allow}
	default:
		return map[string]*[]PolicyItem{
			"allowPolicyItems": &p.Allow, "denyPolicyItems": &p.Deny, "allowExceptions": &p.AllowExceptions, "denyExceptions": &p.DenyExceptions,
		}
	}
}

// UnmarshalJSON reads the API's form for the kind that p has already.
func (p *Policy) UnmarshalJSON(data []byte) (err error) {
	p.Enabled = true
	targets := map[string]any{
		"id": &p.ID, "name": &p.Name, "description": &p.Description, "isEnabled": &p.Enabled, "priority": &p.Priority,
		"validityPeriod": &p.Validity,
	}
	switch p.Kind {
	case AccessPolicy:
		targets["resources"] = &p.Resources
	case MaskPolicy, FilterPolicy:
		targets["resources"] = &p.Targets
	default:
		targets["tags"] = &p.Tags
	}
	for name, rules := range p.ruleLists() {
		targets[name] = rules
	}
	p.Extra, err = decodeFields(data, targets)
	return err
}

// UnmarshalJSON reads the API's form.
func (t *PolicyTarget) UnmarshalJSON(data []byte) (err error) {
	t.Extra, err = decodeFields(data, map[string]any{"database": &t.Database, "table": &t.Table, "column": &t.Column})
	return err
}

// UnmarshalJSON reads the API's form.
func (v *Validity) UnmarshalJSON(data []byte) (err error) {
	v.Extra, err = decodeFields(data, map[string]any{"startTime": &v.Start, "endTime": &v.End, "timeZone": &v.TimeZone})
	return err
}

// UnmarshalJSON reads the API's form.
func (r *PolicyResource) UnmarshalJSON(data []byte) (err error) {
	r.Extra, err = decodeFields(data, map[string]any{
		"databases": &r.Databases, "databasesInclusionType": &r.DatabasesInclusion,
		"tables": &r.Tables, "tablesInclusionType": &r.TablesInclusion,
		"columns": &r.Columns, "columnsInclusionType": &r.ColumnsInclusion,
	})
	return err
}

// UnmarshalJSON reads the API's form.
func (i *PolicyItem) UnmarshalJSON(data []byte) (err error) {
	i.Extra, err = decodeFields(data, map[string]any{
		"users": &i.Users, "groups": &i.Groups, "roles": &i.Roles, "accesses": &i.Accesses,
		"dataMaskType": &i.Mask, "dataMaskCustomExpr": &i.Expression, "filterExpr": &i.Filter,
	})
	return err
}
