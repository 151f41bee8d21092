package datapolicy

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // so that a zone is judged alike on every machine

	"terraform-provider-iomete/internal/access"
)

// Accesses are all that a rule can give or deny.
var Accesses = []string{
	"ALL", "SELECT", "INSERT", "UPDATE", "DELETE", "CREATE", "DROP", "ALTER", "READ", "WRITE", "REFRESH",
	"CREATE_DATABASE", "DROP_DATABASE", "ALTER_DATABASE",
}

// Problem is one reason why a policy is invalid.
type Problem struct{ Argument, Message string }

// NoTimes is the message for a validity that limits nothing.
const NoTimes = "Give start, end or both, or leave validity out."

var policyName = regexp.MustCompile(`^[A-Za-z0-9-]+$`)

// CheckPriority reports why a text is not a priority.
func CheckPriority(priority string) error {
	if priority != Normal && priority != Override {
		return fmt.Errorf("%q is not a priority, which is %s or %s", priority, Normal, Override)
	}
	return nil
}

// Problems lists what is invalid in p's name, validity, resources and rules, each problem once.
func (p Policy) Problems() []Problem {
	var all []Problem
	add := func(argument string, messages ...string) {
		for _, message := range messages {
			if problem := (Problem{Argument: argument, Message: message}); !slices.Contains(all, problem) {
				all = append(all, problem)
			}
		}
	}
	if !policyName.MatchString(p.Name) {
		add("name", fmt.Sprintf("%q is not a policy's name, which is made of letters, digits and hyphens.", p.Name))
	}
	add("validity", p.Validity.problems()...)
	if len(p.Resources) == 0 {
		add("resources", "The policy covers no data. Give at least one entry.")
	}
	for _, r := range p.Resources {
		add("resources", r.problems()...)
	}
	addRules := func(argument string, rules []Rule) {
		for _, r := range rules {
			add(argument, r.problems()...)
		}
	}
	addRules("allow", p.Allow)
	addRules("deny", p.Deny)
	addRules("allow_exceptions", p.AllowExceptions)
	addRules("deny_exceptions", p.DenyExceptions)
	return all
}

func (v Validity) problems() (all []string) {
	if v == (Validity{}) {
		return nil
	}
	for _, value := range []string{v.Start, v.End} {
		if parsed, err := time.Parse(time.DateTime, value); value != "" && (err != nil || parsed.Format(time.DateTime) != value) {
			all = append(all, fmt.Sprintf("%q is not a date and time of the form \"2027-06-30 23:59:59\".", value))
		}
	}
	switch {
	case v.Start == "" && v.End == "":
		all = append(all, NoTimes)
	case len(all) == 0 && v.End != "" && v.End <= v.Start: // in this form, text sorts as time does
		all = append(all, fmt.Sprintf("The end, %s, is not after the start, %s.", v.End, v.Start))
	}
	if _, err := time.LoadLocation(v.TimeZone); err != nil || v.TimeZone == "" || v.TimeZone == "Local" {
		all = append(all, fmt.Sprintf("%q is not a time zone. Set time_zone to a name such as \"UTC\" or \"Europe/Berlin\".", v.TimeZone))
	}
	return all
}

func (r Resource) problems() []string {
	all := nameProblems(slices.Concat(r.Databases.Names, r.Tables.Names, r.Columns.Names))
	if len(r.Databases.Names) == 0 {
		all = append(all, "An entry names no database.")
	}
	for _, name := range r.Databases.Names {
		if catalog, database, _ := strings.Cut(name, "."); catalog == "" || database == "" {
			all = append(all, fmt.Sprintf("%q is not of the form catalog.database, such as \"spark_catalog.sales\" or \"spark_catalog.*\".", name))
		}
	}
	if len(r.Tables.Names) == 0 || len(r.Columns.Names) == 0 {
		all = append(all, "An entry has an empty list of tables or columns. Leave the list out to cover them all.")
	}
	for _, s := range []Selection{r.Tables, r.Columns} {
		if s.Exclude && slices.Contains(s.Names, "*") {
			all = append(all, "An entry excludes \"*\", which leaves nothing. List the tables or columns to exclude.")
		}
	}
	return all
}

func (r Rule) problems() []string {
	subjects := slices.Concat(r.Users, r.Groups, r.Roles)
	all := nameProblems(subjects)
	if len(subjects) == 0 {
		all = append(all, "An entry is for nobody. Give at least one of users, groups and roles.")
	}
	if len(r.Accesses) == 0 {
		all = append(all, "An entry has no accesses.")
	}
	for _, name := range r.Accesses {
		switch meant := access.NearMiss(name, Accesses); {
		case slices.Contains(Accesses, name):
		case meant != "":
			all = append(all, fmt.Sprintf("%q is not an access. Did you mean %q?", name, meant))
		default:
			all = append(all, fmt.Sprintf("%q is not an access. The accesses are %s.", name, strings.Join(Accesses, ", ")))
		}
	}
	return all
}

func nameProblems(names []string) []string {
	if slices.ContainsFunc(names, func(name string) bool { return strings.TrimSpace(name) == "" }) {
		return []string{"A name is empty."}
	}
	return nil
}
