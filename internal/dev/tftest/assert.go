package tftest

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// Output is what a command printed. Its checks ignore how lines were wrapped.
type Output struct {
	tb   testing.TB
	Text string
}

// Text returns text as an Output.
func Text(tb testing.TB, text string) Output { return Output{tb, text} }

func (o Output) expect(present bool, phrases []string) Output {
	o.tb.Helper()
	flat := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	text := flat(o.Text)
	for _, phrase := range phrases {
		if strings.Contains(text, flat(phrase)) != present {
			o.tb.Fatalf("want present=%v: %q, in:\n%s", present, phrase, o.Text[max(0, len(o.Text)-6000):])
		}
	}
	return o
}

// Has requires each phrase.
func (o Output) Has(phrases ...string) Output {
	o.tb.Helper()
	return o.expect(true, phrases)
}

// Lacks forbids each phrase.
func (o Output) Lacks(phrases ...string) Output {
	o.tb.Helper()
	return o.expect(false, phrases)
}

// Equal requires two values to be equal. Empty and nil count as the same.
func Equal[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		tb.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}
