package datapolicy

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/english"
)

// blame adds to a change the policies that differ and the groups that the person joins or leaves.
func (d *difference) blame(change *Change, causes []cause) {
	for _, c := range causes {
		if d.pairOf[c.policy].changed && !c.policy.isUnread {
			change.Policies = appendNew(change.Policies, c.policy.Policy)
		}
		change.Groups = appendNew(change.Groups, d.movedIn(c)...)
	}
}

// movedIn returns the groups that the person joins or leaves and that a cause comes through. If there
// are none, it returns those of the policy's exceptions and ordered rules, which can bring a claim about too.
func (d *difference) movedIn(c cause) (groups []string) {
	for _, group := range d.moved {
		if slices.Contains(c.via, Via{ViaGroup, group}) {
			groups = append(groups, group)
		}
	}
	if len(groups) > 0 || len(d.moved) == 0 {
		return groups
	}
	rules := slices.Concat(c.policy.AllowExceptions, c.policy.DenyExceptions, c.policy.Rules)
	if len(c.via) == 0 {
		rules = c.policy.AllRules()
	}
	return slices.DeleteFunc(slices.Clone(d.moved), func(group string) bool {
		return !slices.ContainsFunc(rules, func(r Rule) bool { return slices.Contains(r.Groups, group) })
	})
}

// accessWhy says why an access turns. If only a deny goes, it also says what allows the access.
func (d *difference) accessWhy(causes []cause, after []*claim) string {
	var phrases []string
	for _, c := range causes {
		switch {
		case c.side == earlier:
			phrases = appendNew(phrases, d.goneInWords(c, map[Effect]string{Allows: "allows it", Denies: "denies it"}[c.effect]))
		case c.effect == Denies:
			phrases = appendNew(phrases, "denied "+d.comeInWords(c))
		default:
			phrases = appendNew(phrases, d.comeInWords(c))
		}
	}
	phrases = firstFew(phrases)
	allows := slices.IndexFunc(after, func(c *claim) bool { return c.effect == Allows && c.when == always })
	if allows >= 0 && !slices.ContainsFunc(causes, func(c cause) bool { return c.effect == Allows }) {
		phrases = append(phrases, "allowed "+after[allows].inWords())
	}
	return strings.Join(phrases, "; ")
}

// limitWhy says which rule wins after a change, if that is the cause, and otherwise what has gone.
func (d *difference) limitWhy(causes []cause, winners []*claim) string {
	var come, gone []string
	for _, c := range causes {
		switch {
		case c.side == earlier:
			gone = appendNew(gone, d.goneInWords(c, "applies"))
		case slices.Contains(winners, c.claim):
			come = appendNew(come, d.comeInWords(c))
		}
	}
	if len(come) == 0 {
		come = gone
		for _, c := range winners {
			come = appendNew(come, c.inWords())
		}
	}
	return strings.Join(firstFew(come), "; ")
}

func (d *difference) comeInWords(c cause) string {
	groups := d.movedIn(c)
	if len(groups) > 0 && !slices.Contains(c.via, Via{ViaGroup, groups[0]}) {
		return c.inWords() + ", " + d.moveInWords(groups)
	}
	return c.inWords()
}

// goneInWords says why a policy no longer does what it did.
func (d *difference) goneInWords(c cause, did string) string {
	policy, now := c.policy.inWords(), d.pairOf[c.policy].sides[later]
	if c.effect == Denies {
		policy += ", which denied it,"
	}
	switch groups := d.movedIn(c); {
	case c.policy.isUnread:
		return "by " + c.policy.inWords()
	case d.people[later].Name == "":
		return "the user is deleted"
	case now == nil:
		return policy + " is deleted"
	case !now.Enabled:
		return policy + " is disabled"
	case now.period.endedBefore(d.at[later]):
		return policy + " ended at " + momentInWords(now.period.end)
	case len(groups) > 0:
		return fmt.Sprintf("%s no longer %s, %s", c.policy.inWords(), did, d.moveInWords(groups))
	case now.period.startsAfter(d.at[later]) && !now.period.start.Equal(c.policy.period.start):
		return policy + " starts only at " + momentInWords(now.period.start)
	case now.Priority != c.policy.Priority && (now.Priority == Override || c.policy.Priority == Override):
		return policy + " changes its priority"
	}
	return strings.TrimSuffix(fmt.Sprintf("%s no longer %s %s", c.policy.inWords(), did, viaInWords(c.via)), " ")
}

func (d *difference) moveInWords(groups []string) string {
	var joined, left, phrases []string
	for _, group := range groups {
		_, possible := d.people[later].PossibleGroups[group]
		if slices.Contains(d.people[later].Groups, group) || possible && !slices.Contains(d.people[earlier].Groups, group) {
			joined = append(joined, group)
		} else {
			left = append(left, group)
		}
	}
	if len(joined) > 0 {
		phrases = append(phrases, "joining "+english.Named("group", joined))
	}
	if len(left) > 0 {
		phrases = append(phrases, "leaving "+english.Named("group", left))
	}
	return "after " + english.List(phrases)
}

func (c *claim) inWords() string {
	if via := viaInWords(c.via); via != "" {
		return via + ", by " + c.policy.inWords()
	}
	return "by " + c.policy.inWords()
}

func (p *prepared) inWords() string {
	if p.isUnread {
		return fmt.Sprintf("some %s policy", p.Kind)
	}
	return "the policy " + p.Name
}

// viaInWords is empty for someone who is named as a user.
func viaInWords(via []Via) string {
	names := map[ViaKind][]string{}
	for _, v := range via {
		names[v.Kind] = append(names[v.Kind], v.Name)
	}
	switch {
	case names[ViaEveryone] != nil:
		return "for everyone"
	case names[ViaUser] != nil:
		return ""
	case names[ViaGroup] != nil:
		return "through " + english.Named("group", names[ViaGroup])
	case names[ViaRole] != nil:
		return "through " + english.Named("role", names[ViaRole])
	case names[ViaOwner] != nil:
		return "for the data's owner"
	}
	return ""
}

// taggedInWords names the data of causes that are all tag policies, and is otherwise empty.
func taggedInWords(causes []cause) string {
	var tags []string
	for _, c := range causes {
		if !c.policy.isByTag() {
			return ""
		}
		tags = append(tags, c.policy.Tags...)
	}
	return "data with " + english.Named("tag", sortedNames(tags))
}

func doubtsInWords(doubts []string) string { return english.List(firstFew(doubts)) }

func withDoubts(why, start, doubts string) string {
	if start != "" {
		why += ", from " + start
	}
	if doubts != "" {
		why += "; uncertain, because " + doubts
	}
	return why
}
