package iomete

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
)

const maxEntries = 100_000

var errTooLong = Errorf(TooLarge, "the list has over %d entries", maxEntries)

// entry is an element of a list.
type entry interface {
	shaped
	key() string
}

// entries decodes an array one element at a time, so that a huge one is refused before it fills the memory.
type entries[T entry] []T

func (e *entries[T]) UnmarshalJSON(data []byte) error {
	d := json.NewDecoder(bytes.NewReader(data))
	if start, _ := d.Token(); start != json.Delim('[') {
		return errors.New("a list is not an array")
	}
	for *e = (entries[T]{}); d.More(); {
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

// page is a bare array, or an object with "items" and perhaps a total.
type page[T entry] struct {
	items entries[T]
	total int
}

func (p *page[T]) UnmarshalJSON(data []byte) error {
	if bytes.HasPrefix(data, []byte("[")) {
		return p.items.UnmarshalJSON(data)
	}
	// The total's name is unknown, so the usual ones are all accepted.
	var wrapped struct {
		Items                                        entries[T]
		Total, TotalCount, TotalItems, TotalElements int
	}
	err := json.Unmarshal(data, &wrapped)
	p.items, p.total = wrapped.Items, cmp.Or(wrapped.Total, wrapped.TotalCount, wrapped.TotalItems, wrapped.TotalElements)
	return err
}

func (p page[T]) lacks() string {
	if p.items == nil {
		return "items"
	}
	for _, item := range p.items {
		if field := item.lacks(); field != "" {
			return field
		}
	}
	return ""
}
