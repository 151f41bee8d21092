// Package textfile reads JSON as people save it, with a shell on Windows too.
package textfile

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// AsUTF8 drops a byte-order mark and decodes UTF-16, which PowerShell writes.
// JSON starts with ASCII, so without a mark a zero byte gives UTF-16 away.
func AsUTF8(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(2) // the decoder meets the same error
	encoding := unicode.UTF8
	switch bytes.IndexByte(start, 0) {
	case 0:
		encoding = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case 1:
		encoding = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return transform.NewReader(buffered, unicode.BOMOverride(encoding.NewDecoder()))
}

// consoleCodePages are those that a Windows console most often has.
var consoleCodePages = []*charmap.Charmap{charmap.CodePage437, charmap.CodePage850, charmap.CodePage852, charmap.CodePage866}

// BeforeCodePage returns what the text may have been before PowerShell's > garbled it. That reads a
// program's UTF-8 in the console's code page, so that a file which decodes well has "├ëquipe" for "Équipe".
func BeforeCodePage(text []byte) (originals [][]byte) {
	if !bytes.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return nil
	}
	for _, page := range consoleCodePages {
		if original, err := page.NewEncoder().Bytes(text); err == nil && utf8.Valid(original) {
			originals = append(originals, original)
		}
	}
	return originals
}
