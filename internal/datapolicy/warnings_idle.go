package datapolicy

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/english"
	"terraform-provider-iomete/internal/failure"
)

// The warnings here are about the parts of a policy that have no effect.

// misspellings finds the names that IOMETE stores, and that match nothing.
func (p Policy) misspellings(catalogs []string) (all []Warning) {
	for _, r := range p.Resources {
		if r.Databases.excludesAllDatabases() {
			all = append(all, warn(failure.MatchesNothing, "resources", "An entry excludes every database, so it covers nothing. To cover all of them, drop exclude_databases."))
		}
		for _, name := range r.Databases.Names {
			catalog, _, _ := strings.Cut(name, ".")
			exists := slices.ContainsFunc(catalogs, func(other string) bool { return strings.EqualFold(other, catalog) })
			if len(catalogs) > 0 && catalog != "" && !HasWildcard(catalog) && !strings.Contains(catalog, "{") && !exists {
				all = append(all, warn(failure.MatchesNothing, "resources", "%q matches no database, because IOMETE lists no catalog %q. %s", name, catalog,
					nearMissOr(catalog, catalogs, "Correct the name, unless that catalog is still to be created.")))
			}
		}
	}
	placeholders := []string{AnyUser, Owner}
	for _, list := range p.RuleLists() {
		for _, rule := range *list.Rules {
			for _, user := range rule.Users {
				if IsPlaceholder(user) && !slices.Contains(placeholders, user) {
					all = append(all, warn(failure.MatchesNothing, list.Argument, "The user %q in %s matches nobody. %s", user, list.Argument,
						nearMissOr(user, placeholders, "The name for everyone is "+AnyUser+".")))
				}
			}
		}
	}
	return all
}

func nearMissOr(name string, candidates []string, otherwise string) string {
	if meant := access.NearMiss(name, candidates); meant != "" {
		return fmt.Sprintf("Did you mean %q?", meant)
	}
	return otherwise
}

// zoneFile recognises the names that some machines have among their zone files, and that are no zones. It returns the zone that is meant, if any.
func zoneFile(name string) (meant string, isFile bool) {
	if folder, zone, _ := strings.Cut(name, "/"); folder == "posix" || folder == "right" {
		_, isFile = Zone(zone)
		return zone, isFile
	}
	return "Europe/Berlin", name == "localtime" || name == "posixrules"
}

func (p Policy) zoneTakenForGMT() []Warning {
	meant, isFile := zoneFile(p.Validity.TimeZone)
	if !isFile {
		return nil
	}
	return []Warning{warn(failure.ZoneTakenForGMT, "validity", "%q is a file on some machines, and not a time zone. IOMETE would take it for GMT, "+
		"so the policy could start and end at the wrong hour.\n\nSet time_zone to a name such as %q.", p.Validity.TimeZone, meant)}
}

// accessesNotCovered leaves ALL alone on a list of tables, and in a denial of columns: there it plainly means all that applies to them.
func (p Policy) accessesNotCovered() (all []Warning) {
	allowsAll := slices.ContainsFunc(p.Allow, func(r Rule) bool { return r.names(AllAccesses) })
	if allowsAll && !slices.ContainsFunc(p.Resources, func(r Resource) bool { return r.level() < columnLevel }) {
		all = append(all, warn(failure.AccessNotCovered, "allow", "ALL in allow gives only SELECT. The other accesses are checked on the whole table, and every "+
			"entry of resources narrows the columns.\n\nWrite SELECT here, and move the others to a second policy, whose entry does not."))
	}
	for _, list := range p.RuleLists() {
		idle := map[int][]string{}
		for _, rule := range *list.Rules {
			for _, name := range rule.Accesses {
				if name != AllAccesses && !slices.ContainsFunc(p.Resources, func(r Resource) bool { return r.Reaches(name) }) {
					idle[levelOf(name)] = appendNew(idle[levelOf(name)], name)
				}
			}
		}
		for level, words := range [...]struct{ checkedOn, narrowed string }{
			databaseLevel: {"database", "tables or columns"}, tableLevel: {"table", "columns"},
		} {
			if names := idle[level]; len(names) > 0 {
				all = append(all, warn(failure.AccessNotCovered, list.Argument, "%s in %s has no effect. It is checked on the whole %s, and every entry of "+
					"resources narrows the %s.\n\nMove it to a second policy, whose entry does not.", english.List(names), list.Argument, words.checkedOn, words.narrowed))
			}
		}
	}
	return all
}

// idleRules finds the rules that can never apply, whatever the data.
func (p Policy) idleRules() (all []Warning) {
	const noList = "%[1]s_exceptions has no effect without %[1]s. An exception only takes people out of the %[1]s rules of its own policy. Did you mean %[2]s?"
	if len(p.AllowExceptions) > 0 && len(p.Allow) == 0 {
		all = append(all, warn(failure.MatchesNothing, "allow_exceptions", noList, "allow", "deny"))
	}
	if len(p.DenyExceptions) > 0 && len(p.Deny) == 0 {
		all = append(all, warn(failure.MatchesNothing, "deny_exceptions", noList, "deny", "allow"))
	}
	for i, rule := range p.Rules {
		// A custom mask can have a condition, which a configuration does not show.
		comesFirst := func(earlier Rule) bool {
			return earlier.Mask != CustomMask && (earlier.IsForEveryone() || rule.isAmong(earlier))
		}
		if subjects := rule.subjects(); len(subjects) > 0 && slices.ContainsFunc(p.Rules[:i], comesFirst) {
			all = append(all, warn(failure.MatchesNothing, "rules", "The rule for %s never applies, because an earlier rule is for the same people, "+
				"and the first that applies wins. Put it before that rule.", english.List(mapped(subjects, func(s string) string { return "the " + s }))))
		}
	}
	return all
}
