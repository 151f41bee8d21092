package rest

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

// responseError returns nil if the response is a success that IOMETE's API could have sent.
func (c *Client) responseError(r Request, resp *http.Response, body []byte) error {
	kind := kindOfStatus(resp.StatusCode)
	webPage := bytes.HasPrefix(bytes.TrimLeft(body, " \t\r\n\uFEFF"), []byte("<"))
	if kind == "" && !webPage {
		return nil
	}
	var reply struct {
		Message *string `json:"errorMessage"`
	}
	fromAPI := json.Unmarshal(body, &reply) == nil && reply.Message != nil

	e := failure.Errorf(kind, "%s answered %d", r, resp.StatusCode)
	e.Cause = attemptError{status: resp.StatusCode, fromAPI: fromAPI, retryAfter: resp.Header.Get("Retry-After")}
	if webPage && (kind == failure.Unauthorized || kind == failure.Forbidden) {
		e.Remedy = failure.CheckHost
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
	return " and redirects to " + c.Quote(address) + ". If that is a login page, give the gateway's credentials in headers"
}

// networkError explains a request that got no complete response.
func (c *Client) networkError(ctx context.Context, r Request, err error) *failure.Error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	var (
		op       *net.OpError
		unproven *tls.CertificateVerificationError
		notTLS   tls.RecordHeaderError
	)
	errors.As(err, &op)
	e := failure.Errorf(failure.Unreachable, "%s on %s: %s", r, c.base.Host, c.Quote(err.Error()))
	switch {
	case ctx.Err() != nil:
		e.Kind = failure.Interrupted
	case failure.Is(err, failure.TooLarge):
		e.Kind = failure.TooLarge
	case errors.As(err, &unproven), op != nil && op.Op == "remote error":
		e.Kind = failure.Certificate
	case errors.Is(err, http.ErrSchemeMismatch), errors.As(err, &notTLS):
		e.Kind = failure.Certificate
		e.Detail += ". If the server has no TLS, start host with http://"
	case op != nil && (op.Op == "dial" || op.Op == "proxyconnect"):
		e.Cause = attemptError{unsent: true}
	case errors.Is(err, context.DeadlineExceeded):
		e.Detail += " after " + c.config.RequestTimeout.String()
	}
	return e
}
