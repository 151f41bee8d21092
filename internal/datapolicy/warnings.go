package datapolicy

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

// Warning says that IOMETE will store a policy as it is written, and that it will not do what it seems to.
type Warning struct {
	Kind              failure.Kind
	Argument, Message string
	// Other is the policy that causes it, if that is another.
	Other *Policy
}

// Surroundings is what is known of the installation that a policy is planned for. The zero value knows nothing.
type Surroundings struct {
	Before   Policy   // the version that it replaces
	Others   []Policy // the other policies of its kind
	Catalogs []string
	// Members returns the usernames in a group, as far as they can be read.
	Members func(group string) []string
	Now     time.Time
}

// Warnings returns at most one warning of each kind. With a Doubt, p is
// the known part of a plan, and nothing is concluded from what it lacks.
func (p Policy) Warnings(s Surroundings) (merged []Warning) {
	all := slices.Concat(p.opensToEveryone(s.Before), p.opensOtherCatalogs(), p.misspellings(s.Catalogs), p.zoneTakenForGMT())
	if p.Doubt == "" {
		all = slices.Concat(all, p.accessesNotCovered(), p.idleRules(), p.restrictsNobody(s), p.ties(s))
	}
	for _, w := range all {
		i := slices.IndexFunc(merged, func(earlier Warning) bool { return earlier.Kind == w.Kind })
		if i < 0 {
			merged = append(merged, w)
		} else if !strings.Contains(merged[i].Message, w.Message) {
			merged[i].Message += "\n\n" + w.Message
		}
	}
	return merged
}

func warn(kind failure.Kind, argument, format string, args ...any) Warning {
	return Warning{Kind: kind, Argument: argument, Message: fmt.Sprintf(format, args...)}
}

func (p Policy) opensToEveryone(before Policy) []Warning {
	opened := p.AllowedToEveryone()
	if len(opened) == 0 || p.onlyNarrows(before) {
		return nil
	}
	return []Warning{warn(failure.OpenToEveryone, "allow", "The data access policy %q gives %s to every user of the installation, because the user %s "+
		"and the group %s mean everyone.\n\nIf that is not meant, name the groups that need the data.", p.Name, joinWords(opened, "and"), AnyUser, PublicGroup)}
}

// onlyNarrows reports whether p gives everyone no more than its earlier version did.
func (p Policy) onlyNarrows(before Policy) bool {
	isNew := func(entry Resource) bool { return !before.covers(entry) }
	return p.Doubt == "" && (before.Enabled || !p.Enabled) && p.Priority == before.Priority && p.Validity == before.Validity &&
		SameEntries(p.AllowExceptions, before.AllowExceptions) && SameEntries(p.Deny, before.Deny) && SameEntries(p.DenyExceptions, before.DenyExceptions) &&
		includesAccesses(before.AllowedToEveryone(), p.AllowedToEveryone()) && !slices.ContainsFunc(p.entriesByDatabase(), isNew)
}

func includesAccesses(held, wanted []string) bool {
	return slices.Contains(held, AllAccesses) || shared(wanted, held) == len(wanted)
}

func (p Policy) covers(entry Resource) bool {
	return slices.ContainsFunc(p.Resources, func(r Resource) bool { return r.Covers(entry) })
}

// entriesByDatabase returns p's entries, with one for each name in a list of databases.
func (p Policy) entriesByDatabase() (all []Resource) {
	for _, r := range p.Resources {
		if r.Databases.Exclude {
			all = append(all, r)
			continue
		}
		for _, name := range r.Databases.Names {
			all = append(all, Resource{Databases: Selection{Names: []string{name}}, Tables: r.Tables, Columns: r.Columns})
		}
	}
	return all
}

func (s Selection) excludesAllDatabases() bool {
	return s.Exclude && (slices.Contains(s.Names, "*.*") || slices.Contains(s.Names, "*"))
}

func (p Policy) opensOtherCatalogs() (all []Warning) {
	for _, r := range p.Resources {
		names := r.Databases.Names
		if len(p.Allow) == 0 || !r.Databases.Exclude || len(names) == 0 || r.Databases.excludesAllDatabases() {
			continue
		}
		remedy := "List the catalogs that it is meant for instead, each as catalog.*."
		if catalog, database, _ := strings.Cut(names[0], "."); database != "*" && !HasWildcard(catalog) {
			remedy = fmt.Sprintf("If only the catalog %s is meant, allow on databases = [%q], and deny the same people on %q in a second policy.", catalog, catalog+".*", names[0])
		}
		all = append(all, warn(failure.OpensOtherCatalogs, "resources", "With exclude_databases, the allow rules reach every database but %s. "+
			"That includes every other catalog, and those that are created later.\n\n%s", joinWords(names, "and"), remedy))
	}
	return all
}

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

// accessesNotCovered leaves ALL alone: on a list of columns or tables it plainly means all that applies to them.
func (p Policy) accessesNotCovered() (all []Warning) {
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
					"resources narrows the %s.\n\nMove it to a second policy, whose entry does not.", joinWords(names, "and"), list.Argument, words.checkedOn, words.narrowed))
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
			all = append(all, warn(failure.MatchesNothing, "rules", "The rule for the %s never applies, because an earlier rule is for the same people, "+
				"and the first that applies wins. Put it before that rule.", joinWords(subjects, "and the")))
		}
	}
	return all
}
