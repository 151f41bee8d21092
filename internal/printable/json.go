package printable

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

// Object writes one JSON object, with each entry of a list on a line of its own, so that two outputs can be compared.
type Object struct {
	out       *bufio.Writer // it keeps the first error for Flush
	separator string
	err       error
}

// NewObject starts an object. Close ends it.
func NewObject(w io.Writer) *Object {
	o := &Object{out: bufio.NewWriterSize(w, 64<<10)}
	_, _ = o.out.WriteString("{")
	return o
}

// Value adds a key whose value takes one line.
func (o *Object) Value(key string, value any) {
	o.key(key)
	o.encode(value)
}

// List adds a key whose value is a list. It keeps one entry in memory at a time.
func List[T any](o *Object, key string, entries iter.Seq[T]) {
	o.key(key)
	separator, end := "[\n    ", "[]"
	for entry := range entries {
		_, _ = o.out.WriteString(separator)
		if o.encode(entry); o.err != nil {
			return
		}
		separator, end = ",\n    ", "\n  ]"
	}
	_, _ = o.out.WriteString(end)
}

// Close ends the object, and returns the first error.
func (o *Object) Close() error {
	_, _ = o.out.WriteString("\n}\n")
	return cmp.Or(o.err, o.out.Flush())
}

func (o *Object) key(key string) {
	_, _ = fmt.Fprintf(o.out, "%s\n  %q: ", o.separator, key)
	o.separator = ","
}

func (o *Object) encode(value any) {
	encoded, err := json.Marshal(value)
	if err == nil {
		_, err = o.out.Write(escapeInJSON(encoded))
	}
	o.err = cmp.Or(o.err, err)
}

// escapeInJSON escapes the control characters that package json leaves as they are, and a terminal would act on.
// It also escapes U+FFFD, so that a reader can take a bare one for damage to the file.
func escapeInJSON(encoded []byte) []byte {
	needsEscape := func(r rune) bool { return isHidden(r) || r == utf8.RuneError }
	if !slices.ContainsFunc(encoded, func(b byte) bool { return b > '~' }) {
		return encoded
	}
	var escaped []byte
	for _, r := range string(encoded) {
		if !needsEscape(r) {
			escaped = append(escaped, string(r)...)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	return escaped
}
