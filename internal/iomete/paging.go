package iomete

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
)

const (
	pageSize    = 100
	smallestCap = 20 // the console's page: no server cuts its lists shorter
	maxEntries  = 100_000
)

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

func getPage[T entry](ctx context.Context, c *Client, r request, number, size int) (page[T], error) {
	return get[page[T]](ctx, c, r.where("page", strconv.Itoa(number)).where("size", strconv.Itoa(size)))
}

// list returns all of a list, or an error: never a part.
func list[T entry](ctx context.Context, c *Client, r request) ([]T, error) {
	all, sure, err := readPages[T](ctx, c, r)
	if err != nil || sure {
		return all, err
	}
	again, _, err := readPages[T](ctx, c, r)
	if err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for _, item := range all {
		seen[item.key()] = true
	}
	if slices.ContainsFunc(again, func(item T) bool { return !seen[item.key()] }) {
		return nil, Errorf(IncompleteList, "%s gave more entries on a second reading", r)
	}
	return all, nil
}

// readPages reads until a page adds nothing, because the server may cap the size and may state
// no total. Without a total it cannot be sure: a removal between two pages hides another entry.
func readPages[T entry](ctx context.Context, c *Client, r request) (all []T, sure bool, err error) {
	seen, total, whole := map[string]bool{}, 0, false
	for number, more := 0, true; more; number++ {
		p, err := getPage[T](ctx, c, r, number, pageSize)
		if err != nil && number > 0 && !Is(err, TooLarge, Interrupted) {
			// A new error, so that a 404 here cannot pass for the absence of the whole list.
			return nil, false, Errorf(IncompleteList, "page %d failed: %v", number, err)
		} else if err != nil {
			return nil, false, err
		}
		before := len(all)
		for _, item := range p.items {
			if !seen[item.key()] {
				seen[item.key()] = true
				all = append(all, item)
			}
		}
		total = max(total, p.total)
		added := len(all) - before
		switch {
		case max(total, len(all)) > maxEntries:
			return nil, false, Errorf(TooLarge, "%s: %v", r, errTooLong)
		case number == 1 && added == 0 && len(p.items) == before:
			if err := checkPagingIgnored[T](ctx, c, r, before); err != nil {
				return nil, false, err
			}
			whole = true
		case added < len(p.items) && !r.short:
			return nil, false, Errorf(IncompleteList, "%s: page %d repeats entries", r, number)
		}
		more = added > 0 && (!r.short || len(all) >= smallestCap || len(all) < total)
	}
	if len(all) < total {
		return nil, false, Errorf(IncompleteList, "%s gave %d of its %d entries", r, len(all), total)
	}
	return all, whole || total > 0 || len(all) < smallestCap, nil
}

// checkPagingIgnored tells why the second page was the first again. A server that
// ignores the size too has sent everything; one that heeds it may be holding some back.
func checkPagingIgnored[T entry](ctx context.Context, c *Client, r request, length int) error {
	if length < smallestCap {
		return nil
	}
	probe, err := getPage[T](ctx, c, r, 0, 1)
	if err != nil {
		return Errorf(IncompleteList, "page 1 repeats page 0, and then: %v", err)
	} else if len(probe.items) != length {
		return Errorf(IncompleteList, "%s: page 1 repeats page 0", r)
	}
	return nil
}
