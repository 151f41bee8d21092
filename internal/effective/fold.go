package effective

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/english"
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

// Line is all of a person's changes that differ in What alone. Its What lists them.
type Line struct {
	Effect
	Addresses []string // the blocks that cause it for anyone in the paragraph
	whats     []string
	users     []string
}

// Fold groups the changes for a reader: ownership, secrets and data first, and each line once, with all who have it.
func (c Changes) Fold() (sections []Section) {
	type paragraphKey struct {
		isImportant, isCertain bool
		direction              Direction
		users                  string
	}
	var paragraphs []*Paragraph
	byKey := map[paragraphKey]*Paragraph{}
	for _, l := range c.lines() {
		key := paragraphKey{l.isImportant(), l.Certain, l.Direction, strings.Join(l.users, "\n")}
		if byKey[key] == nil {
			byKey[key] = &Paragraph{Users: l.users, Direction: l.Direction, Certain: l.Certain}
			paragraphs = append(paragraphs, byKey[key])
		}
		byKey[key].Lines = append(byKey[key].Lines, *l)
	}
	slices.SortStableFunc(paragraphs, func(a, b *Paragraph) int {
		first, second := a.Lines[0], b.Lines[0]
		return cmp.Or(first.rank()-second.rank(), compareDirections(first.Effect, second.Effect), slices.Compare(a.Users, b.Users))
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

// lines joins each person's changes before it joins people. Otherwise someone who gains every access,
// beside someone who gains SELECT, would be said to gain "every access but SELECT".
func (c Changes) lines() []*Line {
	byEffect := map[Effect]*Line{}
	var run []Change
	endRun := func() {
		var whats []string
		for _, change := range run {
			whats = append(whats, change.What)
		}
		e, whats := run[0].Effect, slices.Compact(whats)
		if e.What = english.List(whats); byEffect[e] == nil {
			byEffect[e] = &Line{Effect: e, whats: whats}
		}
		l := byEffect[e]
		l.users = append(l.users, run[0].User)
		for _, change := range run {
			l.Addresses = append(l.Addresses, change.Addresses...)
		}
		run = run[:0]
	}
	for change := range c.All() { // those that share a line come one after the other
		if len(run) > 0 && !shareALine(run[0], change) {
			endRun()
		}
		run = append(run, change)
	}
	if len(run) > 0 {
		endRun()
	}
	for _, l := range byEffect {
		slices.Sort(l.Addresses)
		l.Addresses = slices.Compact(l.Addresses)
	}
	return slices.SortedFunc(maps.Values(byEffect), func(a, b *Line) int { return compareEffects(a.Effect, b.Effect) })
}

func shareALine(a, b Change) bool {
	if a.Kind != Mask && a.Kind != RowFilter && a.rank() == b.rank() {
		b.What = a.What
	}
	return a.User == b.User && a.Effect == b.Effect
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
	if l.What == access.Unknown && l.Direction == Changed {
		return "access to " + l.On
	}
	switch l.Kind {
	case AdminRole:
		return english.Named("admin role", l.whats)
	case Catalog:
		return english.Named("catalog", l.whats) + " in " + l.On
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
		return "every access but " + english.List(rest)
	}
	return english.List(accesses)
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
