package lifecycle

import (
	"errors"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

// ErrGone is what Read returns if the object is confirmed gone, and no call has failed.
var ErrGone error = failure.Errorf(failure.NotFound, "it does not exist")

// Partial marks an error after which the returned model is still what the server holds, so that it
// goes into the state. Without the mark, a call that fails leaves the state as it was. Nil stays nil.
func Partial(err error) error {
	if err == nil {
		return nil
	}
	return partialError{err}
}

type partialError struct{ error }

func (e partialError) Unwrap() error { return e.error }

func isPartial(err error) bool { return errors.As(err, &partialError{}) }

// fail reports that an action on an object failed.
func fail(diags *diag.Diagnostics, verb string, object plancheck.Object, err error, advice ...string) {
	report.Failure(diags, verb+" "+object.Name, err, advice...)
}
