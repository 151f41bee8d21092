package doctor

import (
	"cmp"
	"fmt"
	"strings"

	"terraform-provider-iomete/internal/rest"
)

// Status is how a check ended.
type Status string

// The statuses, as they are printed.
const (
	Passed    Status = "ok"
	Note      Status = "note" // an optional part of the provider will not work, for this token or this version
	Warning   Status = "warn"
	Failed    Status = "FAIL"
	Unchecked Status = "skip"
)

// Report is what a run found. No exported field holds a value from the installation, so its JSON can be published.
type Report struct {
	Version string   `json:"version"`
	Checks  []Check  `json:"checks"`
	Answers []Answer `json:"answers"`
	// LeftBehind is the name of the scratch bundle, if it may still exist.
	LeftBehind string `json:"left_behind,omitempty"`
}

// Check is the result of one check.
type Check struct {
	Status Status `json:"status"`
	// Group is set on checks of which there are many. The text counts those that passed, and lists the others.
	Group   string  `json:"group,omitempty"`
	Name    string  `json:"name"`
	Detail  string  `json:"detail"`
	Remedy  string  `json:"remedy,omitempty"`
	Replies []Reply `json:"replies,omitempty"`

	text     string             // replaces Detail and Remedy on the terminal, and may hold values
	observed []rest.Observation // becomes Replies when the run ends
}

// The groups of checks.
const (
	readGroup  = "reads"
	writeGroup = "writes"
	routeGroup = "routes"
)

// Reply describes a response without its values.
type Reply struct {
	Route  string `json:"route"`
	Status int    `json:"status"` // zero if there was no response
	// Fields maps paths such as $.items[].name to JSON types.
	Fields map[string]string `json:"fields"`
}

// Answer is what the installation says to one question of the API assumptions guide. It has either Answer or Unknown.
type Answer struct {
	Question int    `json:"question"`
	Topic    string `json:"topic"`
	Answer   string `json:"answer,omitempty"`
	Unknown  string `json:"unknown,omitempty"`
}

// withRemedy adds what to do, as worded for the JSON and for the terminal.
func (c Check) withRemedy(public, private string) Check {
	c.Remedy, c.text = public, cmp.Or(c.text, c.Detail)+" "+private
	return c
}

func (c Check) in(group string) Check {
	c.Group = group
	return c
}

// String is the check on one line, for the terminal.
func (c Check) String() string {
	detail := cmp.Or(c.text, c.Detail+" "+c.Remedy)
	if c.Status == Unchecked {
		detail = "could not check: " + detail
	}
	return fmt.Sprintf("%-4s  %s: %s", c.Status, c.Name, strings.Join(strings.Fields(detail), " "))
}

// Count is the number of checks with a status.
func (r Report) Count(status Status) (n int) {
	for _, c := range r.Checks {
		if c.Status == status {
			n++
		}
	}
	return n
}
