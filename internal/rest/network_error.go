package rest

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"net/url"
	"syscall"

	"terraform-provider-iomete/internal/failure"
)

// windowsRefused is WSAECONNREFUSED, which syscall.ECONNREFUSED does not match.
const windowsRefused = syscall.Errno(10061)

// networkError explains a request that got no complete response.
func (c *Client) networkError(ctx context.Context, r Request, err error) *failure.Error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	var (
		operation string
		refusal   proxyRefusal
		unproven  *tls.CertificateVerificationError
		notTLS    tls.RecordHeaderError
	)
	if op, ok := errors.AsType[*net.OpError](err); ok {
		operation = op.Op
	}
	e := failure.Errorf(failure.Unreachable, "%s on %s: %s", r, c.base.Host, c.Quote(err.Error()))
	switch {
	case ctx.Err() != nil:
		e.Kind = failure.Interrupted
	case failure.Is(err, failure.TooLarge):
		e.Kind = failure.TooLarge
	case errors.As(err, &unproven):
		e.Kind = failure.Certificate
	case errors.As(err, &refusal), operation == "proxyconnect":
		e.Cause, e.Remedy = attemptError{unsent: true}, c.proxyAdvice(refusal.status)
	case operation == "remote error": // a TLS alert
		e.Kind, e.Remedy = failure.Certificate, c.clientCertificateAdvice()
	case errors.Is(err, http.ErrSchemeMismatch), errors.As(err, &notTLS):
		e.Kind = failure.Certificate
		e.Detail += ". If the server has no TLS, start host with http://"
	case operation == "dial":
		e.Cause, e.Remedy = attemptError{unsent: true}, c.dialAdvice(err)
	case errors.Is(err, context.DeadlineExceeded):
		e.Detail += " after " + c.config.RequestTimeout.String()
	case c.certificateRequested.Load() && !c.hasAnswered.Load():
		// In TLS 1.3 a server refuses a certificate after the handshake, and its alert can get lost as the connection closes.
		e.Remedy = c.clientCertificateAdvice()
	}
	return e
}

func (c *Client) dialAdvice(err error) string {
	if dns, ok := errors.AsType[*net.DNSError](err); ok && dns.IsNotFound {
		return "The name " + c.base.Hostname() + " is not in DNS. Check its spelling in host, and whether it needs a VPN, or a proxy in HTTPS_PROXY."
	}
	if errors.Is(err, syscall.ECONNREFUSED) || errors.Is(err, windowsRefused) {
		return "Nothing accepts connections at " + origin(c.base) + ". Check the scheme and the port in host, and that IOMETE, or your port-forward to it, is running."
	}
	return "No connection could be made. Check host, and whether it needs a VPN, or a proxy in HTTPS_PROXY."
}

// clientCertificateAdvice is the remedy for a server that ended the connection, or "" if it asked for no client certificate.
func (c *Client) clientCertificateAdvice() string {
	switch {
	case !c.certificateRequested.Load():
		return ""
	case c.config.ClientCertPEM == "" && c.config.clientCertFile == "":
		return "The server asks for a client certificate. Set client_cert_pem and client_key_pem, or " + EnvClientCert + " and " + EnvClientKey + "."
	}
	return "The client certificate was sent, and the server ended the connection. " +
		"Check that the server trusts its issuer, that it has not expired, and that any intermediate certificates follow it."
}
