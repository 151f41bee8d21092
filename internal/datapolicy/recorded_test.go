package datapolicy

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

type recordedRule struct {
	Users, Groups, Accesses                      []string
	DataMaskType, DataMaskCustomExpr, FilterExpr string
}

type recordedPolicy struct {
	ID             json.Number
	Name, Priority string
	IsEnabled      bool
	ValidityPeriod struct{ StartTime, EndTime, TimeZone string }
	Resources      []struct {
		Database, Table, Column                                           string
		Databases, Tables, Columns                                        []string
		DatabasesInclusionType, TablesInclusionType, ColumnsInclusionType string
	}
	AllowPolicyItems, DenyPolicyItems, AllowExceptions, DenyExceptions []recordedRule
	DataMaskPolicyItems, RowFilterPolicyItems                          []recordedRule
}

func (r recordedPolicy) policy(kind Kind) Policy {
	rules := func(recorded []recordedRule) (all []Rule) {
		for _, r := range recorded {
			all = append(all, Rule{Users: r.Users, Groups: r.Groups, Accesses: r.Accesses, Mask: r.DataMaskType, Expression: r.DataMaskCustomExpr, Filter: r.FilterExpr})
		}
		return all
	}
	v := r.ValidityPeriod
	p := Policy{
		Kind: kind, ID: r.ID.String(), Name: r.Name, Enabled: r.IsEnabled, Priority: r.Priority,
		Validity: Validity{strings.ReplaceAll(v.StartTime, "/", "-"), strings.ReplaceAll(v.EndTime, "/", "-"), v.TimeZone},
		Allow:    rules(r.AllowPolicyItems), AllowExceptions: rules(r.AllowExceptions),
		Deny: rules(r.DenyPolicyItems), DenyExceptions: rules(r.DenyExceptions),
		Rules: rules(slices.Concat(r.DataMaskPolicyItems, r.RowFilterPolicyItems)),
	}
	for _, e := range r.Resources {
		p.Resources = append(p.Resources, Resource{
			Selection{append(e.Databases, strings.Fields(e.Database)...), e.DatabasesInclusionType == "EXCLUDE"},
			Selection{append(e.Tables, strings.Fields(e.Table)...), e.TablesInclusionType == "EXCLUDE"},
			Selection{append(e.Columns, strings.Fields(e.Column)...), e.ColumnsInclusionType == "EXCLUDE"},
		})
	}
	return p
}

type recordedInstallation struct {
	Groups               map[string][]string
	Access, Mask, Filter []recordedPolicy
}

func (r recordedInstallation) set() (s Set) {
	for kind, policies := range [][]recordedPolicy{AccessPolicy: r.Access, MaskPolicy: r.Mask, RowFilterPolicy: r.Filter} {
		for _, p := range policies {
			s.Policies = append(s.Policies, p.policy(Kind(kind)))
		}
	}
	return s
}

func (r recordedInstallation) person(name string) Person {
	p := Person{Name: name}
	for group, members := range r.Groups {
		if slices.Contains(members, name) {
			p.Groups = append(p.Groups, group)
		}
	}
	return p
}

func readRecorded[T any](t *testing.T, name string, want int) (cases []T) {
	data, err := os.ReadFile("testdata/" + name) //nolint:gosec // the test's own data
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(data)) {
		var c T
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		cases = append(cases, c)
	}
	if len(cases) != want {
		t.Fatalf("%s has %d cases, want %d", name, len(cases), want)
	}
	return cases
}

func TestRecordedVerdicts(t *testing.T) {
	t.Parallel()
	type recorded struct {
		recordedInstallation
		At        time.Time
		Users     []string
		Questions []struct {
			Object
			Access         string
			Allowed        []string
			Masks, Filters map[string]string
		}
	}
	for line, c := range readRecorded[recorded](t, "policy-verdicts.jsonl", 100) {
		for _, want := range c.Questions {
			q := c.set().Ask(want.Access, want.Object, c.At)
			masks, filters := map[string]string{}, map[string]string{}
			for _, user := range c.Users {
				got, decision := q.Answer(c.person(user)), Denied
				if slices.Contains(want.Allowed, user) {
					decision = Allowed
				}
				if got.Decision != decision {
					t.Errorf("line %d: %s on %s for %s is %s, want %s", line+1, want.Access, want.Object, user, got.Decision, decision)
				}
				for _, mask := range got.Masks {
					masks[user], _, _ = strings.Cut(cmp.Or(mask.Value, NoMask), " ")
				}
				if got.RowFilter != nil {
					filters[user] = got.RowFilter.Value
				}
			}
			if !maps.Equal(masks, want.Masks) || !maps.Equal(filters, want.Filters) {
				t.Errorf("line %d: %s has the masks %q and the filters %q, want %q and %q", line+1, want.Object, masks, filters, want.Masks, want.Filters)
			}
		}
	}
}

func TestRecordedChanges(t *testing.T) {
	t.Parallel()
	type recorded struct {
		Users         []string
		Before, After recordedInstallation
		Changes       [][]string
	}
	for line, c := range readRecorded[recorded](t, "policy-changes.jsonl", 60) {
		var got, want []string
		for _, change := range c.Changes {
			want = append(want, strings.Join(change, " "))
		}
		comparison := Compare(c.Before.set(), c.After.set(), today, today)
		for _, user := range c.Users {
			for _, change := range comparison.Changes(c.Before.person(user), c.After.person(user)) {
				if !change.Certain || len(change.Policies)+len(change.Groups) == 0 {
					t.Errorf("line %d: %+v is uncertain, or has no cause", line+1, change)
				}
				if slices.Contains([]string{"SELECT", "INSERT", "DROP", "CREATE_DATABASE"}, change.What) {
					got = append(got, fmt.Sprint(user, " ", change.Direction, " ", change.What))
				}
			}
		}
		if got, want = sortedNames(got), sortedNames(want); !slices.Equal(got, want) {
			t.Errorf("line %d: the changes are %q, want %q", line+1, got, want)
		}
	}
}
