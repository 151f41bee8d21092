package review

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// isHidden reports whether a terminal would act on r, or show nothing for it.
func isHidden(r rune) bool { return !unicode.IsGraphic(r) }

// escapeControls spells out what a terminal would act on, as Go does: \n, \x1b, \u202e.
func escapeControls(text string) string {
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

// spreadsheetCell puts an apostrophe before whatever a spreadsheet would take for a formula.
func spreadsheetCell(text string) string {
	text = escapeControls(text)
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

// displayWidth is how many columns of a terminal the text takes.
func displayWidth(text string) (columns int) {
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
