package mock

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
)

func decode[T any](c *call) (T, error) {
	var body T
	d := json.NewDecoder(c.Body)
	d.DisallowUnknownFields()
	err := d.Decode(&body)
	return body, err
}

type reply struct {
	status int
	body   []byte
}

var (
	noContent = reply{status: http.StatusNoContent}
	emptyOK   = reply{status: http.StatusOK}
	// bareNotFound is how the backend's framework answers a query value that it cannot convert.
	bareNotFound = reply{status: http.StatusNotFound}
	forbidden    = refuse(http.StatusForbidden, "Access denied")
)

func (r reply) write(w http.ResponseWriter) {
	if r.body != nil {
		w.Header().Set("Content-Type", "application/json")
	}
	w.WriteHeader(r.status)
	_, _ = w.Write(r.body)
}

func encode[T any](value T) json.RawMessage {
	encoded, err := json.Marshal(value)
	if err != nil {
		panic(err) // every value is plain data of this package
	}
	return encoded
}

func respond[T any](status int, body T) reply { return reply{status: status, body: encode(body)} }

func ok[T any](body T) reply { return respond(http.StatusOK, body) }

func refuse(status int, message string) reply {
	codes := map[int]string{http.StatusBadRequest: "BAD_INPUT", http.StatusNotFound: "NOT_FOUND"}
	return respond(status, struct {
		Message string `json:"errorMessage"`
		Code    string `json:"errorCode"`
		Status  int    `json:"status"`
	}{Message: message, Code: codes[status], Status: status})
}

func badInput(format string, args ...any) reply {
	return refuse(http.StatusBadRequest, fmt.Sprintf(format, args...))
}

func notFound(kind string) reply { return refuse(http.StatusNotFound, kind+" not found") }

type item[T any] struct {
	Item T `json:"item"`
}

type items[T any] struct {
	Items []T  `json:"items"`
	Total *int `json:"total,omitempty"`
}

// paged answers with the page of all that was asked for. Only that page is rendered.
func paged[K, T any](opts Options, c *call, all []K, render func(K) T) reply {
	if opts.Paging == PagingIgnored {
		return ok(items[T]{Items: convert(all, render)})
	}
	page, pageErr := strconv.ParseInt(cmp.Or(c.FormValue("page"), "0"), 10, 32)
	size, sizeErr := strconv.ParseInt(cmp.Or(c.FormValue("size"), "20"), 10, 32)
	switch {
	case pageErr != nil || sizeErr != nil:
		return bareNotFound
	case page < 0 || size < 1:
		return badInput("Invalid page")
	}
	total := int64(len(all))
	size = min(size, int64(opts.PageCap))
	from := min(page*size, total)
	if opts.PastEndRefused && page > 0 && from == total {
		return badInput("Page is out of range")
	}
	body := items[T]{Items: convert(all[from:min(from+size, total)], render)}
	if opts.Paging == PagedWithTotal {
		body.Total = new(len(all))
	}
	return ok(body)
}
