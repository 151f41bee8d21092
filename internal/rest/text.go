package rest

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"unicode"

	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// This file undoes what editors, shells and copying do to a setting.

// utf16Marks are UTF-16's byte-order marks: as bytes, as read in Latin-1, and as replaced by a UTF-8 decoder.
var utf16Marks = []string{"\xff\xfe", "\xfe\xff", "ÿþ", "þÿ", "\uFFFD\uFFFD"}

func cutUTF16Mark(s string) (rest string, found bool) {
	for _, mark := range utf16Marks {
		if rest, found := strings.CutPrefix(s, mark); found {
			return rest, true
		}
	}
	return s, false
}

// trimBlank drops spaces, line ends and a byte-order mark around s.
func trimBlank(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' })
}

// plainText returns a value without the blanks and the quotes around it. It also reads ASCII
// that was saved as UTF-16, whether or not a shell has dropped the zero bytes on the way.
func plainText(s string) string {
	s, _ = cutUTF16Mark(s)
	s = trimBlank(strings.ReplaceAll(s, "\x00", ""))
	for _, quotes := range [][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}, {"‘", "’"}} {
		inner, opened := strings.CutPrefix(s, quotes[0])
		if inner, closed := strings.CutSuffix(inner, quotes[1]); opened && closed {
			return trimBlank(inner)
		}
	}
	return s
}

var lineBreak = regexp.MustCompile(`[ \t\x{A0}\x{FEFF}]*(^|[\r\n])[\s\x{A0}\x{FEFF}]*`)

// plainPEM undoes what editors and heredocs do to PEM: UTF-16, byte-order marks, line ends and indentation.
func plainPEM(data []byte) []byte {
	if text, _, err := transform.Bytes(textunicode.BOMOverride(transform.Nop), data); err == nil {
		data = text
	}
	text := strings.ReplaceAll(string(data), "\x00", "") // UTF-16 without its mark
	return []byte(lineBreak.ReplaceAllString(text, "\n"))
}

const maxFileBytes = 16 << 20

// readFile reads a file of certificates or keys. Its error leaves out the path, which may be a key by mistake.
func readFile(path string) ([]byte, error) {
	if strings.Contains(path, "-----BEGIN") {
		return nil, errors.New("it takes the path of a file, not PEM text")
	}
	file, err := os.Open(path) //nolint:gosec // The user names the file.
	if err != nil {
		return nil, withoutPath(err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("the file is over %d MiB", maxFileBytes>>20)
	}
	return data, withoutPath(err)
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
