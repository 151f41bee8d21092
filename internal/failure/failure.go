// Package failure is the one kind of error that every layer returns: what went wrong, and what to do about it.
package failure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Error is a failure of a known kind. It holds no secret.
type Error struct {
	Kind    Kind
	Detail  string
	Setting string // the provider argument at fault, if any
	Remedy  string // replaces the usual remedy of the kind
	Cause   error  // for the package that made the error, which alone knows its type
}

func (e *Error) Error() string { return e.Detail }

// Errorf returns an error of the given kind.
func Errorf(kind Kind, format string, args ...any) *Error {
	return &Error{Kind: kind, Detail: fmt.Sprintf(format, args...)}
}

// WithRemedy sets what to do about e, and returns e.
func (e *Error) WithRemedy(remedy string) *Error {
	e.Remedy = remedy
	return e
}

// Of returns the first Error in err, or an empty one.
func Of(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	return &Error{}
}

// KindOf returns the kind of err, or "" if it is nil or not an Error.
func KindOf(err error) Kind { return Of(err).Kind }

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

// Split returns the errors that errors.Join joined.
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

// Is reports whether err is of one of the kinds.
func Is(err error, kinds ...Kind) bool { return slices.Contains(kinds, KindOf(err)) }

// Remedy says what to do about err. It is empty where the error says so itself.
func Remedy(err error) string {
	return cmp.Or(Of(err).Remedy, remedies[KindOf(err)])
}

// IsTransient reports whether err says nothing about what was asked for, so that asking again may give an answer.
// Any other error is the server's answer, and is final.
func IsTransient(err error) bool {
	return err != nil && !Is(err, NotFound, Forbidden, Refused, Unexpected, NoAccessCheck)
}
