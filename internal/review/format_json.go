package review

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"slices"
	"unicode/utf16"
)

// WriteJSON writes one object, with each entry on a line of its own so that two reviews can be compared.
func (r *Report) WriteJSON(w io.Writer) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	writeArray(out, "{\n", "access", r.Rows())
	writeArray(out, ",\n", "admins", slices.Values(r.Admins))
	writeArray(out, ",\n", "data_policies", slices.Values(r.DataPolicies))
	writeArray(out, ",\n", "findings", slices.Values(r.Findings))
	writeArray(out, ",\n", "left_out", slices.Values(r.LeftOut))
	writeArray(out, ",\n", "notes", slices.Values(r.Notes))
	_, _ = out.WriteString("\n}\n")
	return out.Flush()
}

func writeArray[T any](out *bufio.Writer, before, key string, entries iter.Seq[T]) {
	_, _ = fmt.Fprintf(out, "%s  %q: [", before, key)
	separator, end := "\n    ", "]"
	for entry := range entries {
		encoded, _ := json.Marshal(entry) // text and booleans always encode
		_, _ = out.WriteString(separator)
		if _, err := out.Write(escapeInJSON(encoded)); err != nil {
			return
		}
		separator, end = ",\n    ", "\n  ]"
	}
	_, _ = out.WriteString(end)
}

// escapeInJSON escapes the control characters that package json leaves as they are, and a terminal would act on.
func escapeInJSON(encoded []byte) []byte {
	if !bytes.ContainsFunc(encoded, isHidden) {
		return encoded
	}
	var escaped []byte
	for _, r := range string(encoded) {
		if !isHidden(r) {
			escaped = append(escaped, string(r)...)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	return escaped
}
