package mock

import (
	"encoding/json"
	"os"
	"slices"
	"testing"
	"time"
)

// The check is worth comparing with only if it decides as Apache Ranger's engine did.
func TestEngineGivesTheRecordedVerdicts(t *testing.T) {
	file, err := os.Open("../datapolicy/testdata/policy-verdicts.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	decisions := 0
	for lines, line := json.NewDecoder(file), 1; lines.More(); line++ {
		var c struct {
			At                   time.Time
			Users                []string
			Groups               map[string][]string
			Access, Mask, Filter []json.RawMessage
			Questions            []struct {
				Access, Database, Table, Column string
				Allowed                         []string
				Masks, Filters                  map[string]string
			}
		}
		if err := lines.Decode(&c); err != nil {
			t.Fatal(err)
		}
		s := New(Options{})
		s.AddUsers(c.Users...)
		for name, members := range c.Groups {
			s.SetGroup(GroupInfo{Name: name}, members...)
		}
		for kind, bodies := range map[PolicyKind][]json.RawMessage{AccessPolicy: c.Access, MaskPolicy: c.Mask, FilterPolicy: c.Filter} {
			for _, body := range bodies {
				s.AddPolicy(storedPolicy{kind: kind, asSent: body}.decoded())
			}
		}
		for _, name := range c.Users {
			e := s.newEngine(s.users.get(name), c.At)
			for _, q := range c.Questions {
				decisions++
				on := newDataObject(q.Database, q.Table, q.Column)
				allowed, _ := e.decide(q.Access, on)
				mask, _ := e.firstRule(on, MaskPolicy)
				filter, _ := e.firstRule(newDataObject(q.Database, q.Table, ""), FilterPolicy)
				if allowed != slices.Contains(q.Allowed, name) || q.Access == "SELECT" && (mask.Mask != q.Masks[name] || filter.Filter != q.Filters[name]) {
					t.Errorf("line %d, %s: allowed %t, mask %q and filter %q for %+v", line, name, allowed, mask.Mask, filter.Filter, q)
				}
			}
		}
	}
	if decisions == 0 {
		t.Fatal("the file holds no question")
	}
}

func TestAValidityIsInJavasZone(t *testing.T) {
	noon := time.Date(2027, 1, 1, 12, 0, 0, 0, time.UTC)
	for zone, clock := range map[string]string{"Europe/Berlin": "13:00", "GMT-03:30": "08:30", "posix/Europe/Berlin": "12:00", "right/Asia/Baku": "12:00"} {
		moment := "2027/01/01 " + clock + ":00"
		if v := (&Validity{Start: moment, End: moment, TimeZone: zone}); !v.includes(noon) {
			t.Errorf("in %s, noon in UTC is not %s", zone, clock)
		}
	}
}
