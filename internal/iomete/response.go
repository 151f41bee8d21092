package iomete

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strings"
)

func kindOfStatus(status int) Kind {
	switch {
	case succeeded(status):
		return ""
	case status < http.StatusBadRequest:
		return Redirected
	case status == http.StatusUnauthorized:
		return Unauthorized
	case status == http.StatusForbidden:
		return Forbidden
	case status == http.StatusTooManyRequests:
		return RateLimited
	case status == http.StatusRequestTimeout, status >= http.StatusInternalServerError:
		return ServerFailed
	}
	return Refused
}

// responseError returns nil if the response is a success that IOMETE's API could have sent.
func (c *Client) responseError(r request, resp *http.Response, body []byte) error {
	kind := kindOfStatus(resp.StatusCode)
	webPage := bytes.HasPrefix(bytes.TrimLeft(body, " \t\r\n\uFEFF"), []byte("<"))
	if kind == "" && !webPage {
		return nil
	}
	var reply struct {
		Message *string `json:"errorMessage"`
	}
	native := json.Unmarshal(body, &reply) == nil && reply.Message != nil

	e := Errorf(kind, "%s answered %d", r, resp.StatusCode)
	e.status, e.native, e.webPage, e.retryAfter = resp.StatusCode, native, webPage, resp.Header.Get("Retry-After")
	switch {
	case kind == Redirected:
		e.Detail += c.redirectAdvice(r, resp)
	case native:
		e.Detail += ": " + c.Quote(*reply.Message)
	case webPage:
		e.Detail += " with a web page instead of JSON"
	case len(body) > 0:
		e.Detail += ": " + c.Quote(string(body))
	}
	if kind == "" || resp.StatusCode == http.StatusNotFound && !native {
		e.Kind = Unexpected
	}
	return e
}

func (c *Client) redirectAdvice(r request, resp *http.Response) string {
	to, err := resp.Location()
	if err != nil {
		return ", a redirect without an address. " + checkHost
	}
	// The query of a login page can hold a session.
	address := to.Scheme + "://" + to.Host + to.EscapedPath()
	if base, sameRoute := strings.CutSuffix(address, r.path); sameRoute {
		return ", and redirects are not followed. If you trust the address, set host to " + c.Quote(base)
	}
	return " and redirects to " + c.Quote(address) + ". If that is a login page, give the gateway's credentials in headers"
}

// networkError explains a request that got no complete response.
func (c *Client) networkError(ctx context.Context, r request, err error) *Error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	var (
		op       *net.OpError
		unproven *tls.CertificateVerificationError
		notTLS   tls.RecordHeaderError
	)
	errors.As(err, &op)
	e := Errorf(Unreachable, "%s on %s: %s", r, c.base.Host, c.Quote(err.Error()))
	switch {
	case ctx.Err() != nil:
		e.Kind = Interrupted
	case Is(err, TooLarge):
		e.Kind = TooLarge
	case errors.As(err, &unproven), op != nil && op.Op == "remote error":
		e.Kind = Certificate
	case errors.Is(err, http.ErrSchemeMismatch), errors.As(err, &notTLS):
		e.Kind = Certificate
		e.Detail += ". If the server has no TLS, start host with http://"
	case op != nil && (op.Op == "dial" || op.Op == "proxyconnect"):
		e.unsent = true
	case errors.Is(err, context.DeadlineExceeded):
		e.Detail += " after " + c.config.RequestTimeout.String()
	}
	return e
}
