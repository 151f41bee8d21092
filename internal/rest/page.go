package rest

import (
	"cmp"
	"errors"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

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

// UnmarshalJSONFrom implements json.UnmarshalerFrom.
func (e *Entries[T]) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	if start, err := d.ReadToken(); err != nil || start.Kind() != '[' {
		return cmp.Or(err, errors.New("a list is not an array"))
	}
	for *e = (Entries[T]{}); d.PeekKind() != ']'; {
		if len(*e) == maxEntries {
			return errTooLong
		}
		if len(*e) == cap(*e) {
			*e = slices.Grow(*e, len(*e)) // append alone would copy a long list five times over
		}
		*e = append(*e, *new(T))
		if err := json.UnmarshalDecode(d, &(*e)[len(*e)-1]); err != nil {
			return err
		}
	}
	_, err := d.ReadToken()
	return err
}

// Page is a bare array, or an object with "items" and perhaps a total.
type Page[T Entry] struct {
	Items Entries[T]
	total int
}

// otherListFields is an Entry whose list may stand under another field than "items".
type otherListFields interface{ ListFields() []string }

// UnmarshalJSONFrom implements json.UnmarshalerFrom.
func (p *Page[T]) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	if d.PeekKind() == '[' {
		return p.Items.UnmarshalJSONFrom(d)
	}
	// The total's name is unknown, so the usual ones are all accepted.
	var wrapped struct {
		Items                                        Entries[T]
		Total, TotalCount, TotalItems, TotalElements int
		Others                                       map[string]jsontext.Value `json:",embed"`
	}
	err := json.UnmarshalDecode(d, &wrapped)
	p.Items, p.total = wrapped.Items, cmp.Or(wrapped.Total, wrapped.TotalCount, wrapped.TotalItems, wrapped.TotalElements)
	if entry, ok := any(*new(T)).(otherListFields); ok && err == nil && p.Items == nil {
		for _, name := range entry.ListFields() {
			if list, ok := wrapped.Others[name]; ok {
				return Decode(list, &p.Items)
			}
		}
	}
	return err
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
