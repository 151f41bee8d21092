package rest

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"

	"terraform-provider-iomete/internal/failure"
)

const maxEntries = 100_000

var errTooLong = failure.Errorf(failure.TooLarge, "the list has over %d entries", maxEntries)

// Entry is an element of a list.
type Entry interface {
	Reply
	Key() string
}

// Entries decodes an array one element at a time, so that a huge one is refused before it fills the memory.
type Entries[T Entry] []T

// UnmarshalJSON implements json.Unmarshaler.
func (e *Entries[T]) UnmarshalJSON(data []byte) error {
	d := json.NewDecoder(bytes.NewReader(data))
	if start, _ := d.Token(); start != json.Delim('[') {
		return errors.New("a list is not an array")
	}
	for *e = (Entries[T]{}); d.More(); {
		var item T
		if len(*e) == maxEntries {
			return errTooLong
		} else if err := d.Decode(&item); err != nil {
			return err
		}
		*e = append(*e, item)
	}
	return nil
}

// Page is a bare array, or an object with "items" and perhaps a total.
type Page[T Entry] struct {
	Items Entries[T]
	total int
}

// UnmarshalJSON implements json.Unmarshaler.
func (p *Page[T]) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte("[")) {
		return p.Items.UnmarshalJSON(data)
	}
	// The total's name is unknown, so the usual ones are all accepted.
	var wrapped struct {
		Items                                        Entries[T]
		Total, TotalCount, TotalItems, TotalElements int
	}
	err := json.Unmarshal(data, &wrapped)
	p.Items, p.total = wrapped.Items, cmp.Or(wrapped.Total, wrapped.TotalCount, wrapped.TotalItems, wrapped.TotalElements)
	if err != nil || p.Items != nil {
		return err
	}
	return p.unwrapOtherField(data)
}

// otherListFields is an Entry whose list may stand under another field than "items".
type otherListFields interface{ ListFields() []string }

func (p *Page[T]) unwrapOtherField(data []byte) error {
	var entry T
	other, ok := any(entry).(otherListFields)
	if !ok {
		return nil
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil {
		return err
	}
	for _, name := range other.ListFields() {
		if list, ok := fields[name]; ok {
			return p.Items.UnmarshalJSON(list)
		}
	}
	return nil
}

// Total is the length that the server states for the whole list, or 0 if it states none.
func (p Page[T]) Total() int { return p.total }

// IsWholeList reports whether a first page is known to hold every entry.
func (p Page[T]) IsWholeList() bool { return len(p.Items) == p.total }

// MissingField implements Reply.
func (p Page[T]) MissingField() string {
	if p.Items == nil {
		return "items"
	}
	for _, item := range p.Items {
		if field := item.MissingField(); field != "" {
			return field
		}
	}
	return ""
}
