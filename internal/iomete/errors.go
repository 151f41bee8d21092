package iomete

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
)

// Kind says what went wrong. It is worded as a diagnostic's summary, and is a
// heading in the troubleshooting guide.
type Kind string

// The kinds of error and warning.
const (
	BadSetting     Kind = "Invalid provider setting"
	Insecure       Kind = "Token sent without protection"
	Unreachable    Kind = "Cannot reach IOMETE"
	Certificate    Kind = "TLS handshake failed"
	Redirected     Kind = "The host redirects"
	Unauthorized   Kind = "Token refused"
	Forbidden      Kind = "Access denied"
	RateLimited    Kind = "Rate limit exceeded"
	ServerFailed   Kind = "IOMETE failed to answer"
	Refused        Kind = "IOMETE refused the request"
	Unexpected     Kind = "Unexpected response"
	TooLarge       Kind = "Response too large"
	IncompleteList Kind = "Incomplete list"
	PartialList    Kind = "Not every bundle is listed"
	Interrupted    Kind = "Interrupted or timed out"
	FlagOff        Kind = "Domain authorization is off"
	NotFound       Kind = "Not found"
	Ambiguous      Kind = "Several matches"
	Exists         Kind = "Already exists"
	NotStored      Kind = "Change not stored"
	Conflict       Kind = "Changed by someone else"
	Unconfirmed    Kind = "Change not confirmed"
	Hidden         Kind = "Permissions cannot be read"
	Gap            Kind = "Access lapsed briefly"
	OwnerUnmoved   Kind = "Owner not changed"
	NotDeleted     Kind = "Domain not deleted"
	NotArchived    Kind = "Bundle not archived"
	MembersLost    Kind = "Other members disappeared"
)

const checkHost = "Check that host is the address of the IOMETE console, and that no proxy or login page answers in its place."

var remedies = map[Kind]string{
	Unreachable:    "Check host, the network and the proxy variables. If the server is slow, raise request_timeout.",
	Certificate:    "For a private CA, set ca_cert_file or IOMETE_CA_CERT_FILE. For mutual TLS, set client_cert_pem and client_key_pem.",
	Unauthorized:   "Check that token or IOMETE_API_TOKEN holds an access token of this installation that has not expired.",
	Forbidden:      "Domains need the admin role DOMAIN_MANAGER. A bundle needs its owner, a member of its owning group, or an admin.",
	RateLimited:    "Set requests_per_second, lower max_concurrent_requests, or raise max_retries.",
	ServerFailed:   "Try again. If it persists, look at the logs of IOMETE and its gateway.",
	Refused:        "Correct what the server names. \"terraform-provider-iomete doctor\" checks whether this installation fits the provider.",
	Unexpected:     checkHost + " \"terraform-provider-iomete doctor\" checks each read.",
	TooLarge:       checkHost,
	IncompleteList: "Try again: the list may have changed while it was read.",
	PartialList:    "Import the others by their ids, or use their owners' tokens.",
	Interrupted:    "Run again to finish.",
	FlagOff:        "It needs IOMETE 3.16 or later. Have an administrator turn the flag on, after migrating the legacy roles.",
	NotStored:      "Apply again. If it persists, run \"terraform-provider-iomete doctor\".",
	Conflict:       "Plan again to see the difference, then apply.",
	Unconfirmed:    "Plan again once the server answers: the refresh finds what it holds.",
	Hidden:         "IOMETE keeps a deleted user's grants without showing them. Remove the actor from the configuration to revoke them.",
	OwnerUnmoved:   "Transfer the ownership in the IOMETE console, then apply again.",
	MembersLost:    "Unless someone removed them on purpose, add them again in the console, and manage this domain's members there.",
}

// Error is every error that the client returns. It holds no secret.
type Error struct {
	Kind    Kind
	Detail  string
	Setting string // the provider argument at fault, if any

	status     int    // of the response, if there was one
	native     bool   // the response had the shape of IOMETE's errors, so no proxy wrote it
	webPage    bool   // it was HTML, which the API never sends
	unsent     bool   // no connection was made
	retryAfter string // the response's header of that name
	shutOut    bool   // a write was accepted or its reply lost, and its read-back was denied
}

func (e *Error) Error() string { return e.Detail }

// Errorf returns an error of the given kind.
func Errorf(kind Kind, format string, args ...any) *Error {
	return &Error{Kind: kind, Detail: fmt.Sprintf(format, args...)}
}

func asError(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return &Error{}
}

// KindOf returns the kind of err, or "" if it is nil or not the client's.
func KindOf(err error) Kind { return asError(err).Kind }

// Sentence words err for a reader: capitalised, and with a full stop.
func Sentence(err error) string {
	text := err.Error()
	if first, _, _ := strings.Cut(text, " "); !strings.Contains(first, "_") { // an argument's name keeps its case
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	if !strings.HasSuffix(text, ".") && !strings.HasSuffix(text, "?") {
		text += "."
	}
	return text
}

// Split returns the errors that New joined.
func Split(err error) []error {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return []error{err}
	}
	var all []error
	for _, e := range joined.Unwrap() {
		all = append(all, Split(e)...)
	}
	return all
}

// SettingOf returns the provider argument that err is about, or "".
func SettingOf(err error) string { return asError(err).Setting }

// Is reports whether err is of one of the kinds.
func Is(err error, kinds ...Kind) bool { return slices.Contains(kinds, KindOf(err)) }

// Remedy says what to do about err. It is empty where the error says so itself.
func Remedy(err error) string {
	if asError(err).webPage && Is(err, Unauthorized, Forbidden) {
		return checkHost
	}
	return remedies[KindOf(err)]
}

func hasStatus(err error, statuses ...int) bool {
	return slices.Contains(statuses, asError(err).status)
}

// saysMissing reports whether IOMETE itself, and not a proxy, answered 404.
func saysMissing(err error) bool { return hasStatus(err, http.StatusNotFound) && asError(err).native }

// unrouted reports whether err is how an installation without the route would answer.
func unrouted(err error) bool {
	return hasStatus(err, http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusOK)
}

// turnedAway reports whether a write failed before the server could act on it.
func turnedAway(err error) bool {
	return asError(err).unsent || Is(err, Certificate, Redirected, Unauthorized, Forbidden, RateLimited)
}

// rejected reports whether the server looked at a request and said no. A 500
// counts, because that is one way in which it may refuse a duplicate or a body.
func rejected(err error) bool {
	return Is(err, Refused) || hasStatus(err, http.StatusInternalServerError)
}

// unanswered reports whether a write was sent, and may have been lost on its way there or back.
func unanswered(err error) bool {
	return Is(err, Unreachable, ServerFailed) && !rejected(err) && !asError(err).unsent
}
