package datapolicy

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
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

var policyName = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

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
		add("name", fmt.Sprintf("%q is not a policy's name, which is made of letters, digits, hyphens and underscores.", p.Name))
	}
	add("validity", p.Validity.problems()...)
	if len(p.Resources) == 0 {
		add("resources", "The policy covers no data. Give at least one entry.")
	}
	for _, r := range p.Resources {
		add("resources", r.problems(p.Kind)...)
	}
	for _, list := range p.RuleLists() {
		for _, r := range *list.Rules {
			add(list.Argument, r.problems(p.Kind)...)
		}
	}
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
	_, isZone := Zone(v.TimeZone)
	if _, isFile := zoneFile(v.TimeZone); !isZone && !isFile { // a file gets a warning
		all = append(all, fmt.Sprintf("%q is not a time zone. Set time_zone to a name such as \"UTC\" or \"Europe/Berlin\".", v.TimeZone))
	}
	return all
}

func (r Resource) problems(kind Kind) []string {
	all := nameProblems(slices.Concat(r.Databases.Names, r.Tables.Names, r.Columns.Names))
	if len(r.Databases.Names) == 0 {
		all = append(all, "An entry names no database.")
	}
	for _, name := range r.Databases.Names {
		if catalog, database, _ := strings.Cut(name, "."); catalog == "" || database == "" {
			all = append(all, fmt.Sprintf("%q is not of the form catalog.database, such as \"spark_catalog.sales\" or \"spark_catalog.*\".", name))
		}
	}
	if kind != AccessPolicy {
		if database, table, column := r.Target(); HasWildcard(database + table + column) {
			all = append(all, fmt.Sprintf("A %s policy takes no wildcards, so the entry on %q would protect nothing. Give an entry for each name.", kind, database+"."+table))
		}
		return all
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

func (r Rule) problems(kind Kind) []string {
	subjects := slices.Concat(r.Users, r.Groups, r.Roles)
	all := nameProblems(subjects)
	if len(subjects) == 0 {
		all = append(all, "An entry is for nobody. Give at least one of users, groups and roles.")
	}
	switch {
	case kind == AccessPolicy && len(r.Accesses) == 0:
		all = append(all, "An entry has no accesses.")
	case kind != MaskPolicy:
	case !slices.Contains(Masks, r.Mask):
		all = append(all, fmt.Sprintf("%q is not a mask. %s", r.Mask, nearMissOr(r.Mask, Masks, "The masks are "+strings.Join(Masks, ", ")+".")))
	case r.Mask == CustomMask && strings.TrimSpace(r.Expression) == "":
		all = append(all, "The mask CUSTOM needs an expression, such as \"right({col}, 2)\".")
	case r.Mask != CustomMask && r.Expression != "":
		all = append(all, fmt.Sprintf("Only the mask CUSTOM takes an expression, and %s would ignore it.", r.Mask))
	}
	for _, name := range r.Accesses {
		if !slices.Contains(Accesses, name) {
			all = append(all, fmt.Sprintf("%q is not an access. %s", name, nearMissOr(name, Accesses, "The accesses are "+strings.Join(Accesses, ", ")+".")))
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
