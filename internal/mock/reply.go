package mock

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
)

// call is an authenticated request. Handlers run with the server's lock held.
type call struct {
	*http.Request
	username string
	user     *user
}

func (c *call) is(a Actor) bool {
	if a.Type == "GROUP" {
		return slices.Contains(c.user.groups, a.ID)
	}
	return a.ID == c.username
}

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
	forbidden = refuse(http.StatusForbidden, "Access denied")
)

func (r reply) write(w http.ResponseWriter) {
	if r.body != nil {
		w.Header().Set("Content-Type", "application/json")
	}
	w.WriteHeader(r.status)
	_, _ = w.Write(r.body)
}

func respond[T any](status int, body T) reply {
	encoded, err := json.Marshal(body)
	if err != nil {
		panic(err) // every body is a plain struct of this package
	}
	return reply{status, encoded}
}

func ok[T any](body T) reply { return respond(http.StatusOK, body) }

func refuse(status int, message string) reply {
	codes := map[int]string{http.StatusBadRequest: "BAD_INPUT", http.StatusNotFound: "NOT_FOUND"}
	return respond(status, struct {
		Message string `json:"errorMessage"`
		Code    string `json:"errorCode"`
		Status  int    `json:"status"`
	}{message, codes[status], status})
}

func badInput(format string, args ...any) reply {
	return refuse(http.StatusBadRequest, fmt.Sprintf(format, args...))
}

type items[T any] struct {
	Items []T  `json:"items"`
	Total *int `json:"total,omitempty"`
}

func paged[T any](opts Options, c *call, all []T) reply {
	all = append([]T{}, all...)
	if opts.Paging == PagingIgnored {
		return ok(items[T]{Items: all})
	}
	page, _ := strconv.ParseUint(c.FormValue("page"), 10, 20)
	size, err := strconv.Atoi(c.FormValue("size"))
	if err != nil || size < 1 {
		size = 20
	}
	size = min(size, opts.PageCap)
	from := min(int(page)*size, len(all))
	body := items[T]{Items: all[from:min(from+size, len(all))]}
	if opts.Paging == PagedWithTotal {
		body.Total = new(len(all))
	}
	return ok(body)
}
