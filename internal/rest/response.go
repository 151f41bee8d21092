package rest

import (
	"bytes"
	"context"
	"fmt"
	"net/http"
	"strings"

	"terraform-provider-iomete/internal/failure"
)

func kindOfStatus(status int) failure.Kind {
	switch {
	case succeeded(status):
		return ""
	case status < http.StatusBadRequest:
		return failure.Redirected
	case status == http.StatusUnauthorized:
		return failure.Unauthorized
	case status == http.StatusForbidden:
		return failure.Forbidden
	case status == http.StatusTooManyRequests:
		return failure.RateLimited
	case status == http.StatusRequestTimeout, status >= http.StatusInternalServerError:
		return failure.ServerFailed
	}
	return failure.Refused
}

// IsWebPage reports whether a body is HTML, as when the gateway serves the console for a path that it does not route.
func IsWebPage(body []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(body, " \t\r\n\uFEFF"), []byte("<"))
}

// responseError returns nil if the response is a success that IOMETE's API could have sent.
func (c *Client) responseError(r Request, resp *http.Response, body []byte) error {
	if resp.StatusCode == http.StatusProxyAuthRequired { // over plain HTTP, where there is no CONNECT
		return c.networkError(context.Background(), r, proxyRefusal{status: resp.StatusCode})
	}
	kind := kindOfStatus(resp.StatusCode)
	webPage := IsWebPage(body)
	if kind == "" && !webPage {
		return nil
	}
	var reply struct {
		Message *string `json:"errorMessage"`
	}
	fromAPI := Decode(body, &reply) == nil && reply.Message != nil

	e := failure.Errorf(kind, "%s answered %d", r, resp.StatusCode)
	e.Cause = attemptError{status: resp.StatusCode, fromAPI: fromAPI, retryAfter: resp.Header.Get("Retry-After")}
	if webPage && (kind == failure.Unauthorized || kind == failure.Forbidden) {
		e.Remedy = failure.CheckHost
	} else if kind == failure.Forbidden {
		e.Remedy = r.ifDenied
	} else if kind == failure.Refused && webPage && resp.StatusCode != http.StatusNotFound {
		e.Remedy = "A gateway refused the request before IOMETE saw it. Look at the gateway's logs, and try again."
	}
	if c.base.Path != "" && !fromAPI && kind != failure.Redirected && missedTheAPI(resp.StatusCode, webPage) {
		e.Remedy = c.pathAdvice()
	}
	switch {
	case kind == failure.Redirected:
		e.Detail += c.redirectAdvice(r, resp)
	case fromAPI:
		e.Detail += ": " + c.Quote(*reply.Message)
	case webPage:
		e.Detail += " with a web page instead of JSON"
	case len(body) > 0:
		e.Detail += ": " + c.Quote(string(body))
	}
	if kind == "" || resp.StatusCode == http.StatusNotFound && !fromAPI {
		e.Kind = failure.Unexpected
	}
	return e
}

func (c *Client) redirectAdvice(r Request, resp *http.Response) string {
	to, err := resp.Location()
	if err != nil {
		return ", a redirect without an address. " + failure.CheckHost
	}
	// The query of a login page can hold a session.
	address := to.Scheme + "://" + to.Host + to.EscapedPath()
	if base, sameRoute := strings.CutSuffix(address, r.path); sameRoute {
		return ", and redirects are not followed. If you trust the address, set host to " + c.Quote(base)
	}
	return " and redirects to " + c.Quote(address) + ". If that is a login page, give the gateway's credentials in headers or " + EnvHeaders
}

// pathAdvice is the remedy where the path in host is the likely cause of a response that IOMETE's API would not send.
// The client does not try without the path: another installation may be served there.
func (c *Client) pathAdvice() string {
	return fmt.Sprintf("The host has the path %s, which is put before every API route. If you copied it from a page of the console, set host to %s.",
		c.Quote(c.base.EscapedPath()), origin(c.base))
}

// missedTheAPI reports whether a response looks as if the request went to a path outside the API.
func missedTheAPI(status int, webPage bool) bool {
	return status == http.StatusNotFound || status == http.StatusMethodNotAllowed ||
		webPage && status < http.StatusInternalServerError && status != http.StatusTooManyRequests
}
