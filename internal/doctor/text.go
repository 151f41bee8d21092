package doctor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/printable"
)

const (
	screenWidth = 100
	indent      = "      " // as wide as a status and the spaces after it
)

var groupSummaries = map[string]string{
	readGroup:  "%d of %d have the expected shape",
	writeGroup: "%d of %d work on a scratch bundle",
	routeGroup: "%d of %d have just worked, or match the installation's OpenAPI description",
}

// Text is the report for the terminal. Unlike the JSON, it names the host and the user, and quotes the server's errors.
func (r Report) Text() string {
	var lines []string
	for _, c := range condense(r.Checks) {
		lines = append(lines, wrap(c.String()))
	}
	if len(r.Answers) > 0 {
		lines = append(lines, "This installation's answers to the questions in the API assumptions guide:")
		lines = append(lines, inTwoColumns(r.Answers)...)
	}
	lines = append(lines, fmt.Sprintf("%d passed, %d failed, %d with a warning, %d with a note, %d could not be checked.",
		r.Count(Passed), r.Count(Failed), r.Count(Warning), r.Count(Note), r.Count(Unchecked)))
	return strings.Join(lines, "\n")
}

// condense gives each group one line for what passed, and one for each reason why checks were skipped.
func condense(checks []Check) (shown []Check) {
	done := map[string]bool{}
	for _, c := range checks {
		if c.Group == "" {
			shown = append(shown, c)
		} else if !done[c.Group] {
			done[c.Group] = true
			shown = append(shown, condenseGroup(c.Group, checks)...)
		}
	}
	return shown
}

func condenseGroup(group string, checks []Check) (shown []Check) {
	passed, total := 0, 0
	for _, c := range checks {
		if c.Group != group {
			continue
		}
		total++
		alike := slices.IndexFunc(shown, func(s Check) bool {
			return s.Status == c.Status && s.Detail == c.Detail && s.text == c.text && s.Remedy == c.Remedy
		})
		switch {
		case c.Status == Passed:
			passed++
		case c.explained:
		case alike >= 0:
			shown[alike].Name += ", " + strings.TrimPrefix(c.Name, "read ")
		default:
			shown = append(shown, c)
		}
	}
	if passed == 0 {
		return shown
	}
	return slices.Insert(shown, 0, Check{Status: Passed, Name: group, Detail: fmt.Sprintf(groupSummaries[group], passed, total)})
}

// wrap breaks a check's line between words, and indents the rest as far as its status reaches.
func wrap(line string) string {
	return line[:len(indent)] + strings.Join(printable.Wrap(line[len(indent):], screenWidth-len(indent)), "\n"+indent)
}

func (a Answer) String() string {
	return fmt.Sprintf("%2d %s: %s", a.Question, a.Topic, cmp.Or(a.Answer, a.Unknown))
}

func inTwoColumns(answers []Answer) (lines []string) {
	rows := (len(answers) + 1) / 2
	for i, left := range answers[:rows] {
		line := left.String()
		if i+rows < len(answers) {
			line = fmt.Sprintf("%-*s %s", screenWidth/2-1, line, answers[i+rows])
		}
		lines = append(lines, line)
	}
	return lines
}
