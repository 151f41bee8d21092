package impact_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

type recordedSide struct {
	Groups map[string][]string
	Access []json.RawMessage
}

func (r recordedSide) policies(t *testing.T) map[string]mock.Policy {
	byName := map[string]mock.Policy{}
	for _, raw := range r.Access {
		var p mock.Policy
		if err := json.Unmarshal(raw, &p); err != nil {
			t.Fatal(err)
		}
		byName[p.Name] = p
	}
	return byName
}

// policyValues returns the attributes of the block for a policy.
func policyValues(p mock.Policy) values {
	v := values{"id": fmt.Sprint(p.ID), "name": p.Name, "enabled": p.Enabled, "priority": p.Priority}
	if period := p.Validity; period != nil {
		dashed := strings.NewReplacer("/", "-").Replace
		v["validity"] = values{"start": dashed(period.Start), "end": dashed(period.End), "time_zone": period.TimeZone}
	}
	var resources []values
	for _, r := range p.Resources {
		resources = append(resources, values{
			"databases": r.Databases, "exclude_databases": r.DatabasesInclusion == "EXCLUDE",
			"tables": r.Tables, "exclude_tables": r.TablesInclusion == "EXCLUDE",
			"columns": r.Columns, "exclude_columns": r.ColumnsInclusion == "EXCLUDE",
		})
	}
	v["resources"] = resources
	for name, items := range map[string][]mock.PolicyItem{"allow": p.Allow, "deny": p.Deny, "allow_exceptions": p.AllowExceptions, "deny_exceptions": p.DenyExceptions} {
		var rules []values
		for _, item := range items {
			rules = append(rules, values{"users": item.Users, "groups": item.Groups, "accesses": item.Accesses})
		}
		v[name] = rules
	}
	return v
}

// serveRecorded gives the mock one side, and returns the plan that leads to the other.
func (s *site) serveRecorded(before, after recordedSide) (plan []change) {
	for _, p := range s.Policies() {
		s.DeletePolicy(p.ID)
	}
	s.AddGroups(slices.Collect(maps.Keys(after.Groups))...)
	for group, members := range before.Groups {
		s.SetGroup(mock.GroupInfo{Name: group}, members...)
		for _, name := range members {
			if !slices.Contains(after.Groups[group], name) {
				plan = append(plan, remove("iomete_group_member.left", groupMember(group, name)))
			}
		}
	}
	for group, members := range after.Groups {
		for _, name := range members {
			if !slices.Contains(before.Groups[group], name) {
				plan = append(plan, create("iomete_group_member.joined", groupMember(group, name)))
			}
		}
	}
	wanted := after.policies(s.t)
	for name, p := range before.policies(s.t) {
		p.ID = s.AddPolicy(p)
		c := remove("iomete_data_access_policy."+name, policyValues(p))
		if next, stays := wanted[name]; stays {
			next.ID = p.ID
			c.actions, c.after = "update", policyValues(next)
		}
		delete(wanted, name)
		plan = append(plan, c)
	}
	for name, p := range wanted {
		v := policyValues(p)
		delete(v, "id")
		plan = append(plan, create("iomete_data_access_policy."+name, v))
	}
	return plan
}

// The cases are those of package datapolicy. Here they also pass through a plan's JSON, the mock and the narrow reading.
func TestRecordedChanges(t *testing.T) {
	t.Parallel()
	data, err := os.ReadFile("../datapolicy/testdata/policy-changes.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	cases := 0
	for line := range strings.Lines(string(data)) {
		var c struct {
			Users         []string
			Before, After recordedSide
			Changes       [][]string
		}
		if err := json.Unmarshal([]byte(line), &c); err != nil {
			t.Fatal(err)
		}
		cases++
		s := another(t, mock.Options{})
		s.AddUsers(c.Users...)
		got, want := map[string]bool{}, map[string]bool{}
		for change := range s.impact(planOf(s.serveRecorded(c.Before, c.After)...)).Changes.All() {
			if slices.Contains(c.Users, change.User) && slices.Contains([]string{"SELECT", "INSERT", "DROP", "CREATE_DATABASE"}, change.What) {
				got[fmt.Sprint(change.User, " ", change.Direction, " ", change.What)] = change.Certain && len(change.Addresses) > 0
			}
		}
		for _, change := range c.Changes {
			want[strings.Join(change, " ")] = true
		}
		tftest.Equal(t, fmt.Sprint("the changes of line ", cases), got, want)
	}
	tftest.Equal(t, "the number of cases", cases, 60)
}
