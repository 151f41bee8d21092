package iomete

import (
	"context"
	"slices"
	"strconv"
)

const (
	pageSize    = 100
	smallestCap = 20 // the console's page: no server cuts its lists shorter
)

func getPage[T entry](ctx context.Context, c *Client, r request, number, size int) (page[T], error) {
	return get[page[T]](ctx, c, r.where("page", strconv.Itoa(number)).where("size", strconv.Itoa(size)))
}

// getPages reads the page first, and beside it as many of those up to last as can be under way at once.
func getPages[T entry](ctx context.Context, c *Client, r request, first, last int) ([]page[T], error) {
	numbers := []int{first}
	for n := first + 1; n <= last && len(numbers) < c.config.MaxConcurrent; n++ {
		numbers = append(numbers, n)
	}
	return Map(ctx, c, numbers, func(ctx context.Context, n int) (page[T], error) { return getPage[T](ctx, c, r, n, pageSize) })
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
	var ahead []page[T]
	for number, more, last := 0, true, 0; more; number++ {
		if len(ahead) == 0 {
			ahead, err = getPages[T](ctx, c, r, number, last)
		}
		if err != nil && number > 0 && !Is(err, TooLarge, Interrupted) {
			// A new error, so that a 404 here cannot pass for the absence of the whole list.
			return nil, false, Errorf(IncompleteList, "a later page failed: %v", err)
		} else if err != nil {
			return nil, false, err
		}
		p, before := ahead[0], len(all)
		if ahead = ahead[1:]; number == 0 && len(p.items) > 0 && !r.short {
			last = (p.total + len(p.items) - 1) / len(p.items) // the empty page that follows them all
		}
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
