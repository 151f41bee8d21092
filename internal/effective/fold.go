package effective

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
)

// Section is the changes of one importance.
type Section struct {
	Title      string
	Paragraphs []Paragraph
}

// Paragraph is people who have the same changes in one direction.
type Paragraph struct {
	Users     []string
	Direction Direction
	Certain   bool
	Lines     []Line
}

// Line is the changes that differ in What alone. Its What lists them.
type Line struct {
	Effect
	Addresses []string
	whats     []string
	rank      int
}

// Fold groups the changes for a reader: ownership, secrets and data first, and each change once, with all who have it.
func (c Changes) Fold() (sections []Section) {
	type paragraphKey struct {
		isImportant, isCertain bool
		direction              Direction
		users                  string
	}
	users, addresses := c.byEffect()
	var paragraphs []*Paragraph
	byKey := map[paragraphKey]*Paragraph{}
	for _, e := range slices.SortedFunc(maps.Keys(users), compareEffects) {
		key := paragraphKey{e.isImportant(), e.Certain, e.Direction, strings.Join(users[e], "\n")}
		if byKey[key] == nil {
			byKey[key] = &Paragraph{Users: users[e], Direction: e.Direction, Certain: e.Certain}
			paragraphs = append(paragraphs, byKey[key])
		}
		byKey[key].add(e, slices.Sorted(maps.Keys(addresses[e])))
	}
	slices.SortStableFunc(paragraphs, func(a, b *Paragraph) int {
		first, second := a.Lines[0], b.Lines[0]
		return cmp.Or(first.rank-second.rank, compareDirections(first.Effect, second.Effect), slices.Compare(a.Users, b.Users))
	})
	for _, p := range paragraphs {
		title := "Other access"
		if p.Lines[0].isImportant() {
			title = "Ownership, secrets and data"
		}
		if len(sections) == 0 || sections[len(sections)-1].Title != title {
			sections = append(sections, Section{Title: title})
		}
		last := &sections[len(sections)-1]
		last.Paragraphs = append(last.Paragraphs, *p)
	}
	return sections
}

// byEffect returns who has each effect, in order, and the blocks that cause it for any of them.
func (c Changes) byEffect() (users map[Effect][]string, addresses map[Effect]map[string]bool) {
	users, addresses = map[Effect][]string{}, map[Effect]map[string]bool{}
	for _, user := range slices.Sorted(maps.Keys(c.byUser)) {
		for _, s := range c.byUser[user] {
			if listed := users[s.Effect]; len(listed) == 0 || listed[len(listed)-1] != user {
				users[s.Effect] = append(listed, user)
			}
		}
	}
	for _, s := range c.all {
		if addresses[s.Effect] == nil {
			addresses[s.Effect] = map[string]bool{}
		}
		for _, address := range s.addresses {
			addresses[s.Effect][address] = true
		}
	}
	return users, addresses
}

// add takes the effects in order, so those that can share a line come one after the other.
func (p *Paragraph) add(e Effect, addresses []string) {
	for i := len(p.Lines) - 1; i >= 0 && e.Kind != Mask && e.Kind != RowFilter; i-- {
		l := &p.Lines[i]
		if l.rank != e.rank() || l.On != e.On || l.Why != e.Why {
			break
		}
		if slices.Equal(l.Addresses, addresses) {
			l.whats = append(l.whats, e.What)
			l.What = List(l.whats)
			return
		}
	}
	p.Lines = append(p.Lines, Line{Effect: e, Addresses: addresses, whats: []string{e.What}, rank: e.rank()})
}

// Verb is what follows the paragraph's names, such as "gains" or "may lose".
func (p Paragraph) Verb() string {
	forms := map[Direction][2]string{Gain: {"gains", "gain"}, Loss: {"loses", "lose"}, Changed: {"has a change in", "have a change in"}}[p.Direction]
	switch {
	case !p.Certain:
		return "may " + forms[1]
	case len(p.Users) == 1:
		return forms[0]
	}
	return forms[1]
}

// Access is what follows the verb: "SELECT on sales.*", or "ownership of the domain sales".
func (l Line) Access() string {
	plural := ""
	if len(l.whats) > 1 {
		plural = "s"
	}
	if l.What == access.Unknown && l.Direction == Changed {
		return "access to " + l.On
	}
	switch l.Kind {
	case AdminRole:
		return "the admin role" + plural + " " + l.What
	case Catalog:
		return "the catalog" + plural + " " + l.What + " in " + l.On
	case Ownership, Membership:
		return l.What + " of " + l.On
	case Data:
		return accessWords(l.whats) + " on " + l.On
	case Mask, RowFilter:
		return l.restrictionWords()
	}
	if strings.HasPrefix(l.On, "the domain ") || strings.HasPrefix(l.On, "a new domain ") || strings.HasPrefix(l.On, "the new domain ") {
		return l.What + " in " + l.On
	}
	return l.What + " on " + l.On
}

// accessWords shortens a list that has all accesses, or most of them.
func accessWords(accesses []string) string {
	rest := slices.DeleteFunc(slices.Clone(datapolicy.Accesses), func(a string) bool { return a == "ALL" || slices.Contains(accesses, a) })
	switch {
	case len(rest) == 0:
		return "every access"
	case len(rest) <= 3:
		return "every access except " + List(rest)
	}
	return List(accesses)
}

// restrictionWords says what a person sees, because a mask that comes is a loss.
func (l Line) restrictionWords() string {
	seen, restriction := "the unmasked values of ", "the mask "
	if l.Kind == RowFilter {
		seen, restriction = "all rows of ", "the filter "
	}
	switch l.Direction {
	case Gain:
		return seen + l.On + " (" + restriction + l.What + " goes)"
	case Loss:
		return seen + l.On + " (" + restriction + l.What + " applies)"
	}
	return restriction + "on " + l.On + ": " + l.What
}

// List joins words as a sentence does: "a, b and c".
func List(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}

// SomeOf lists so many of the names at most, and counts the rest.
func SomeOf(names []string, most int) string {
	if len(names) <= most {
		return List(names)
	}
	return fmt.Sprintf("%s and %d others", strings.Join(names[:most-1], ", "), len(names)-most+1)
}
