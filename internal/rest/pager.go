package rest

import (
	"bytes"
	"context"
	"net/http"
	"slices"
	"sync"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/parallel"
)

// pager is one reading of a list, from its first page to its last. The server
// may cap the size of a page, state no total, or ignore the paging parameters.
type pager[T Entry] struct {
	client  *Client
	request Request

	entries     []T
	seen        map[string]bool // the keys of entries
	total       int             // the largest that a page has stated, or 0
	firstLength int             // of page 0, which shows the server's cap
	cameWhole   bool            // the server ignores paging
	fetched     []Page[T]       // the next pages, read ahead
	firstBody   []byte
	firstPage   Page[T]
	secondBody  func() ([]byte, error) // waits for page 1, if that was asked for early
	early       sync.WaitGroup
}

// slowToDecode is the size in bytes from which decoding a page takes about as long as a request to a near server.
const slowToDecode = 100_000

func newPager[T Entry](c *Client, r Request) *pager[T] {
	return &pager[T]{client: c, request: r, seen: map[string]bool{}}
}

func (p *pager[T]) readToEnd(ctx context.Context) error {
	defer p.early.Wait()
	for number, done := 0, false; !done; number++ {
		if maxPages := p.request.maxPages; maxPages != AllPages && max(number+1, p.statedPages()) > maxPages {
			return failure.Errorf(failure.TooLarge, "%s has over %d pages", p.request, maxPages)
		}
		page, err := p.fetch(ctx, number)
		if err != nil {
			return p.explain(ctx, number, err)
		}
		if done, err = p.add(ctx, number, page); err != nil {
			return err
		}
	}
	if len(p.entries) < p.total {
		return failure.Errorf(failure.IncompleteList, "%s gave %d of its %d entries", p.request, len(p.entries), p.total)
	}
	return nil
}

// statedPages is how many pages the total calls for, or 0 if that is unknown.
func (p *pager[T]) statedPages() int {
	if p.firstLength == 0 {
		return 0
	}
	return (p.total + p.firstLength - 1) / p.firstLength
}

// mayHaveSkipped reports whether a removal between two pages could have gone unnoticed.
func (p *pager[T]) mayHaveSkipped() bool {
	return !p.cameWhole && p.total == 0 && len(p.entries) >= SmallestCap
}

// fetch returns a page. Beside it, it reads some of those known to follow: enough to keep
// every slot busy, but not all, since a page may show that the stated total is wrong.
func (p *pager[T]) fetch(ctx context.Context, number int) (Page[T], error) {
	if len(p.fetched) == 0 {
		numbers := []int{number}
		for n := number + 1; n < p.statedPages() && len(numbers) < 4*p.client.Concurrency(); n++ {
			numbers = append(numbers, n)
		}
		pages, err := parallel.Map(ctx, p.client, numbers, func(ctx context.Context, n int) (Page[T], error) {
			return p.get(ctx, n)
		})
		if err != nil {
			return Page[T]{}, err
		}
		p.fetched = pages
	}
	page := p.fetched[0]
	p.fetched = p.fetched[1:]
	return page, nil
}

// get reads a page. A server that ignores paging sends its whole list again, which is not decoded twice.
func (p *pager[T]) get(ctx context.Context, number int) (Page[T], error) {
	request := p.request.page(number, PageSize)
	send := func() ([]byte, error) { return p.client.Do(ctx, request) }
	if number == 1 && p.secondBody != nil {
		send = p.secondBody
	}
	body, err := send()
	switch {
	case err != nil:
		return Page[T]{}, err
	case number == 1 && bytes.Equal(body, p.firstBody):
		return p.firstPage, nil
	case number > 0:
		return decode[Page[T]](p.client, request, body)
	case len(body) >= slowToDecode && body[0] == '[':
		// A bare array states no total, so page 1 is needed too, and can be on its way meanwhile.
		p.secondBody = sync.OnceValues(func() ([]byte, error) { return p.client.Do(ctx, p.request.page(1, PageSize)) })
		p.early.Go(func() { _, _ = p.secondBody() })
	}
	p.firstBody = body
	p.firstPage, err = decode[Page[T]](p.client, request, body)
	return p.firstPage, err
}

// add takes in a page, and reports whether it was the last.
func (p *pager[T]) add(ctx context.Context, number int, page Page[T]) (done bool, err error) {
	added := 0
	p.entries = slices.Grow(p.entries, len(page.Items))
	for _, entry := range page.Items {
		if !p.seen[entry.Key()] {
			p.seen[entry.Key()] = true
			p.entries = append(p.entries, entry)
			added++
		}
	}
	if number == 0 {
		p.firstLength = len(page.Items)
	}
	p.total = max(p.total, page.total)

	repeatsFirstPage := number == 1 && added == 0 && len(page.Items) == len(p.entries)
	switch {
	case max(p.total, len(p.entries)) > maxEntries:
		return false, failure.Errorf(failure.TooLarge, "%s: %v", p.request, errTooLong)
	case repeatsFirstPage:
		p.cameWhole = true
		return true, p.checkPagingIgnored(ctx)
	case added < len(page.Items) && !p.request.short:
		return false, failure.Errorf(failure.IncompleteList, "%s: page %d repeats entries", p.request, number)
	}
	return added == 0 || len(p.entries) == p.total || p.endsShortList(), nil
}

func (p *pager[T]) endsShortList() bool {
	return p.request.short && len(p.entries) < SmallestCap && len(p.entries) >= p.total
}

// explain returns what the failure of a page means for the list: nil if the page lies past its end.
func (p *pager[T]) explain(ctx context.Context, number int, err error) error {
	switch {
	case number == 0, failure.Is(err, failure.TooLarge, failure.Interrupted):
		return err
	case HasStatus(err, http.StatusBadRequest) && p.total == 0 && p.endsHere(ctx):
		return nil
	}
	// A new error, so that a 404 here cannot pass for the absence of the whole list.
	return failure.Errorf(failure.IncompleteList, "a later page failed: %v", err)
}

// endsHere tells the 400 that some servers give past the end of a list from any other. Unless the last
// page was short, it asks for pages of one entry: the last entry must be there, and the next refused.
func (p *pager[T]) endsHere(ctx context.Context) bool {
	count := len(p.entries)
	if count%p.firstLength != 0 {
		return true
	}
	last, err := GetPage[T](ctx, p.client, p.request, count-1, 1)
	if err != nil || len(last.Items) != 1 || last.Items[0].Key() != p.entries[count-1].Key() {
		return false
	}
	_, err = GetPage[T](ctx, p.client, p.request, count, 1)
	return HasStatus(err, http.StatusBadRequest)
}

// checkPagingIgnored tells why the second page was the first again. A server that
// ignores the size too has sent everything; one that heeds it may be holding some back.
func (p *pager[T]) checkPagingIgnored(ctx context.Context) error {
	if len(p.entries) < SmallestCap || len(p.entries) > PageSize {
		return nil
	}
	probe, err := GetPage[T](ctx, p.client, p.request, 0, 1)
	if err != nil {
		return failure.Errorf(failure.IncompleteList, "page 1 repeats page 0, and then: %v", err)
	} else if len(probe.Items) != len(p.entries) {
		return failure.Errorf(failure.IncompleteList, "%s: page 1 repeats page 0", p.request)
	}
	return nil
}
