package datapolicy

import (
	"fmt"
	"strings"
	"testing"
)

func TestUnknownFieldsFollowOnlyAPlainEdit(t *testing.T) {
	t.Parallel()
	rules := func(text string) (all []Rule) {
		for line := range strings.SplitSeq(text, ";") {
			all = append(all, rule(line))
		}
		return all
	}
	const refused = `"when"`
	for name, c := range map[string]struct{ before, after, want string }{
		"unchanged":              {"ana ?when SELECT; bo DROP", "bo DROP; ana SELECT", "[[1] [0]]"},
		"other accesses":         {"ana ?when SELECT", "ana INSERT", "[[0]]"},
		"fewer people":           {"ana bo ?when SELECT", "ana SELECT", "[[0]]"},
		"removed":                {"ana ?when SELECT; bo DROP", "bo ALL", "[[1]]"},
		"another rule is added":  {"ana ?when SELECT", "ana SELECT; cy SELECT", "[[0] []]"},
		"twins":                  {"ana ?when SELECT; ana ?where SELECT", "ana ALL", "[[0 1]]"},
		"plain rules, any edit":  {"ana bo SELECT; cy DROP", "ana SELECT; bo di SELECT", "[[] []]"},
		"split by people":        {"ana bo ?when SELECT", "ana SELECT; bo SELECT", refused},
		"split by accesses":      {"ana ?when SELECT INSERT", "ana SELECT; ana INSERT", refused},
		"merged by people":       {"ana ?when SELECT; bo SELECT", "ana bo SELECT", refused},
		"merged by accesses":     {"ana ?when SELECT; ana INSERT", "ana SELECT INSERT", refused},
		"turned over":            {"ana ?when SELECT", "bo SELECT", refused},
		"turned over to a group": {"ana ?when SELECT", "@ana SELECT", refused},
		"a newcomer joins":       {"ana ?when SELECT", "ana bo SELECT", refused},

		"masks reordered":          {"ana ?when MASK; bo MASK_NONE", "bo MASK_NONE; ana MASK", "[[1] [0]]"},
		"masks, another type":      {"ana ?when MASK; ana MASK_NULL", "ana MASK_HASH; ana MASK_NULL", "[[0] [1]]"},
		"masks, first of two":      {"ana ?when MASK; ana MASK", "ana MASK_HASH; ana MASK", "[[0] [1]]"},
		"masks, one of two goes":   {"ana ?when MASK; ana MASK", "ana MASK", refused},
		"masks, turned over":       {"ana ?when MASK", "bo MASK", refused},
		"masks, both of one group": {"ana ?when MASK; ana MASK_NULL", "ana MASK_HASH; ana MASK_NONE", refused},
	} {
		after := rules(c.after)
		origins, err := RuleList{Argument: "rules", Rules: &after, Ordered: strings.HasPrefix(name, "masks")}.Origins(rules(c.before))
		if got := fmt.Sprint(origins, err); !strings.Contains(got, c.want) {
			t.Errorf("%s: want %s, got %s", name, c.want, got)
		}
	}
}

func TestUsersKeepTheirMeaningBetweenServerAndState(t *testing.T) {
	t.Parallel()
	for _, stored := range []string{"ana", "Ana", "{USER}", "{user}", "ana (wrong case)"} {
		if got := StoredUser(ConfiguredUser(stored)); got != stored {
			t.Errorf("%q comes back as %q", stored, got)
		}
	}
}
