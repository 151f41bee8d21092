package mock

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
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

// UnmarshalJSON reads the API's form.
func (p *Policy) UnmarshalJSON(data []byte) (err error) {
	p.Extra, err = decodeFields(data, map[string]any{
		"id": &p.ID, "name": &p.Name, "description": &p.Description, "isEnabled": &p.Enabled, "priority": &p.Priority,
		"validityPeriod": &p.Validity, "resources": &p.Resources,
		"allowPolicyItems": &p.Allow, "denyPolicyItems": &p.Deny, "allowExceptions": &p.AllowExceptions, "denyExceptions": &p.DenyExceptions,
	})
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
	i.Extra, err = decodeFields(data, map[string]any{"users": &i.Users, "groups": &i.Groups, "roles": &i.Roles, "accesses": &i.Accesses})
	return err
}

// jsonObject holds encoded fields. Those that are nil are left out.
type jsonObject map[string]json.RawMessage

func (o jsonObject) encodeWith(extra Extra) json.RawMessage {
	maps.DeleteFunc(o, func(_ string, value json.RawMessage) bool { return value == nil })
	for name, value := range extra {
		o[name] = json.RawMessage(value)
	}
	return encode(o)
}

// absent is how a field with no value is written.
func (e PolicyEcho) absent() json.RawMessage {
	if e == EchoNullForEmpty {
		return json.RawMessage("null")
	}
	return nil
}

func (e PolicyEcho) text(value, byDefault string) json.RawMessage {
	if value == "" && e != EchoWithDefaults {
		return e.absent()
	}
	return encode(cmp.Or(value, byDefault))
}

func echoList[T any](e PolicyEcho, list []T, render func(T) json.RawMessage) json.RawMessage {
	if list == nil && e != EchoWithDefaults || len(list) == 0 && e == EchoNullForEmpty {
		return e.absent()
	}
	entries := convert(list, render)
	if e == EchoReordered {
		slices.Reverse(entries)
	}
	return encode(entries)
}

func (e PolicyEcho) names(list []string) json.RawMessage { return echoList(e, list, encode) }

func (e PolicyEcho) policy(p Policy) json.RawMessage {
	return jsonObject{
		"id": encode(p.ID), "name": encode(p.Name), "isEnabled": encode(p.Enabled),
		"description":      e.text(p.Description, ""),
		"priority":         e.text(p.Priority, defaultPriority),
		"validityPeriod":   e.validity(p.Validity),
		"resources":        echoList(e, p.Resources, e.resource),
		"allowPolicyItems": echoList(e, p.Allow, e.item),
		"denyPolicyItems":  echoList(e, p.Deny, e.item),
		"allowExceptions":  echoList(e, p.AllowExceptions, e.item),
		"denyExceptions":   echoList(e, p.DenyExceptions, e.item),
	}.encodeWith(p.Extra)
}

func (e PolicyEcho) validity(v *Validity) json.RawMessage {
	if v == nil {
		return e.absent()
	}
	return jsonObject{"startTime": e.text(v.Start, ""), "endTime": e.text(v.End, ""), "timeZone": e.text(v.TimeZone, "")}.encodeWith(v.Extra)
}

func (e PolicyEcho) resource(r PolicyResource) json.RawMessage {
	return jsonObject{
		"databases": e.names(r.Databases), "databasesInclusionType": e.text(r.DatabasesInclusion, defaultInclusion),
		"tables": e.names(r.Tables), "tablesInclusionType": e.text(r.TablesInclusion, defaultInclusion),
		"columns": e.names(r.Columns), "columnsInclusionType": e.text(r.ColumnsInclusion, defaultInclusion),
	}.encodeWith(r.Extra)
}

func (e PolicyEcho) item(i PolicyItem) json.RawMessage {
	return jsonObject{
		"users": e.names(i.Users), "groups": e.names(i.Groups), "roles": e.names(i.Roles), "accesses": e.names(i.Accesses),
	}.encodeWith(i.Extra)
}
