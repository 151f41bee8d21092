package statefile

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
)

// Redacted replaces a sensitive value.
const Redacted = "(sensitive value)"

// Sensitive is the text that a plan marks as sensitive. The server holds the same text, so it is redacted
// wherever it turns up, and not only where the plan has it. The zero value redacts nothing.
type Sensitive struct {
	texts   map[string]bool
	lengths []int // of the texts, in order
}

// addMarked adds the marked parts of a block's attributes.
func (s *Sensitive) addMarked(attributes, rawMarks json.RawMessage) {
	values, _ := parseTree(attributes).(map[string]tree)
	marks := parseTree(rawMarks)
	byName, _ := marks.(map[string]tree)
	for name, value := range values {
		mark := byName[name]
		if marks == true {
			mark = true
		}
		replaceMarked(value, mark, func(marked tree) tree {
			s.addAll(marked, name == "permissions" || name == "users" || name == "groups")
			return marked
		})
	}
}

// addAll takes the keys of a map for values only if keysAreNames.
func (s *Sensitive) addAll(value tree, keysAreNames bool) {
	switch value := value.(type) {
	case string:
		s.addSpellings(value)
	case map[string]tree:
		for key, entry := range value {
			if s.addAll(entry, keysAreNames); keysAreNames {
				s.addSpellings(key)
			}
		}
	case []tree:
		for _, element := range value {
			s.addAll(element, keysAreNames)
		}
	}
}

// keywords are never printed in lower case, where many of them are ordinary words.
var keywords = slices.Concat(access.KnownAssetTypes, datapolicy.Accesses, datapolicy.Masks, []string{string(access.User), string(access.Group)})

// addSpellings adds each form in which the text may be printed.
func (s *Sensitive) addSpellings(text string) {
	text = strings.TrimSpace(text) // as a row filter is
	quoted := strconv.Quote(text)
	spellings := []string{text, quoted[1 : len(quoted)-1]}
	if !slices.Contains(keywords, text) {
		spellings = append(spellings, strings.ToLower(text))
	}
	if text == "ALL" {
		spellings = datapolicy.Accesses
	} else if _, err := time.Parse(time.DateTime, text); err == nil {
		spellings = append(spellings, strings.Fields(text)...)
	}
	for _, spelling := range spellings {
		if !strings.ContainsFunc(spelling, isInWord) { // such as "*", which hides nothing
			continue
		}
		if s.texts == nil {
			s.texts = map[string]bool{}
		}
		s.texts[spelling] = true
		if i, found := slices.BinarySearch(s.lengths, len(spelling)); !found {
			s.lengths = slices.Insert(s.lengths, i, len(spelling))
		}
	}
}

// Redact replaces each sensitive value in the text, unless it is only a part of a word there.
func (s Sensitive) Redact(text string) string {
	if len(s.texts) == 0 {
		return text
	}
	var redacted strings.Builder
	for i := 0; i < len(text); {
		if length := s.longestAt(text, i); length > 0 {
			redacted.WriteString(Redacted)
			i += length
		} else {
			redacted.WriteByte(text[i])
			i++
		}
	}
	return redacted.String()
}

func (s Sensitive) longestAt(text string, start int) int {
	if isInsideWord(text, start) {
		return 0
	}
	for _, length := range slices.Backward(s.lengths) {
		if end := start + length; end <= len(text) && s.texts[text[start:end]] && !isInsideWord(text, end) {
			return length
		}
	}
	return 0
}

func isInsideWord(text string, at int) bool {
	before, _ := utf8.DecodeLastRuneInString(text[:at])
	after, _ := utf8.DecodeRuneInString(text[at:])
	return isInWord(before) && isInWord(after)
}

func isInWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
