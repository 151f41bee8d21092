package statefile

import "slices"

// isPartial takes Terraform's word. OpenTofu gives none, but a whole plan lists even the blocks that do not change.
func (d *document) isPartial(prior []resource) bool {
	if d.Complete != nil || len(d.DeferredChanges) > 0 {
		return len(d.DeferredChanges) > 0 || !*d.Complete
	}
	listed, isDestroy := map[string]bool{}, len(d.ResourceChanges) > 0
	for _, c := range d.ResourceChanges {
		listed[c.Address], listed[parseAddress(c.Address).withoutKeys()] = true, true
		isDestroy = isDestroy && slices.Equal(c.Change.Actions, []string{"delete"})
	}
	isUnlisted := func(r resource) bool { return r.Mode == "managed" && !listed[r.Address] }
	return slices.ContainsFunc(prior, isUnlisted) || !isDestroy && d.Configuration.RootModule.hasUnlisted("", listed)
}

// hasUnlisted looks only at the blocks that are sure to have an instance.
func (m moduleJSON) hasUnlisted(prefix string, listed map[string]bool) bool {
	for _, r := range m.Resources {
		if isOurs(r.Address) && r.isSingle() && !listed[prefix+r.Address] {
			return true
		}
	}
	for name, call := range m.ModuleCalls {
		if call.isSingle() && call.Module.hasUnlisted(prefix+"module."+name+".", listed) {
			return true
		}
	}
	return false
}
