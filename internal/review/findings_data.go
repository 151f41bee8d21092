package review

import (
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/inventory"
)

func (r *Report) findInPolicy(all *findings, p datapolicy.Policy) {
	for _, a := range inventory.NamedBy(p) {
		if r.inst.Missing[a] {
			all.add(MissingActor, "", a, "The %s does not exist, but %s still names it. Its rules will apply to whoever gets that name next.", a, p.Title())
		}
	}
	for _, name := range misspeltUsers(p) {
		if a := access.NewActor(access.User, name); r.concerns(a) && !r.inst.Missing[a] {
			all.add(MissingActor, "", a, "There is no user %.255q, whom %s names. Case counts in a data policy, so that rule does not apply to the %s.", name, p.Title(), a)
		}
	}
	if accesses := p.AllowedToEveryone(); len(accesses) > 0 && p.InForce(r.opts.Now) {
		everyone := access.NewActor(access.Group, datapolicy.PublicGroup)
		if !slices.ContainsFunc(p.Allow, func(rule datapolicy.Rule) bool { return slices.Contains(rule.Groups, everyone.ID) }) {
			everyone = access.Actor{Type: access.User, ID: datapolicy.AnyUser}
		}
		all.add(OpenToEveryone, "", everyone, "Everyone is allowed %s on %s, by %s.", accessWords(accesses), english.List(coverage(p)), p.Title())
	}
	if r.opts.State != nil {
		r.findUnmanagedPolicy(all, p)
	}
}

// misspeltUsers returns the usernames that are not in lower case, as every username is.
func misspeltUsers(p datapolicy.Policy) (names []string) {
	for _, rule := range p.AllRules() {
		for _, name := range rule.Users {
			if !datapolicy.IsPlaceholder(name) && access.NewActor(access.User, name).ID != name && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}
