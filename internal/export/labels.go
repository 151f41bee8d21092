package export

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var (
	accents    = regexp.MustCompile(`\p{Mn}`)
	separators = regexp.MustCompile(`[^a-z0-9]+`)
)

// slug reduces any text to a few lower-case ASCII words joined by "_", or else returns the fallback.
func slug(text, fallback string) string {
	plain := separators.ReplaceAllString(accents.ReplaceAllString(norm.NFKD.String(strings.ToLower(text)), ""), "_")
	return cmp.Or(strings.Trim(plain[:min(len(plain), 48)], "_"), fallback)
}

// labels hands out each block label once for a type. It counts how often a label was asked for.
type labels map[string]int

func (l labels) unique(blockType, label string) string {
	if label[0] <= '9' {
		label = "_" + label
	}
	key := blockType + "." + label
	if l[key]++; l[key] == 1 {
		return label
	}
	return l.unique(blockType, fmt.Sprintf("%s_%d", label, l[key]))
}

// fileName has no "_", because Terraform treats a name that ends in _override.tf differently.
func fileName(domainLabel string) string {
	return "domain-" + strings.ReplaceAll(domainLabel, "_", "-") + ".tf"
}
