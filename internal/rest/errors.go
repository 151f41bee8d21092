package rest

import (
	"errors"
	"net/http"
	"slices"

	"terraform-provider-iomete/internal/failure"
)

// attemptError is the cause of a failed request, as HTTP saw it.
type attemptError struct {
	status     int    // of the response, if there was one
	fromAPI    bool   // the response had the shape of IOMETE's errors, so no proxy wrote it
	unsent     bool   // no connection was made
	retryAfter string // the response's header of that name
}

func (e attemptError) Error() string { return http.StatusText(e.status) }

func causeOf(err error) attemptError {
	cause, _ := errors.AsType[attemptError](failure.Of(err).Cause)
	return cause
}

// Unsent marks a failure that came before any request was sent.
func Unsent(e *failure.Error) error {
	e.Cause = attemptError{unsent: true}
	return e
}

// HasStatus reports whether err is a response with one of the statuses.
func HasStatus(err error, statuses ...int) bool {
	return slices.Contains(statuses, causeOf(err).status)
}

// FromAPI reports whether IOMETE itself, and not a proxy, sent the error.
func FromAPI(err error) bool { return causeOf(err).fromAPI }

// SaysMissing reports whether IOMETE itself, and not a proxy, answered 404.
func SaysMissing(err error) bool { return HasStatus(err, http.StatusNotFound) && FromAPI(err) }

// IsRouteMissing reports whether err is how an installation without the route would answer.
func IsRouteMissing(err error) bool {
	return HasStatus(err, http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusOK)
}

// NotExecuted reports whether a write failed before the server could act on it.
func NotExecuted(err error) bool {
	return causeOf(err).unsent || failure.Is(err, failure.Certificate, failure.Redirected, failure.Unauthorized, failure.Forbidden, failure.RateLimited)
}

// Rejected reports whether the server looked at a request and said no. A 500
// counts, because that is one way in which it may refuse a duplicate or a body.
func Rejected(err error) bool {
	return failure.Is(err, failure.Refused) || HasStatus(err, http.StatusInternalServerError)
}

// Unanswered reports whether a write was sent, and may have been lost on its way there or back.
func Unanswered(err error) bool {
	return failure.Is(err, failure.Unreachable, failure.ServerFailed) && !Rejected(err) && !causeOf(err).unsent
}

// StatusError returns the error that IOMETE's answer with this status gives, for the tests of other packages.
func StatusError(status int, detail string) error {
	return &failure.Error{Kind: kindOfStatus(status), Detail: detail, Cause: attemptError{status: status, fromAPI: true}}
}
