package access

import (
	"slices"
	"strings"

	"github.com/agext/levenshtein"
)

var separators = strings.NewReplacer(" ", "_", "-", "_")

// Nearest returns the candidate that name was most likely meant to be. Case and
// word separators do not count, so the console's "Create Compute" finds CREATE_COMPUTE.
func Nearest(name string, candidates []string) string {
	fold := func(s string) string { return separators.Replace(strings.ToUpper(strings.TrimSpace(s))) }
	best, score := "", -1.0
	for _, c := range slices.Sorted(slices.Values(candidates)) {
		if s := levenshtein.Similarity(fold(name), fold(c), nil); s > score {
			best, score = c, s
		}
	}
	return best
}
