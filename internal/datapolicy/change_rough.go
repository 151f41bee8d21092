package datapolicy

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/english"
)

// roughChanges is the answer past the limit of work: each policy that can cause a change may give or take all that it names.
func (d *difference) roughChanges() (changes []Change) {
	seen := map[[4]string]bool{}
	for side, policies := range d.policies {
		for _, p := range policies {
			change := Change{Kind: AccessPolicy, On: p.dataInWords(), Why: p.inWords() + ", but " + tooMuchWork}
			if d.blame(&change, []cause{{side, &claim{policy: p}}}); len(change.Policies)+len(change.Groups) == 0 && !d.comesOrGoes {
				continue
			}
			add := func(direction Direction, what string) {
				if key := [...]string{p.key, change.On, string(direction), what}; !seen[key] {
					change.Direction, change.What = direction, what
					seen[key], changes = true, append(changes, change)
				}
			}
			for _, access := range Accesses {
				names := func(r Rule) bool { return access != AllAccesses && r.names(access) }
				if slices.ContainsFunc(p.Allow, names) {
					add([]Direction{earlier: Loss, later: Gain}[side], access)
				}
				if slices.ContainsFunc(p.Deny, names) {
					add([]Direction{earlier: Gain, later: Loss}[side], access)
				}
			}
			if change.Kind = MaskPolicy; p.Kind == RowFilterPolicy {
				change.Kind = RowFilterPolicy
			}
			for _, r := range p.Rules {
				add(Gain, cmp.Or(r.limit(), Unknowable))
				add(Loss, cmp.Or(r.limit(), Unknowable))
			}
		}
	}
	return changes
}

func (p *prepared) dataInWords() string {
	if p.data == "" && p.isByTag() {
		p.data = "data with " + english.Named("tag", p.Tags)
	} else if p.data == "" {
		var phrases []string
		for _, entry := range p.entries {
			phrases = append(phrases, entry.Words())
		}
		p.data = strings.Join(phrases, "; ")
	}
	return p.data
}
