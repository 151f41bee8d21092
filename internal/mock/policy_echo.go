package mock

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
)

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
	o := jsonObject{
		"id": encode(p.ID), "name": encode(p.Name), "isEnabled": encode(p.Enabled),
		"description":    e.text(p.Description, ""),
		"priority":       e.text(p.Priority, defaultPriority),
		"validityPeriod": e.validity(p.Validity),
	}
	switch p.Kind {
	case AccessPolicy:
		o["resources"] = echoList(e, p.Resources, e.resource)
	case MaskPolicy:
		o["resources"] = echoList(e, p.Targets, e.target)
	case FilterPolicy:
		o["resources"] = echoList(e, p.Targets, e.table)
	default:
		o["tags"] = e.names(p.Tags)
	}
	for name, rules := range p.ruleLists() {
		order := e
		if e == EchoReordered && rules == &p.Rules { // their order counts, so no server changes it
			order = EchoAsSent
		}
		o[name] = echoList(order, *rules, func(i PolicyItem) json.RawMessage { return e.item(p.Kind, i) })
	}
	return o.encodeWith(p.Extra)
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

func (e PolicyEcho) table(t PolicyTarget) json.RawMessage {
	return jsonObject{"database": e.text(t.Database, ""), "table": e.text(t.Table, "")}.encodeWith(t.Extra)
}

func (e PolicyEcho) target(t PolicyTarget) json.RawMessage {
	return jsonObject{"database": e.text(t.Database, ""), "table": e.text(t.Table, ""), "column": e.text(t.Column, "")}.encodeWith(t.Extra)
}

func (e PolicyEcho) item(kind PolicyKind, i PolicyItem) json.RawMessage {
	o := jsonObject{"users": e.names(i.Users), "groups": e.names(i.Groups), "roles": e.names(i.Roles)}
	switch kind {
	case MaskPolicy, TagMaskPolicy:
		o["dataMaskType"], o["dataMaskCustomExpr"] = e.text(i.Mask, ""), e.text(i.Expression, "")
	case FilterPolicy:
		o["filterExpr"] = e.text(i.Filter, "")
	default:
		o["accesses"] = e.names(i.Accesses)
	}
	return o.encodeWith(i.Extra)
}
