package impact

import (
	"fmt"
	"io"
	"strings"

	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/english"
)

// Every name is inside a code block, the one place in which GitHub makes no markup, link or mention of anything.
// No name can end a block, because each line starts with four characters of ours or with a sign, and line breaks are spelled out.

const (
	// MostMarkdownBytes leaves a pipeline room for a heading of its own in a comment of 65,536 characters.
	MostMarkdownBytes = 60_000
	mostListBytes     = 6_000
	mostOpenLines     = 20 // a longer list of the less important changes is folded
)

// signs colour the lines of a diff block.
var signs = map[effective.Direction]string{effective.Gain: "+ ", effective.Loss: "- ", effective.Changed: "! "}

// WriteMarkdown writes the report for a pull request's comment or a job's summary. What does not fit is counted.
func (r *Report) WriteMarkdown(w io.Writer) error {
	start := "**" + r.totals() + "**\n" + markdownList(leftOutTitle, english.Each(r.LeftOut))
	end := markdownList("Notes", r.Notes)
	const framing = 1_000 // the titles and fences, and the sentence on what does not fit
	room := MostMarkdownBytes - len(start) - len(end) - framing

	var text strings.Builder
	text.WriteString(start)
	var linesLeft int
	sections := r.Changes.Fold()
	for i, section := range sections {
		all := diffLines(section)
		shown := fitting(all, &room)
		linesLeft += len(all) - len(shown)
		switch block := "\n```diff\n" + strings.Join(shown, "\n") + "\n```\n"; {
		case len(shown) == 0:
		case len(sections) == 1:
			text.WriteString(block)
		case i > 0 && len(shown) > mostOpenLines:
			fmt.Fprintf(&text, "\n<details><summary>%s</summary>\n%s\n</details>\n", section.Title, block)
		default:
			fmt.Fprintf(&text, "\n#### %s\n%s", section.Title, block)
		}
	}
	if linesLeft > 0 {
		fmt.Fprintf(&text, "\n**%d more lines do not fit here.** `impact --format text` shows them all.\n", linesLeft)
	}
	_, err := io.WriteString(w, text.String()+end)
	return err
}

func diffLines(section effective.Section) (lines []string) {
	for i, p := range section.Paragraphs {
		if i > 0 {
			lines = append(lines, "")
		}
		sign := signs[p.Direction]
		if !p.Certain {
			sign = signs[effective.Changed]
		}
		for _, line := range p.Text() {
			lines = append(lines, sign+line)
		}
	}
	return lines
}

func markdownList(title string, entries []string) string {
	if len(entries) == 0 {
		return ""
	}
	all, room := listLines(entries), mostListBytes
	shown := fitting(all, &room)
	if len(shown) < len(all) {
		shown = append(shown, fmt.Sprintf("  (%d more lines do not fit here)", len(all)-len(shown)))
	}
	return fmt.Sprintf("\n#### %s\n\n```text\n%s\n```\n", title, strings.Join(shown, "\n"))
}

// fitting returns the first lines, as many as there is room for, and takes that room.
func fitting(lines []string, room *int) []string {
	for i, line := range lines {
		if *room -= len(line) + 1; *room < 0 {
			return lines[:i]
		}
	}
	return lines
}
