package whocan

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/printable"
)

const (
	pageWidth   = 100
	answerWidth = len("some columns")
	gutter      = "  "
	// mostNames is how many people of one row the table names.
	mostNames = 12
)

// A row is the people who have the same answer.
type row struct {
	names    []string
	decision string
	details  []string
	isOthers bool // whoever no rule names has this answer too
}

var decisionOrder = []datapolicy.Decision{datapolicy.Allowed, datapolicy.SomeColumns, datapolicy.Unknown, datapolicy.Denied}

func (r *Report) rows() (rows []*row) {
	byAnswer := map[string]*row{}
	rowOf := func(p Person) *row {
		details := p.details()
		key := p.Decision + "\x00" + strings.Join(details, "\x00")
		if byAnswer[key] == nil {
			byAnswer[key] = &row{decision: p.Decision, details: details}
			rows = append(rows, byAnswer[key])
		}
		return byAnswer[key]
	}
	for _, p := range r.People {
		shared := rowOf(p)
		shared.names = append(shared.names, p.User)
	}
	// The installation's answers for everyone leave nobody to whom the computed one applies.
	if r.others != nil && (!r.options.Verify || r.othersAreUnlisted() || r.hasAnswerOfOthers()) {
		rowOf(*r.others).isOthers = true
	}
	rank := func(r *row) int {
		if r.isOthers {
			return len(decisionOrder)
		}
		return slices.Index(decisionOrder, datapolicy.Decision(r.decision))
	}
	slices.SortStableFunc(rows, func(a, b *row) int { return rank(a) - rank(b) })
	return rows
}

func (r *Report) hasAnswerOfOthers() bool {
	details := r.others.details()
	return slices.ContainsFunc(r.People, func(p Person) bool { return p.Decision == r.others.Decision && slices.Equal(p.details(), details) })
}

func (r *row) who(isAlone bool) string {
	if !r.isOthers {
		return someOf(r.names)
	}
	who := "everyone else"
	if isAlone {
		who = "everyone"
	}
	if len(r.names) > 0 {
		who += " (" + english.Count(len(r.names), "person") + ")"
	}
	return who
}

func someOf(names []string) string {
	if len(names) > mostNames {
		return fmt.Sprintf("%s and %d others", strings.Join(names[:mostNames-2], ", "), len(names)-mostNames+2)
	}
	return strings.Join(names, ", ")
}

// WriteTable writes the answer for a person to read, in at most 100 columns.
func (r *Report) WriteTable(w io.Writer) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	rows, whoWidth, isCut := r.rows(), len("WHO"), false
	for _, row := range rows {
		whoWidth = max(whoWidth, min(printable.Width(printable.Escape(row.who(len(rows) == 1))), 30))
		for _, name := range row.names[:min(len(row.names), mostNames)] {
			whoWidth = max(whoWidth, min(printable.Width(printable.Escape(name))+1, 44))
		}
		isCut = isCut || len(row.names) > mostNames || row.isOthers && len(row.names) > 0
	}
	writeRow := func(who, answer string, details []string) {
		var why []string
		for _, detail := range details {
			why = append(why, hanging(detail, pageWidth-whoWidth-answerWidth-2*len(gutter))...)
		}
		names := wrap(who, whoWidth)
		lines := max(len(names), len(why))
		names, why = append(names, make([]string, lines)...), append(why, make([]string, lines)...)
		for i := range lines {
			line := names[i] + strings.Repeat(" ", whoWidth-printable.Width(names[i])) + gutter + fmt.Sprintf("%-*s", answerWidth, answer) + gutter + why[i]
			_, _ = out.WriteString(strings.TrimRight(line, " ") + "\n")
			answer = ""
		}
	}

	_, _ = out.WriteString(strings.Join(hanging(r.options.Access+" on "+r.options.String(), pageWidth), "\n") + "\n\n")
	writeRow("WHO", "ANSWER", []string{"WHY"})
	for _, row := range rows {
		answer := strings.ReplaceAll(row.decision, "_", " ")
		if r.options.Table == "" && row.decision == string(datapolicy.SomeColumns) {
			answer = "in part"
		}
		writeRow(row.who(len(rows) == 1), answer, row.details)
	}
	_ = out.WriteByte('\n')
	var hints []string
	if isCut {
		hints = append(hints, "--format csv names each person.")
	}
	if !r.options.Verify && r.options.Table != "" && r.options.At.IsZero() {
		hints = append(hints, "--verify asks the installation itself.")
	}
	_ = r.writeNotes(out, hints...)
	return out.Flush()
}

// WriteNotes writes the notes, and what was left out.
func (r *Report) WriteNotes(w io.Writer) error { return r.writeNotes(w) }

func (r *Report) writeNotes(w io.Writer, hints ...string) error {
	notes := slices.Clone(r.Notes)
	if len(hints) > 0 {
		notes = append(notes, strings.Join(hints, " "))
	}
	notes = append(notes, english.Each(r.LeftOut)...)
	var text strings.Builder
	for _, note := range notes {
		text.WriteString(strings.Join(hanging(note, pageWidth), "\n") + "\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// hanging wraps a text, and indents all its lines but the first.
func hanging(text string, width int) []string {
	if escaped := printable.Escape(text); printable.Width(escaped) <= width {
		return []string{escaped}
	}
	lines := wrap(text, width-len(gutter))
	for i := 1; i < len(lines); i++ {
		lines[i] = gutter + lines[i]
	}
	return lines
}

// wrap also breaks a word that is longer than a line.
func wrap(text string, width int) (lines []string) {
	for _, line := range printable.Wrap(text, width, "", "") {
		start, used := 0, 0
		for i, character := range line {
			if used += printable.Width(string(character)); used > width {
				lines, start, used = append(lines, line[start:i]), i, printable.Width(string(character))
			}
		}
		lines = append(lines, line[start:])
	}
	return lines
}
