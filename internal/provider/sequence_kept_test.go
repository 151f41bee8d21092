package provider_test

import (
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/mock"
)

// holding is one thing that a configuration has the server hold: an object, one permission of a grant, or a data policy's rule on a table.
type holding struct {
	subject
	part string
}

func (h holding) String() string { return fmt.Sprint(h.subject, " ", h.part) }

func (c drawnConfig) holdings() (all []holding) {
	for _, in := range c.instances() {
		switch {
		case in.isDataPolicy():
			all = append(all, holding{in.subject, in.table})
		case in.on == "":
			all = append(all, holding{subject: in.subject})
		default:
			for a, p := range in.grants {
				grant := subject{kind: "bundle_permission", domain: in.domain, name: in.name, on: in.on, actor: a}
				for name := range namesIn(p) {
					all = append(all, holding{grant, name})
				}
			}
		}
	}
	return all
}

func (v sight) holds(h holding) bool {
	if h.isDataPolicy() {
		return h.isEnforcedOn(v.Server)
	}
	return v.has(h.subject) && (h.part == "" || v.facts[factKey(h.kind, h.importID(v.Server))].fields[h.part] != "")
}

// isEnforcedOn reports whether a data policy's rule is on the server, under whichever name.
func (h holding) isEnforcedOn(m *mock.Server) bool {
	return slices.ContainsFunc(m.PoliciesOf(dataPolicyKinds[h.kind]), func(p mock.Policy) bool { return p.Enabled && tableOf(p) == h.part })
}

// keptBy returns what both configurations hold, and the server too.
func (v sight) keptBy(old, next drawnConfig) []holding {
	wanted := next.holdings()
	return slices.DeleteFunc(old.holdings(), func(h holding) bool { return !slices.Contains(wanted, h) || !v.holds(h) })
}

// mayLapse reports whether the user has asked for the object to be replaced.
func (all intents) mayLapse(h holding) bool {
	return slices.ContainsFunc(all, func(i intent) bool { return i.forced && i.had.subject == h.subject })
}

// failedApply is what went wrong in an apply.
type failedApply struct {
	oracle
	refusals []refusal
	write    string // the one that was made to fail
}

// excuses reports whether something that both configurations hold may be missing after the apply.
func (f failedApply) excuses(h holding) bool {
	return f.wantedTwice(h) || slices.ContainsFunc(append(h.parents(), h.subject), func(what subject) bool {
		return what.isWrittenBy(f.write, f.server.Server) || slices.ContainsFunc(f.intents, func(i intent) bool {
			return i.creates() && (i.wants.subject == what || onOneBundle(*i.wants, drawnObject{subject: what})) &&
				f.destroyed(i.wants.subject) && f.wasPrevented(i)
		})
	})
}

// wantedTwice reports whether the new configuration contradicts itself: one block keeps a grant without the permission, and another adds it.
func (all intents) wantedTwice(h holding) bool {
	return slices.ContainsFunc(all, func(i intent) bool {
		return i.keeps() && all.taken(i.wants.subject) && (i.wants.subject == h.subject || onOneBundle(*i.wants, drawnObject{subject: h.subject})) &&
			h.on != "" && !namesIn(i.wants.grants[h.actor])[h.part]
	})
}

func (all intents) destroyed(what subject) bool {
	return slices.ContainsFunc(all, func(i intent) bool { return i.destroys() && i.had.subject == what })
}

// wasPrevented reports whether Terraform or IOMETE left no way to create again what a replacement has destroyed. The plan shows
// such a replacement. Terraform skips a creation after an error in what it depends on, and after a failed deletion in its chain.
func (f failedApply) wasPrevented(i intent) bool {
	return i.forced && i.wants.kind == "domain" || slices.ContainsFunc(f.refusals, func(r refusal) bool {
		return r.address == "" && f.write != "" || slices.ContainsFunc(f.intents, func(failed intent) bool {
			return failed.address == r.address && f.config.waitsFor(i.block, failed.block, f.server.Server)
		})
	})
}
