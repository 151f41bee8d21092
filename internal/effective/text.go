package effective

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/printable"
)

// NoChange is the totals when there is nothing to count.
const NoChange = "Nobody's access changes."

// LineWidth is where text is wrapped.
const LineWidth = 110

const (
	mostNames     = 8
	mostAddresses = 2
)

// Totals counts the people in one sentence. It says that nobody gains or loses only if every change is certain.
func (c Changes) Totals() string {
	if c.Empty() {
		return NoChange
	}
	var gain, lose, change, uncertain, unnamed int
	for user, changes := range c.byUser {
		count := func(total *int, matches func(*shared) bool) {
			if slices.ContainsFunc(changes, matches) {
				*total++
			}
		}
		if isUnnamed(user) {
			unnamed++
			continue
		}
		count(&gain, func(s *shared) bool { return s.Certain && s.Direction == Gain })
		count(&lose, func(s *shared) bool { return s.Certain && s.Direction == Loss })
		count(&change, func(s *shared) bool { return s.Certain && s.Direction == Changed })
		count(&uncertain, func(s *shared) bool { return !s.Certain })
	}
	var parts []string
	add := func(applies bool, part string) {
		if applies {
			parts = append(parts, part)
		}
	}
	isAllCertain := uncertain+unnamed == 0
	add(gain > 0 || isAllCertain, people(gain, "gains", "gain")+" access")
	add(lose > 0 || isAllCertain, people(lose, "loses", "lose")+" access")
	add(change > 0, people(change, "gets", "get")+" another mask or row filter")
	add(uncertain > 0, people(uncertain, "has", "have")+" an uncertain change")
	add(unnamed > 0, "access may change for people who cannot be named")
	if last := len(parts) - 1; last > 0 {
		parts[last] = "and " + parts[last]
	}
	sentence := strings.Join(parts, ", ") + "."
	return strings.ToUpper(sentence[:1]) + sentence[1:]
}

const othersPrefix = "(others in the group "

// OthersIn is the username that stands for those of a group's people whom IOMETE does not list.
func OthersIn(group string) string { return othersPrefix + group + ")" }

// isUnnamed reports whether a username stands for any number of people.
func isUnnamed(user string) bool {
	return user == access.Unknown || strings.HasPrefix(user, othersPrefix)
}

func people(count int, singular, plural string) string {
	switch count {
	case 0:
		return "nobody " + singular
	case 1:
		return "1 person " + singular
	}
	return fmt.Sprintf("%d people %s", count, plural)
}

// blocks lists the line's addresses, or the first and a count. Those of group members come last, since the reason names the group.
func (l Line) blocks() string {
	ofMember := func(address string) int { return min(1, strings.Count(address, kind.GroupMember.Name+".")) }
	addresses := slices.SortedStableFunc(slices.Values(l.Addresses), func(a, b string) int { return ofMember(a) - ofMember(b) })
	if len(addresses) <= mostAddresses {
		return "(" + strings.Join(addresses, ", ") + ")"
	}
	return fmt.Sprintf("(%s and %d more blocks)", addresses[0], len(addresses)-1)
}

// WriteText writes the folded changes for a terminal, each paragraph after an empty line. It leaves the totals to the caller.
func (c Changes) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	sections := c.Fold()
	for _, section := range sections {
		if len(sections) > 1 {
			_, _ = fmt.Fprintf(out, "\n%s\n%s\n", section.Title, strings.Repeat("-", len(section.Title)))
		}
		for _, p := range section.Paragraphs {
			_, _ = fmt.Fprintf(out, "\n%s\n", strings.Join(p.Text(), "\n"))
		}
	}
	return out.Flush()
}

// Text returns the paragraph as lines of text, with control characters spelled out.
func (p Paragraph) Text() (lines []string) {
	add := func(indent, hangingIndent, text string) {
		lines = append(lines, printable.Wrap(text, LineWidth, indent, hangingIndent)...)
	}
	add("", "", english.SomeOf(p.Users, mostNames)+" "+p.Verb())
	for i, l := range p.Lines {
		add("  ", "    ", l.Access())
		const indent = "      "
		switch {
		case i+1 < len(p.Lines) && p.Lines[i+1].Why == l.Why && slices.Equal(p.Lines[i+1].Addresses, l.Addresses): // they share the reason
		case len(l.Addresses) == 0:
			add(indent, indent, l.Why)
		case printable.Width(indent+l.Why+" "+l.blocks()) <= LineWidth:
			add(indent, indent, l.Why+" "+l.blocks())
		default:
			add(indent, indent, l.Why)
			lines = append(lines, indent+printable.Escape(l.blocks())) // unbroken, so that an address can be searched for
		}
	}
	return lines
}
