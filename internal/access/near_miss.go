package access

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agext/levenshtein"
)

var separators = strings.NewReplacer(" ", "_", "-", "_")

// NearMiss returns the candidate of which name is a slip, or "" if none is that close: one wrong
// letter in four, and two at most. Case and word separators do not count, so the console's
// "Create Compute" finds CREATE_COMPUTE.
func NearMiss(name string, candidates []string) string {
	fold := func(s string) string { return separators.Replace(strings.ToUpper(strings.TrimSpace(s))) }
	best, tolerated := "", min(utf8.RuneCountInString(fold(name))/4, 2)
	for _, c := range slices.Sorted(slices.Values(candidates)) {
		if distance := slips(fold(name), fold(c)); distance <= tolerated {
			best, tolerated = c, distance-1
		}
	}
	return best
}

// slips counts the wrong letters. If two neighbours are swapped and nothing else is wrong, that is one slip.
func slips(a, b string) int {
	distance := levenshtein.Distance(a, b, nil)
	for i := 1; distance == 2 && i < len(a); i++ {
		if a[:i-1]+a[i:i+1]+a[i-1:i]+a[i+1:] == b {
			return 1
		}
	}
	return distance
}
