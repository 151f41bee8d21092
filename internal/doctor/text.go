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

// mostNamed is how many routes that were skipped for one reason are named. More are counted, since they would fill the screen.
const mostNamed = 4

// groupSummaries say what holds of the checks that passed.
var groupSummaries = map[string]string{
	readGroup:  "had the expected shape",
	writeGroup: "worked on a scratch bundle",
	routeGroup: "worked, or matched the installation's OpenAPI description",
}

// Text is the report for the terminal. Unlike the JSON, it names the host and the user, and quotes the server's errors.
func (r Report) Text() string {
	var lines []string
	for _, c := range condense(r.Checks) {
		lines = append(lines, wrap(c.String()))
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
	var names [][]string // of the checks that each line stands for
	count, total := map[Status]int{}, 0
	for _, c := range checks {
		if c.Group != group {
			continue
		}
		count[c.Status]++
		total++
		alike := slices.IndexFunc(shown, func(s Check) bool {
			return s.Status == c.Status && s.Detail == c.Detail && s.text == c.text && s.Remedy == c.Remedy
		})
		switch {
		case c.Status == Passed:
		case alike >= 0:
			names[alike] = append(names[alike], strings.TrimPrefix(c.Name, "read "))
		default:
			shown, names = append(shown, c), append(names, []string{c.Name})
		}
	}
	for i := range shown {
		if shown[i].Name = strings.Join(names[i], ", "); group == routeGroup && shown[i].Status == Unchecked && len(names[i]) > mostNamed {
			shown[i].Name = fmt.Sprint(len(names[i]), " ", group)
		}
	}
	if count[Passed] == 0 {
		return shown
	}
	summary := fmt.Sprint(count[Passed], " ", groupSummaries[group])
	if others := total - count[Passed] - count[Unchecked]; others > 0 {
		summary += fmt.Sprintf("; %d did not", others)
	}
	if count[Unchecked] > 0 {
		summary += fmt.Sprintf("; %d could not be checked", count[Unchecked])
	}
	return slices.Insert(shown, 0, Check{Status: Passed, Name: group, Detail: summary})
}

// wrap breaks a check's line between words, and indents the rest as far as its status reaches.
func wrap(line string) string {
	return strings.Join(printable.Wrap(line[len(indent):], screenWidth, line[:len(indent)], indent), "\n")
}

// Questions is the table of the installation's answers, for the terminal.
func (r Report) Questions() string {
	lines := []string{"This installation's answers to the open questions, which the API assumptions guide explains by number:"}
	for _, a := range r.Answers {
		lines = append(lines, fmt.Sprintf("%2d  %-30s %s", a.Question, a.Topic, cmp.Or(a.Answer, a.Unknown)))
	}
	return strings.Join(lines, "\n")
}
