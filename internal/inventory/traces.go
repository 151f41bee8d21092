package inventory

import "fmt"

// Trace is a bundle that a state, a plan or an earlier review knows. Two installations may have domains, groups and
// policies of the same names, but never bundles of the same id. A host is weaker evidence, because an installation can move.
type Trace struct {
	Domain string // empty unless the bundle is that domain's own
	Bundle string
}

// Recognize reports whether the reading has any of the bundles. It fails if one of the domains has another bundle here.
func (inst Installation) Recognize(traces []Trace) (found bool, err error) {
	own, isHere := map[string]string{}, map[string]bool{}
	for _, d := range inst.Domains {
		own[d.ID] = d.Own().ID
		for _, b := range d.Bundles {
			isHere[b.ID] = true
		}
	}
	for _, t := range traces {
		if t.Domain != "" && own[t.Domain] != "" && own[t.Domain] != t.Bundle {
			return false, fmt.Errorf("its domain %.100q has another bundle than the one here", t.Domain)
		}
		found = found || isHere[t.Bundle]
	}
	return found, nil
}
