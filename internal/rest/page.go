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
	return err
}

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
