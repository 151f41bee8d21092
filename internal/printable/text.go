// Package printable keeps names as text in a terminal, a spreadsheet and JSON, and lays out what the commands print.
package printable

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// isHidden reports whether a terminal would act on r, or show nothing for it.
func isHidden(r rune) bool { return (r < ' ' || r > '~') && !unicode.IsGraphic(r) }

// Escape spells out what a terminal would act on, as Go does: \n, \x1b, \u202e.
func Escape(text string) string {
	if !strings.ContainsFunc(text, isHidden) {
		return text
	}
	var escaped strings.Builder
	for _, r := range text {
		if isHidden(r) {
			escaped.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

const formulaSigns = "=+-@＝＋－＠"

// formulaStart also matches after a semicolon, where a spreadsheet in many locales starts a new cell.
var formulaStart = regexp.MustCompile(`(?:^|;)[\p{Zs}"]*[` + strings.Replace(formulaSigns, "-", `\-`, 1) + `]`)

// SpreadsheetCell puts an apostrophe before whatever a spreadsheet would take for a formula.
func SpreadsheetCell(text string) string {
	text = Escape(text)
	// The regular expression is too slow for millions of ordinary cells.
	if startsWithWord := strings.IndexFunc(text, isAlphanumeric) == 0; startsWithWord && !strings.Contains(text, ";") {
		return text
	}
	return formulaStart.ReplaceAllStringFunc(text, func(match string) string {
		if rest, afterSemicolon := strings.CutPrefix(match, ";"); afterSemicolon {
			return ";'" + rest
		}
		return "'" + match
	})
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// Width is how many columns of a terminal the text takes.
func Width(text string) (columns int) {
	for _, r := range text {
		switch {
		case r <= unicode.MaxASCII:
			columns++
		case unicode.Is(unicode.Mn, r):
		case width.LookupRune(r).Kind() == width.EastAsianWide, width.LookupRune(r).Kind() == width.EastAsianFullwidth:
			columns += 2
		default:
			columns++
		}
	}
	return columns
}

// Wrap escapes the text and breaks it between words, into lines of at most so many columns. A longer word keeps a line to itself.
// The first line starts with its own indent, which is no wider than that of the others.
func Wrap(text string, columns int, firstIndent, indent string) (lines []string) {
	start, line := firstIndent, ""
	for i, word := range strings.Split(Escape(text), " ") {
		switch {
		case i == 0:
			line = word
		case len(indent)+Width(line)+1+Width(word) > columns:
			lines, start, line = append(lines, start+line), indent, word
		default:
			line += " " + word
		}
	}
	return append(lines, start+line)
}
