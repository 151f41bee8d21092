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

// PolicyKind is a kind of data policy. Each has routes of its own.
type PolicyKind string

// The kinds of data policy.
const (
	AccessPolicy    PolicyKind = ""
	MaskPolicy      PolicyKind = "mask"
	FilterPolicy    PolicyKind = "filter"
	TagMaskPolicy   PolicyKind = "tag/mask"
	TagAccessPolicy PolicyKind = "tag/access"
)

var policyKinds = []PolicyKind{AccessPolicy, MaskPolicy, FilterPolicy, TagMaskPolicy, TagAccessPolicy}

// Policy is a data policy of any kind. The fields that its kind lacks are not stored.
type Policy struct {
	Kind              PolicyKind
	ID                int64
	Name, Description string
	Enabled           bool
	Priority          string // NORMAL or OVERRIDE
	Validity          *Validity

	Resources []PolicyResource // of an access policy
	Targets   []PolicyTarget   // of a mask or a row filter
	Tags      []string         // of a tag policy

	Allow, Deny, AllowExceptions, DenyExceptions []PolicyItem // of an access policy; a tag access policy has only Allow
	Rules                                        []PolicyItem // of a mask, a tag mask or a row filter, in order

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

// PolicyTarget is the column of a mask, or the table of a row filter.
type PolicyTarget struct {
	Database, Table, Column string

	Extra Extra
}

// PolicyItem names people, and what they may or may not do, or how they see the data.
type PolicyItem struct {
	Users, Groups, Roles, Accesses []string
	Mask, Expression               string // in a mask; the expression is that of CUSTOM
	Filter                         string // in a row filter

	Extra Extra
}

// Extra holds fields that IOMETE does not document, as JSON text by name. Once AddPolicy or EditPolicy
// has stored a name, the server knows it: a write that has the field keeps it, and one without erases it.
type Extra map[string]string

const (
	defaultPriority  = "NORMAL"
	defaultInclusion = "INCLUDE"
	timeLayout       = "2006/01/02 15:04:05"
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
	for i := range p.Targets {
		all = append(all, &p.Targets[i].Extra)
	}
	for _, items := range [][]PolicyItem{p.Allow, p.Deny, p.AllowExceptions, p.DenyExceptions, p.Rules} {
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
	policyNamePattern = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)
	accesses          = strings.Fields(`ALL SELECT INSERT UPDATE DELETE CREATE DROP ALTER READ WRITE REFRESH
		CREATE_DATABASE DROP_DATABASE ALTER_DATABASE`)
	maskTypes = strings.Fields("MASK MASK_HASH MASK_NULL MASK_NONE MASK_SHOW_FIRST_4 MASK_SHOW_LAST_4 MASK_DATE_SHOW_YEAR CUSTOM")
)

func (p *Policy) validate() error {
	switch {
	case !policyNamePattern.MatchString(p.Name):
		return fmt.Errorf("name %q", p.Name)
	case !slices.Contains([]string{"", defaultPriority, "OVERRIDE"}, p.Priority):
		return fmt.Errorf("priority %q", p.Priority)
	case p.Kind == AccessPolicy && len(p.Resources) == 0:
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
	for _, item := range p.Rules {
		if item.Mask != "" && !slices.Contains(maskTypes, item.Mask) {
			return fmt.Errorf("mask type %q", item.Mask)
		}
	}
	if p.Validity != nil {
		for _, at := range []string{p.Validity.Start, p.Validity.End} {
			if _, err := time.Parse(timeLayout, at); at != "" && err != nil {
				return fmt.Errorf("time %q", at)
			}
		}
	}
	return nil
}
