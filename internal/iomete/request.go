package iomete

import (
	"context"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/hashicorp/go-retryablehttp"
)

type request struct {
	method, path string
	query        url.Values
	body         []byte
	subject      string // the domain or bundle that it is about
	advisory     bool   // nothing depends on the answer, so it is not worth a long wait
	short        bool   // a list that is known to come whole, or to be far shorter than a page
}

// at fills the route's placeholders, escaping each value once.
func (rt Route) at(values ...string) request {
	r := request{method: rt.Method}
	segments := strings.Split(rt.Path, "/")
	for i, segment := range segments {
		if !strings.HasPrefix(segment, "{") {
			continue
		}
		if segment == "{domain}" || segment == "{bundle}" {
			r.subject = values[0]
		}
		segments[i] = url.PathEscape(values[0])
		if strings.Trim(values[0], ".") == "" { // or a server would take it for a step up the path
			segments[i] = strings.ReplaceAll(values[0], ".", "%2E")
		}
		values = values[1:]
	}
	r.path = strings.Join(segments, "/")
	return r
}

func (r request) where(name, value string) request {
	query := url.Values{name: {value}}
	maps.Copy(query, r.query)
	r.query = query
	return r
}

func (r request) sending(body []byte) request {
	r.body = body
	return r
}

func (r request) advisorily() request {
	r.advisory = true
	return r
}

func (r request) shortList() request {
	r.short = true
	return r
}

func (r request) String() string { return r.method + " " + r.path }

func encode[T any](body T) []byte {
	encoded, err := json.Marshal(body)
	if err != nil {
		panic(err) // bodies are plain structs of this package
	}
	return encoded
}

// do returns the body of a successful response.
func (c *Client) do(ctx context.Context, r request) ([]byte, error) {
	for round := 0; ; round++ {
		body, err := c.send(ctx, r)
		if !Is(err, Forbidden) || !c.warmingUp(r.subject) || !c.pause(ctx, round) {
			return body, err
		}
	}
}

func (c *Client) send(ctx context.Context, r request) ([]byte, error) {
	address := c.Address() + r.path
	if r.query != nil {
		address += "?" + r.query.Encode()
	}
	req, err := retryablehttp.NewRequestWithContext(ctx, r.method, address, r.body)
	if err != nil {
		return nil, c.networkError(ctx, r, err)
	}
	req.Header = c.header.Clone()
	if r.body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	resp, err := c.retrier(r).Do(req)
	if err != nil {
		return nil, c.networkError(ctx, r, err)
	}
	defer func() { _ = resp.Body.Close() }()
	body, err := io.ReadAll(resp.Body)
	if err != nil {
		return nil, c.networkError(ctx, r, err)
	}
	return body, c.responseError(r, resp, body)
}

// shaped is a wire type that can tell whether the server sent what the client relies on.
type shaped interface {
	// lacks names a field that is missing or unusable, or returns "".
	lacks() string
}

func get[T shaped](ctx context.Context, c *Client, r request) (T, error) {
	body, err := c.do(ctx, r)
	if err != nil {
		var none T
		return none, err
	}
	return decode[T](c, r, body)
}

func decode[T shaped](c *Client, r request, body []byte) (T, error) {
	var value T
	switch err := json.Unmarshal(body, &value); {
	case Is(err, TooLarge):
		return value, Errorf(TooLarge, "%s: %v", r, err)
	case err != nil:
		return value, Errorf(Unexpected, "%s did not answer with the expected JSON: %s", r, c.Quote(err.Error()))
	case value.lacks() != "":
		return value, Errorf(Unexpected, "%s answered without a usable %q", r, value.lacks())
	}
	return value, nil
}

// firstEmpty takes pairs of a field's name and its value, and names the first that is empty.
func firstEmpty(pairs ...string) string {
	for i := 0; i+1 < len(pairs); i += 2 {
		if pairs[i+1] == "" {
			return pairs[i]
		}
	}
	return ""
}

func succeeded(status int) bool {
	return status >= http.StatusOK && status < http.StatusMultipleChoices
}
