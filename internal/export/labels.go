package export

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"unicode"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/rangetable"

	"terraform-provider-iomete/internal/statefile"
)

const (
	maxNameRunes = 40
	digestLength = 8
)

// knownToEveryCLI is the Unicode version by which older CLIs judge an identifier.
var knownToEveryCLI = rangetable.Assigned("9.0.0")

func isWordRune(r rune) bool {
	if r <= unicode.MaxASCII {
		return unicode.IsLetter(r) || unicode.IsDigit(r)
	}
	isInvisible := unicode.In(r, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
	return unicode.In(r, unicode.L, unicode.Mn, unicode.Mc, unicode.Nd) && !isInvisible &&
		unicode.Is(knownToEveryCLI, r) && hclsyntax.ValidIdentifier("_"+string(r))
}

// words reduces names to their lower-case words, in any script, joined by "_".
func words(names ...string) string {
	var all []string
	for _, name := range names {
		runes := []rune(strings.ToLower(name))
		all = append(all, strings.FieldsFunc(string(runes[:min(len(runes), maxNameRunes)]), func(r rune) bool { return !isWordRune(r) })...)
	}
	return norm.NFC.String(strings.Join(all, "_"))
}

// identifier puts "_" before a label that does not start with a letter.
func identifier(label string) string {
	if strings.IndexFunc(label, unicode.IsLetter) != 0 {
		return "_" + label
	}
	return label
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}

// labels hands out block labels. A label depends only on its own object, so that none
// passes to another object when something comes or goes between two exports.
type labels struct {
	state *statefile.State
	used  map[string]bool
}

func (l labels) take(blockType, label string) bool {
	address := blockType + "." + label
	if l.used[address] || l.state.HasAddress(address) {
		return false
	}
	l.used[address] = true
	return true
}

// of returns the words of the object's names and a digest of its id, since the words alone
// are the same for data-eng and data_eng. The digest grows only if the label is taken.
func (l labels) of(blockType, id string, names ...string) string {
	for suffix := digest(id)[:digestLength]; ; suffix += digest(id + suffix)[:digestLength] {
		if label := identifier(strings.TrimPrefix(words(names...)+"_"+suffix, "_")); l.take(blockType, label) {
			return label
		}
	}
}

// ofDomain needs no digest, because a domain's id is nearly an identifier already.
func (l labels) ofDomain(blockType, id string) string {
	if label := identifier(id); l.take(blockType, label) {
		return label
	}
	return l.of(blockType, id, id)
}

// domainFileStem never ends in _override, because Terraform treats such a file differently. No id has a dot.
func domainFileStem(id string) string {
	if strings.HasSuffix(id, "_override") {
		return "domain-" + id + ".main"
	}
	return "domain-" + id
}
