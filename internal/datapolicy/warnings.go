package datapolicy

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-iomete/internal/english"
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
		"and the group %s mean everyone.\n\nIf that is not meant, name the groups that need the data.", p.Name, english.List(opened), AnyUser, PublicGroup)}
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
			"That includes every other catalog, and those that are created later.\n\n%s", english.List(names), remedy))
	}
	return all
}
