package effective

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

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

// Totals counts the people in one sentence.
func (c Changes) Totals() string {
	var gain, lose, change, uncertain int
	for _, changes := range c.byUser {
		count := func(total *int, matches func(*shared) bool) {
			if slices.ContainsFunc(changes, matches) {
				*total++
			}
		}
		count(&gain, func(s *shared) bool { return s.Certain && s.Direction == Gain })
		count(&lose, func(s *shared) bool { return s.Certain && s.Direction == Loss })
		count(&change, func(s *shared) bool { return s.Certain && s.Direction == Changed })
		count(&uncertain, func(s *shared) bool { return !s.Certain })
	}
	if c.Empty() {
		return NoChange
	}
	parts := []string{people(gain, "gains", "gain") + " access", people(lose, "loses", "lose") + " access"}
	if change > 0 {
		parts = append(parts, people(change, "gets", "get")+" another mask or row filter")
	}
	if uncertain > 0 {
		parts = append(parts, people(uncertain, "has", "have")+" an uncertain change")
	}
	sentence := strings.Join(parts[:len(parts)-1], ", ") + ", and " + parts[len(parts)-1] + "."
	return strings.ToUpper(sentence[:1]) + sentence[1:]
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
		for _, line := range printable.Wrap(text, LineWidth-len(hangingIndent)) {
			lines, indent = append(lines, indent+line), hangingIndent
		}
	}
	add("", "", p.Names(mostNames)+" "+p.Verb())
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
			add(indent, indent, l.blocks())
		}
	}
	return lines
}
