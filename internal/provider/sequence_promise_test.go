package provider_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/mock"
)

// shownChange is what a plan shows for one block.
type shownChange struct {
	Address, Type string
	Change        struct {
		Actions       []string
		Before, After *resourceValue
	}
}

func (c shownChange) does(action string) bool { return slices.Contains(c.Change.Actions, action) }
func (c shownChange) kind() string            { return strings.TrimPrefix(c.Type, "iomete_") }
func (c shownChange) before() facts           { return c.Change.Before.facts(c.kind()) }

// removes reports whether the change takes the object away altogether.
func (c shownChange) removes(key string) bool {
	_, had := c.before()[key]
	_, keeps := c.Change.After.facts(c.kind())[key]
	return had && (c.does("delete") || c.does("update") && !keeps)
}

// appliedPlan is one apply, seen from outside.
type appliedPlan struct {
	changes []shownChange
	// The server when the plan was made, just before the apply, and after it.
	atPlan, before, after facts
	state                 map[string]*resourceValue // after the apply, by address
}

func (s *guardSite) shownChanges(file string) []shownChange {
	s.t.Helper()
	var plan struct {
		Changes []shownChange `json:"resource_changes"`
	}
	if err := json.Unmarshal([]byte(s.Run("show", "-json", file).Text), &plan); err != nil {
		s.t.Fatal(err)
	}
	return plan.Changes
}

func (s *guardSite) stateValues() map[string]*resourceValue {
	s.t.Helper()
	values := map[string]*resourceValue{}
	for address, instance := range s.Instances() {
		values[address] = &resourceValue{tainted: instance.Status == "tainted"}
		if err := json.Unmarshal(must(json.Marshal(instance.Attributes)), values[address]); err != nil {
			s.t.Fatal(err)
		}
	}
	return values
}

// meddled reports whether someone else changed an object between the plan and the apply.
func (p appliedPlan) meddled(key string) bool { return p.atPlan.differ(p.before, key) }

// unseenChanges returns what the apply revoked, overwrote or deleted although its plan did not show that.
func (p appliedPlan) unseenChanges() (faults []string) {
	touched := maps.Clone(p.atPlan)
	maps.Copy(touched, p.before)
	for key := range touched {
		was, existed := p.before[key]
		now, exists := p.after[key]
		switch {
		case !p.before.differ(p.after, key), !existed && len(now.fields) == 0, p.showsRemoval(key), exists && p.creates(key):
		case !exists:
			faults = append(faults, fmt.Sprintf("%s is gone, which the plan did not show", key))
		case !p.showsUpdate(key, was, now):
			faults = append(faults, fmt.Sprintf("%s went from %v to %v, which the plan did not show", key, was.fields, now.fields))
		}
	}
	return faults
}

func (p appliedPlan) showsRemoval(key string) bool {
	for ; key != ""; key = p.before[key].in {
		if slices.ContainsFunc(p.changes, func(c shownChange) bool { return c.removes(key) }) {
			return true
		}
	}
	return false
}

// creates reports whether a block has made an object that was absent, as its plan showed.
func (p appliedPlan) creates(key string) bool {
	_, existed := p.before[key]
	return !existed && slices.ContainsFunc(p.changes, func(c shownChange) bool {
		_, has := p.state[c.Address].facts(c.kind())[key]
		return has && c.does("create")
	})
}

// showsUpdate reports whether a plan shows the true old value of every field that has changed.
func (p appliedPlan) showsUpdate(key string, was, now fact) bool {
	names := slices.Concat(slices.Collect(maps.Keys(was.fields)), slices.Collect(maps.Keys(now.fields)))
	return slices.ContainsFunc(p.changes, func(c shownChange) bool {
		shownOld := c.before()[key]
		_, concerns := c.Change.After.facts(c.kind())[key]
		return c.does("update") && concerns && !slices.ContainsFunc(names, func(name string) bool {
			return was.fields[name] != now.fields[name] && was.fields[name] != shownOld.fields[name]
		})
	})
}

// unkeptPromises returns where, after a successful apply, the server differs from the state and the plan.
// Terraform itself makes sure that the state is as planned.
func (p appliedPlan) unkeptPromises(m *mock.Server) (faults []string) {
	inState := facts{}
	for _, c := range p.changes {
		value := p.state[c.Address]
		claims := value.facts(c.kind())
		maps.Copy(inState, claims)
		keys := slices.Collect(maps.Keys(claims))
		if value != nil && c.kind() == "bundle_policy" {
			keys = append(keys, governedKeys(m, value.BundleID)...)
		}
		for _, key := range keys {
			// An apply does not look at a block that does not change.
			if claims.differ(p.after, key) && (!c.does("no-op") || !p.meddled(key)) {
				faults = append(faults, fmt.Sprintf("for %s, %s has %v and the server %v", key, c.Address, claims[key], p.after[key]))
			}
		}
	}
	for key := range p.after {
		if _, managed := inState[key]; !managed && p.showsRemoval(key) && !p.mayComeBack(key) {
			faults = append(faults, fmt.Sprintf("%s is still there, although the plan showed its removal", key))
		}
	}
	return faults
}

// governedKeys returns the grants that a policy answers for, even if it does not list them.
func governedKeys(m *mock.Server, bundleID string) (keys []string) {
	for a := range m.Grants(bundleID) {
		if a != m.Bundle(bundleID).Owner {
			keys = append(keys, grantKey(bundleID, a))
		}
	}
	return keys
}

// mayComeBack reports whether a membership may be the side effect of a grant, as some installations have it.
func (p appliedPlan) mayComeBack(key string) bool {
	member, isMember := strings.CutPrefix(key, "domain_member ")
	_, actor, _ := strings.Cut(member, "/")
	return isMember && slices.ContainsFunc(slices.Collect(maps.Keys(p.after)), func(other string) bool {
		return strings.HasPrefix(other, "bundle_permission ") && strings.HasSuffix(other, "/"+actor)
	})
}
