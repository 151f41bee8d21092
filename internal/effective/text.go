package effective

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/printable"
)

// NoChange is the totals when there is nothing to count.
const NoChange = "Nobody's access changes."

const (
	mostNames     = 8
	mostAddresses = 2
	lineWidth     = 120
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

// Blocks lists the first of the line's addresses, and counts the rest.
func (l Line) Blocks() string {
	if len(l.Addresses) <= mostAddresses {
		return strings.Join(l.Addresses, ", ")
	}
	return fmt.Sprintf("%s and %d more blocks", l.Addresses[0], len(l.Addresses)-1)
}

// WriteText writes the folded changes for a terminal, each paragraph after an empty line. It leaves the totals to the caller.
func (c Changes) WriteText(w io.Writer) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	write := func(indent, text string) {
		for _, line := range printable.Wrap(text, lineWidth-len(indent)) {
			_, _ = out.WriteString(indent + line + "\n")
		}
	}
	sections := c.Fold()
	for _, section := range sections {
		if len(sections) > 1 {
			_, _ = fmt.Fprintf(out, "\n%s\n%s\n", section.Title, strings.Repeat("-", len(section.Title)))
		}
		for _, p := range section.Paragraphs {
			_ = out.WriteByte('\n')
			write("", p.Names(mostNames)+" "+p.Verb())
			for i, l := range p.Lines {
				write("  ", l.Access())
				// Lines with one reason share it.
				if i+1 == len(p.Lines) || p.Lines[i+1].reason() != l.reason() {
					write("      ", l.reason())
				}
			}
		}
	}
	return out.Flush()
}

func (l Line) reason() string {
	if len(l.Addresses) == 0 {
		return l.Why
	}
	return l.Why + " (" + l.Blocks() + ")"
}
