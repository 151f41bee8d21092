package provider_test

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
)

// refusal is an error of a plan or an apply. That of a destruction has no address.
type refusal struct {
	summary failure.Kind
	address string
}

var (
	errorStart   = regexp.MustCompile(`(?m)^(?:Error|Warning): `)
	errorSummary = regexp.MustCompile(`^Error: ([^:\n]*)`)
	errorAddress = regexp.MustCompile(`(?m)^  with (\S+),$`)
)

func refusalsIn(output string) (all []refusal) {
	for _, start := range errorStart.FindAllStringIndex(output, -1) {
		text := output[start[0]:start[1]] + errorStart.Split(output[start[1]:], 2)[0]
		if summary := errorSummary.FindStringSubmatch(text); summary != nil {
			all = append(all, refusal{summary: failure.Kind(summary[1])})
			if address := errorAddress.FindStringSubmatch(text); address != nil {
				all[len(all)-1].address = address[1]
			}
		}
	}
	return all
}

// Terraform says this when a saved plan creates something in a domain that is not the one it was planned for.
const otherDomain failure.Kind = "Provider produced inconsistent final plan"

// calledFor holds the refusals that a change calls for. Any other fails the test.
type calledFor map[refusal]bool

func (c calledFor) allowIf(condition bool, summary failure.Kind, concerned ...intent) {
	for _, i := range concerned {
		if condition {
			c[refusal{summary, i.address}], c[refusal{summary: summary}] = true, true
		}
	}
}

// oracle says which refusals a change calls for, by the rules in the guides. It uses none of the provider's code.
type oracle struct {
	intents
	config drawnConfig
	opts   mock.Options
	server sight
	// domainsSeen are the ids that IOMETE never gives out again. No read shows that beforehand.
	domainsSeen map[string]bool
	oneSlot     bool
}

// atPlan returns what a plan may be refused for.
func (o oracle) atPlan() calledFor {
	c := calledFor{}
	for _, i := range o.intents {
		c.allowIf(i.destroys() && i.protected, failure.Protected, i)
		if i.wants != nil {
			c.allowIf(o.lacksParent(i), failure.NotFound, i)
			c.allowIf(i.forced && i.wants.kind == "domain", failure.Protected, i) // its id could not be used again
			c.allowIf(i.creates() && i.wants.kind == "domain" && o.server.has(i.wants.subject), failure.Exists, i)
			c.allowIf(i.forced && i.wants.isDataPolicy() && i.wants.kind != "data_access_policy", failure.DataExposed, i)
			c.allowIf(i.replaces && o.lacksGroup(i), failure.UnknownActor, i)
			c.allowIf(o.opts.NamespacesNeedMembership && i.wants.kind == "domain_namespace" && o.config.imports[i.address] != "", failure.NamespacesHidden, i)
		}
		for _, other := range o.intents {
			if other.address != i.address {
				o.compare(c, i, other)
			}
		}
	}
	return c
}

func (o oracle) compare(c calledFor, a, b intent) {
	if b.wants == nil {
		return
	}
	if a.destroys() {
		same, inside := a.had.subject == b.wants.subject, slices.Contains(b.wants.parents(), a.had.subject)
		intoItsSuccessor := b.creates() && o.taken(a.had.subject) && !a.forced
		c.allowIf(same && b.keeps() && !b.renames() || same && b.forced || inside && !intoItsSuccessor, failure.DestroysKept, a, b)
		c.allowIf(same && b.creates() && !a.replaces && !b.replaces, failure.DestroysCreated, a, b)
		if sharesAGrant(*a.had, *b.wants) {
			c.allowIf(b.keeps(), failure.DestroysKept, a, b)
			c.allowIf(b.creates(), failure.DestroysCreated, a, b)
		}
	}
	if (a.renames() || b.renames()) && b.takes(b.wants.subject) && a.frees(b.wants.subject) {
		swap := a.renames() && b.renames() && a.wants.subject == b.had.subject
		c.allowIf(swap || !o.onlyRenames(a) && !o.onlyRenames(b), failure.NamePassesOn, a, b)
	}
	if a.wants != nil {
		c.allowIf(a.had != nil && b.had != nil && a.id == b.id && a.had.kind == b.had.kind, failure.Duplicate, a, b)
		secondBlock := a.wants.subject == b.wants.subject && b.creates() && a.had != nil
		c.allowIf(secondBlock, failure.Exists, a, b)
		c.allowIf(secondBlock, failure.Duplicate, a, b)
		c.allowIf(disagree(*a.wants, *b.wants), failure.UndoEachOther, a, b)
		// Terraform does not tell a second block for a parent from the replacement of a tainted one.
		mayBeTainted := a.creates() && o.server.has(a.wants.subject) && o.kept(a.wants.subject)
		c.allowIf(mayBeTainted && slices.Contains(b.wants.parents(), a.wants.subject), failure.DestroysKept, a, b)
	}
}

// onlyRenames is false too where the update enables a policy that was disabled by hand.
func (o oracle) onlyRenames(i intent) bool {
	return i.renames() && i.had.table == i.wants.table && !i.forced && o.server.facts[factKey(i.had.kind, i.id)].fields["enabled"] != "false"
}

func onOneBundle(policy, grant drawnObject) bool {
	return policy.kind == "bundle_policy" && grant.kind == "bundle_permission" && policy.bundleHolder() == grant.bundleHolder()
}

// sharesAGrant reports whether one is a grant, and the other a bundle policy that lists its actor.
func sharesAGrant(a, b drawnObject) bool {
	return onOneBundle(a, b) && a.grants[b.actor] != nil || onOneBundle(b, a) && b.grants[a.actor] != nil
}

func disagree(policy, grant drawnObject) bool {
	return onOneBundle(policy, grant) && !maps.Equal(namesIn(policy.grants[grant.actor]), namesIn(grant.grants[grant.actor]))
}

// lacksParent reports whether an object belongs to one that is missing, and that nothing is sure to create first.
func (o oracle) lacksParent(i intent) bool {
	return slices.ContainsFunc(i.wants.parents(), func(parent subject) bool { return o.lacks(i, parent) })
}

func (o oracle) lacksGroup(i intent) bool {
	return i.wants.kind == "group_member" && o.lacksParent(i) || i.wants.actor.Type == "GROUP" && o.lacks(i, subject{kind: "group", name: i.wants.actor.ID})
}

func (o oracle) lacks(i intent, needed subject) bool {
	return (!o.server.has(needed) || o.freed(needed)) && (!o.taken(needed) || o.config.blocks[i.block].literal)
}

// atApply returns what an apply may fail for. It is asked just before, and atPlan is what the server held for the plan.
func (o oracle) atApply(atPlan facts) calledFor {
	c := calledFor{}
	for _, i := range o.intents {
		meddled := i.had != nil && o.changedSince(atPlan, i)
		c.allowIf(meddled, failure.Conflict, i)
		if i.wants == nil {
			continue
		}
		c.allowIf(o.lacksParent(i) || i.keeps() && !o.server.has(i.had.subject), failure.NotFound, i)
		c.allowIf(i.creates() && i.wants.kind == "domain_member" && o.lacksGroup(i), failure.NotFound, i)
		c.allowIf(i.replaces && o.lacksGroup(i), failure.UnknownActor, i)
		c.allowIf(i.creates() && o.lacksParent(i), otherDomain, i)
		c.allowIf(i.replaces && i.wants.kind == "bundle_policy" && meddled, failure.Exists, i)
		c.allowIf(i.creates() && i.wants.kind == "domain" && o.domainsSeen[i.wants.domain], failure.Refused, i)
		c.allowIf(i.takes(i.wants.subject) && o.findsInTheWay(i), failure.Exists, i)
		for _, other := range o.intents {
			if other.wants == nil || other.address == i.address {
				continue
			}
			// A plan cannot tell these, where a bundle's id is not known yet, or a block may be tainted.
			twice := i.wants.subject == other.wants.subject
			c.allowIf(twice && i.creates(), failure.Duplicate, i)
			c.allowIf((twice || onOneBundle(*i.wants, *other.wants)) && i.takes(i.wants.subject), failure.Exists, i)
			c.allowIf(onOneBundle(*other.wants, *i.wants) && i.creates(), failure.Exists, i)
			c.allowIf(disagree(*i.wants, *other.wants), failure.UndoEachOther, i, other)
			// A bundle policy stops at a grant that its plan did not show: one that another block is making, or that of a former owner.
			c.allowIf(o.writeOneGrant(i, other), failure.Exists, i, other)
			c.allowIf(o.writeOneGrant(i, other), failure.Conflict, i, other)
			c.allowIf(o.losesItsOwner(i, other), failure.Conflict, i)
		}
	}
	return c
}

// writeOneGrant reports whether a grant's block writes to an actor that a kept bundle policy lists too. The two do not take turns.
func (o oracle) writeOneGrant(policy, grant intent) bool {
	a := grant.wants.actor
	return policy.keeps() && onOneBundle(*policy.wants, *grant.wants) && policy.wants.grants[a] != nil &&
		(grant.creates() || !maps.Equal(namesIn(o.server.Grants(policy.id)[a]), namesIn(grant.wants.grants[a])))
}

func (o oracle) losesItsOwner(policy, bundle intent) bool {
	what := bundle.wants.subject
	return policy.keeps() && policy.wants.kind == "bundle_policy" && policy.wants.bundleHolder() == what &&
		o.server.has(what) && (what.kind == "domain" || what.kind == "bundle") && o.server.Bundle(what.bundleOn(o.server.Server)).Owner != bundle.wants.owner
}

func (o oracle) changedSince(then facts, i intent) bool {
	keys := slices.Concat(slices.Collect(maps.Keys(then)), slices.Collect(maps.Keys(o.server.facts)))
	return slices.ContainsFunc(keys, func(key string) bool {
		managed := i.had.kind == "bundle_policy" && strings.HasPrefix(key, factKey("bundle_permission", i.id))
		return (key == factKey(i.had.kind, i.id) || managed) && then.differ(o.server.facts, key)
	})
}

// findsInTheWay reports whether something may stand where a block puts its object. What the plan destroys must
// never do so within one counted block, unless a new instance may take the only slot first. Between two blocks it takes a depends_on.
func (o oracle) findsInTheWay(i intent) bool {
	what := i.wants.subject
	var isThere bool
	if what.kind == "bundle_policy" {
		isThere = len(o.server.Grants(what.importID(o.server.Server))) > 0
	} else {
		isThere = o.server.has(what) && !slices.ContainsFunc(what.parents(), o.freed)
	}
	return isThere && !slices.ContainsFunc(o.intents, func(other intent) bool {
		ordered := other.destroys() && i.creates() && (other.block == i.block && !o.oneSlot || i.replaces) || o.config.waitsFor(i.block, other.block, o.server.Server)
		return other.frees(what) && ordered
	})
}

// afterAFault adds what a write that fails may lead to: its own error, and that what it was to create is missing, or to delete is there.
func (c calledFor) afterAFault(all intents) {
	for _, i := range all {
		c.allowIf(true, failure.ServerFailed, i)
		c.allowIf(i.wants != nil && i.takes(i.wants.subject) && all.freed(i.wants.subject), failure.Exists, i)
	}
}
