package mock

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Policy is a data access policy.
type Policy struct {
	ID                int64
	Name, Description string
	Enabled           bool
	Priority          string // NORMAL or OVERRIDE
	Validity          *Validity
	Resources         []PolicyResource

	Allow, Deny, AllowExceptions, DenyExceptions []PolicyItem

	Extra Extra
}

// Validity is the time for which a policy counts.
type Validity struct {
	Start, End, TimeZone string

	Extra Extra
}

// PolicyResource is the data that a policy covers.
type PolicyResource struct {
	Databases, Tables, Columns                            []string
	DatabasesInclusion, TablesInclusion, ColumnsInclusion string // INCLUDE or EXCLUDE

	Extra Extra
}

// PolicyItem names people and what they may, or may not, do.
type PolicyItem struct {
	Users, Groups, Roles, Accesses []string

	Extra Extra
}

// Extra holds fields that IOMETE does not document, as JSON text by name. Once AddPolicy or EditPolicy
// has stored a name, the server knows it: a write that has the field keeps it, and one without erases it.
type Extra map[string]string

const (
	defaultPriority  = "NORMAL"
	defaultInclusion = "INCLUDE"
)

// extras returns the Extra of the policy and of each of its parts.
func (p *Policy) extras() []*Extra {
	all := []*Extra{&p.Extra}
	if p.Validity != nil {
		all = append(all, &p.Validity.Extra)
	}
	for i := range p.Resources {
		all = append(all, &p.Resources[i].Extra)
	}
	for _, items := range [][]PolicyItem{p.Allow, p.Deny, p.AllowExceptions, p.DenyExceptions} {
		for i := range items {
			all = append(all, &items[i].Extra)
		}
	}
	return all
}

func (r *PolicyResource) inclusions() []*string {
	return []*string{&r.DatabasesInclusion, &r.TablesInclusion, &r.ColumnsInclusion}
}

// fillDefaults spells out what an omitted field means.
func (p *Policy) fillDefaults() {
	p.Priority = cmp.Or(p.Priority, defaultPriority)
	for i := range p.Resources {
		for _, inclusion := range p.Resources[i].inclusions() {
			*inclusion = cmp.Or(*inclusion, defaultInclusion)
		}
	}
}

var (
	policyNamePattern = regexp.MustCompile(`^[A-Za-z0-9-]+$`)
	accesses          = strings.Fields(`ALL SELECT INSERT UPDATE DELETE CREATE DROP ALTER READ WRITE REFRESH
		CREATE_DATABASE DROP_DATABASE ALTER_DATABASE`)
)

func (p *Policy) validate() error {
	switch {
	case !policyNamePattern.MatchString(p.Name):
		return fmt.Errorf("name %q", p.Name)
	case !slices.Contains([]string{"", defaultPriority, "OVERRIDE"}, p.Priority):
		return fmt.Errorf("priority %q", p.Priority)
	case len(p.Resources) == 0:
		return errors.New("no resources")
	}
	for _, r := range p.Resources {
		if len(r.Databases) == 0 {
			return errors.New("no databases")
		}
		for _, inclusion := range r.inclusions() {
			if !slices.Contains([]string{"", defaultInclusion, "EXCLUDE"}, *inclusion) {
				return fmt.Errorf("inclusion type %q", *inclusion)
			}
		}
	}
	for _, item := range slices.Concat(p.Allow, p.Deny, p.AllowExceptions, p.DenyExceptions) {
		for _, access := range item.Accesses {
			if !slices.Contains(accesses, access) {
				return fmt.Errorf("access %q", access)
			}
		}
	}
	if p.Validity != nil {
		for _, at := range []string{p.Validity.Start, p.Validity.End} {
			if _, err := time.Parse("2006/01/02 15:04:05", at); at != "" && err != nil {
				return fmt.Errorf("time %q", at)
			}
		}
	}
	return nil
}
