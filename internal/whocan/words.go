package whocan

import (
	"fmt"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
)

// details words all of an answer but its decision, one fact in each entry.
func (p Person) details() (details []string) {
	for _, disagreement := range p.Disagreements {
		details = append(details, "DISAGREEMENT on "+disagreement)
	}
	if p.Part != nil && p.Decision == string(datapolicy.Unknown) {
		details = append(details, "certainly allowed: "+*p.Part)
	} else if p.Part != nil {
		details = append(details, *p.Part)
	}
	for _, reason := range p.Reasons {
		details = append(details, reason.words())
	}
	switch {
	case len(p.Reasons) > 0 || len(p.Disagreements) > 0:
	case p.Decision == string(datapolicy.Denied):
		details = append(details, "no policy allows it")
	case p.Verified != nil && *p.Verified:
		details = append(details, "the installation says so")
	}
	for _, mask := range p.Masks {
		details = append(details, mask.words())
	}
	if p.RowFilter != nil {
		details = append(details, p.RowFilter.words())
	}
	for _, doubt := range p.Doubts {
		details = append(details, "not known: "+doubt)
	}
	return details
}

func (r Reason) words() string {
	whom := "the " + r.Via
	switch datapolicy.ViaKind(r.Via) {
	case datapolicy.ViaEveryone:
		whom = "everyone"
	case datapolicy.ViaUnknown:
		return fmt.Sprintf("the policy %s may %s it", r.Policy, r.Effect)
	}
	switch datapolicy.Effect(r.Effect) {
	case datapolicy.Allows:
		return fmt.Sprintf("the policy %s allows %s", r.Policy, whom)
	case datapolicy.Denies:
		return fmt.Sprintf("the policy %s denies %s", r.Policy, whom)
	}
	return fmt.Sprintf("the policy %s excepts %s from its %s", r.Policy, whom, strings.TrimSuffix(r.Effect, "_exception"))
}

func (m Mask) words() string {
	column := m.Column
	if column == "*" {
		column = "any column"
	}
	if m.Mask == datapolicy.Unknowable {
		return column + " may be masked" + byPolicy(m.Policy)
	}
	return column + " is masked with " + m.Mask + byPolicy(m.Policy)
}

func (f RowFilter) words() string {
	if f.Filter == datapolicy.Unknowable {
		return "the rows may be filtered" + byPolicy(f.Policy)
	}
	return "only the rows where " + f.Filter + byPolicy(f.Policy)
}

func byPolicy(name string) string {
	if name == "" {
		return ""
	}
	return ", by the policy " + name
}
