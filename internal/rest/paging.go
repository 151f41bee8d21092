package rest

import (
	"context"
	"slices"
	"strconv"

	"terraform-provider-iomete/internal/failure"
)

const (
	// PageSize is how many entries are asked for at once.
	PageSize = 100
	// SmallestCap is the console's page: no server cuts its lists shorter.
	SmallestCap = 20
	// AllPages is no limit on the pages of a list.
	AllPages = 0
)

// GetPage reads one page of a list. The first has the number 0.
func GetPage[T Entry](ctx context.Context, c *Client, r Request, number, size int) (Page[T], error) {
	return Get[Page[T]](ctx, c, r.page(number, size))
}

func (r Request) page(number, size int) Request {
	return r.Where("page", strconv.Itoa(number)).Where("size", strconv.Itoa(size))
}

// List returns all of a list, or an error: never a part. Where the server states no total, it
// reads a long list twice, because a removal between two pages hides another entry.
func List[T Entry](ctx context.Context, c *Client, r Request) ([]T, error) {
	first := newPager[T](c, r)
	if err := first.readToEnd(ctx); err != nil {
		return nil, err
	} else if r.onePass || !first.mayHaveSkipped() {
		return first.entries, nil
	}
	again, err := List[T](ctx, c, r.OnePass(AllPages))
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(again, func(entry T) bool { return !first.seen[entry.Key()] }) {
		return nil, failure.Errorf(failure.IncompleteList, "%s gave more entries on a second reading", r)
	}
	return first.entries, nil
}
