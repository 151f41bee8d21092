package datapolicy

import "slices"

// Kind is what a policy does. Each kind has its own routes, and an id is unique only within its kind.
type Kind int

// The kinds of policy. Tag policies are only read.
const (
	AccessPolicy Kind = iota
	MaskPolicy
	RowFilterPolicy
	TagAccessPolicy
	TagMaskPolicy
)

// Kinds lists every kind of policy.
var Kinds = []Kind{AccessPolicy, MaskPolicy, RowFilterPolicy, TagAccessPolicy, TagMaskPolicy}

// String returns the words that go before "policy".
func (k Kind) String() string {
	return [...]string{"data access", "data mask", "row filter", "tag access", "tag mask"}[k]
}

// The masks that mean more than their names: NoMask shows the value, and CustomMask takes an expression.
const (
	NoMask     = "MASK_NONE"
	CustomMask = "CUSTOM"
)

// Masks are all that a rule can apply to a column.
var Masks = []string{"MASK", "MASK_HASH", "MASK_NULL", NoMask, "MASK_SHOW_FIRST_4", "MASK_SHOW_LAST_4", "MASK_DATE_SHOW_YEAR", CustomMask}

// Set is the policies of an installation, of every kind.
type Set struct {
	Policies []Policy
	// Unread is the kinds whose policies could not be read. An answer that they could turn is unknown.
	Unread []Kind
}

// OfKind returns the policies of those kinds, in the order of the set.
func (s Set) OfKind(kinds ...Kind) (policies []Policy) {
	for _, p := range s.Policies {
		if slices.Contains(kinds, p.Kind) {
			policies = append(policies, p)
		}
	}
	return policies
}

// Person is someone whom rules can name.
type Person struct {
	Name   string
	Groups []string
	// PossibleGroups is the groups that the person may or may not be in, each with the reason for the doubt:
	// a whole sentence without its full stop, such as "the members of the group finance could not be read".
	PossibleGroups map[string]string
}
