package statefile

import (
	"encoding/json"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/kind"
)

type priorModuleJSON struct {
	Resources []struct {
		Address, Mode, Type string
		Values              json.RawMessage
		SensitiveValues     json.RawMessage `json:"sensitive_values"`
	}
	ChildModules []priorModuleJSON `json:"child_modules"`
}

func (m priorModuleJSON) bundlesRead() (ids []string) {
	for _, r := range m.Resources {
		var values struct{ ID string }
		if r.Mode == "data" && r.Type == kind.Bundle.Name && json.Unmarshal(r.Values, &values) == nil && values.ID != "" {
			ids = append(ids, values.ID)
		}
	}
	for _, child := range m.ChildModules {
		ids = append(ids, child.bundlesRead()...)
	}
	return ids
}

// isPartial takes Terraform's word. OpenTofu gives none, but a whole plan lists even the blocks that do not change.
func (p planJSON) isPartial() bool {
	if p.Complete != nil || len(p.DeferredChanges) > 0 {
		return len(p.DeferredChanges) > 0 || !*p.Complete
	}
	listed, isDestroy := map[string]bool{}, len(p.ResourceChanges) > 0
	for _, c := range p.ResourceChanges {
		listed[c.Address], listed[parseAddress(c.Address).withoutKeys()] = true, true
		isDestroy = isDestroy && slices.Equal(c.Change.Actions, []string{"delete"})
	}
	return p.PriorState.Values.RootModule.hasUnlisted(listed) || !isDestroy && p.Configuration.RootModule.hasUnlisted("", listed)
}

func (m priorModuleJSON) hasUnlisted(listed map[string]bool) bool {
	for _, r := range m.Resources {
		if r.Mode == "managed" && strings.HasPrefix(r.Type, typePrefix) && !listed[r.Address] {
			return true
		}
	}
	return slices.ContainsFunc(m.ChildModules, func(child priorModuleJSON) bool { return child.hasUnlisted(listed) })
}

// hasUnlisted looks only at the blocks that are sure to have an instance.
func (m moduleJSON) hasUnlisted(prefix string, listed map[string]bool) bool {
	for _, r := range m.Resources {
		if strings.HasPrefix(r.Address, typePrefix) && r.isSingle() && !listed[prefix+r.Address] {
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
