package rest

import (
	"context"
	"slices"
	"strconv"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/parallel"
)

const (
	// PageSize is how many entries are asked for at once.
	PageSize = 100
	// SmallestCap is the console's page: no server cuts its lists shorter.
	SmallestCap = 20
)

// GetPage reads one page of a list. The first has the number 0.
func GetPage[T Entry](ctx context.Context, c *Client, r Request, number, size int) (Page[T], error) {
	return Get[Page[T]](ctx, c, r.Where("page", strconv.Itoa(number)).Where("size", strconv.Itoa(size)))
}

// getPages reads the page first, and beside it as many of those up to last as can be under way at once.
func getPages[T Entry](ctx context.Context, c *Client, r Request, first, last int) ([]Page[T], error) {
	numbers := []int{first}
	for n := first + 1; n <= last && len(numbers) < c.config.MaxConcurrent; n++ {
		numbers = append(numbers, n)
	}
	return parallel.Map(ctx, c, numbers, func(ctx context.Context, n int) (Page[T], error) { return GetPage[T](ctx, c, r, n, PageSize) })
}

// List returns all of a list, or an error: never a part.
func List[T Entry](ctx context.Context, c *Client, r Request) ([]T, error) {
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
		seen[item.Key()] = true
	}
	if slices.ContainsFunc(again, func(item T) bool { return !seen[item.Key()] }) {
		return nil, failure.Errorf(failure.IncompleteList, "%s gave more entries on a second reading", r)
	}
	return all, nil
}

// readPages reads until a page adds nothing, because the server may cap the size and may state
// no total. Without a total it cannot be sure: a removal between two pages hides another entry.
func readPages[T Entry](ctx context.Context, c *Client, r Request) (all []T, sure bool, err error) {
	seen, total, whole := map[string]bool{}, 0, false
	var ahead []Page[T]
	for number, more, last := 0, true, 0; more; number++ {
		if len(ahead) == 0 {
			ahead, err = getPages[T](ctx, c, r, number, last)
		}
		if err != nil && number > 0 && !failure.Is(err, failure.TooLarge, failure.Interrupted) {
			// A new error, so that a 404 here cannot pass for the absence of the whole list.
			return nil, false, failure.Errorf(failure.IncompleteList, "a later page failed: %v", err)
		} else if err != nil {
			return nil, false, err
		}
		p, before := ahead[0], len(all)
		if ahead = ahead[1:]; number == 0 && len(p.Items) > 0 && !r.short {
			last = (p.total + len(p.Items) - 1) / len(p.Items) // the empty page that follows them all
		}
		for _, item := range p.Items {
			if !seen[item.Key()] {
				seen[item.Key()] = true
				all = append(all, item)
			}
		}
		total = max(total, p.total)
		added := len(all) - before
		switch {
		case max(total, len(all)) > maxEntries:
			return nil, false, failure.Errorf(failure.TooLarge, "%s: %v", r, errTooLong)
		case number == 1 && added == 0 && len(p.Items) == before:
			if err := checkPagingIgnored[T](ctx, c, r, before); err != nil {
				return nil, false, err
			}
			whole = true
		case added < len(p.Items) && !r.short:
			return nil, false, failure.Errorf(failure.IncompleteList, "%s: page %d repeats entries", r, number)
		}
		more = added > 0 && (!r.short || len(all) >= SmallestCap || len(all) < total)
	}
	if len(all) < total {
		return nil, false, failure.Errorf(failure.IncompleteList, "%s gave %d of its %d entries", r, len(all), total)
	}
	return all, whole || total > 0 || len(all) < SmallestCap, nil
}

// checkPagingIgnored tells why the second page was the first again. A server that
// ignores the size too has sent everything; one that heeds it may be holding some back.
func checkPagingIgnored[T Entry](ctx context.Context, c *Client, r Request, length int) error {
	if length < SmallestCap {
		return nil
	}
	probe, err := GetPage[T](ctx, c, r, 0, 1)
	if err != nil {
		return failure.Errorf(failure.IncompleteList, "page 1 repeats page 0, and then: %v", err)
	} else if len(probe.Items) != length {
		return failure.Errorf(failure.IncompleteList, "%s: page 1 repeats page 0", r)
	}
	return nil
}
