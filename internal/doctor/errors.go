package doctor

import (
	"fmt"
	"regexp"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// finding is an error in doctor's own words, which hold no value from the installation.
type finding string

func (f finding) Error() string { return string(f) }

const reportIt = "Report this with the output of doctor --json, and the version of IOMETE."

var missingField = regexp.MustCompile(`^[A-Z]+ \S+ answered (without a usable "[^"]+")$`)

// checkOf turns an error into a check. The error's text can quote names and the server's
// messages, so only the terminal gets it. The JSON gets its kind, and the shapes of the replies.
func checkOf(status Status, name string, err error, replies []rest.Observation) Check {
	c := Check{Status: status, Name: name, Detail: "It did not work.", text: failure.Sentence(err), observed: replies}
	kind := failure.KindOf(err)
	if own, ok := err.(finding); ok { //nolint:errorlint // What wraps a finding may hold values.
		c.Detail = failure.Sentence(own)
	} else if field := missingField.FindStringSubmatch(failure.Of(err).Detail); field != nil {
		c.Detail = fmt.Sprintf("%s, %s.", kind, field[1])
	} else if kind != "" {
		c.Detail = string(kind) + "."
	}
	return c.withRemedy(remedyFor(&failure.Error{Kind: kind}), remedyFor(err))
}

func remedyFor(err error) string {
	remedy := failure.Remedy(err)
	at := strings.Index(remedy, `"terraform-provider-iomete doctor"`)
	if at < 0 {
		return remedy
	}
	// The sentence that sends the reader to doctor is of no use here.
	earlier := remedy[:strings.LastIndex(remedy[:at], ". ")+1]
	return strings.TrimSpace(earlier + " If that does not help, report this with the output of doctor --json.")
}
