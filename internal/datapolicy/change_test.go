package datapolicy

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestChanges(t *testing.T) {
	t.Parallel()
	type list = []Policy
	open, inNoGroup := policy("open", "fin.*", "allow @eng SELECT"), Person{Name: "ana"}
	mask := policy("m", "fin.pay t card", "mask @billing MASK_NONE", "mask @public MASK")
	for name, c := range map[string]struct {
		both, before, after list
		was, is             *Person
		want                []string
	}{
		"a new policy": {
			both: list{mask, policy("f", "fin.pay t", "filter @eng x=1"), policy("d", "fin.hr", "deny ana ALL")}, after: list{open},
			want: []string{"gain SELECT on fin.* except fin.hr.*, with card masked and the rows of t filtered: through the group eng, by the policy open"},
		},
		"a deleted policy":        {before: list{open}, want: []string{"loss SELECT on fin.*: the policy open is deleted"}},
		"a replaced policy":       {before: list{open}, after: list{policy("other", "FIN.*", "allow ana SELECT")}},
		"access kept another way": {both: list{open}, before: list{policy("a", "fin.pay", "allow ana SELECT")}},
		"a table more": {
			before: list{policy("a", "fin.pay a,b", "allow ana SELECT")}, after: list{policy("a", "fin.pay a,b,c", "allow ana SELECT")},
			want: []string{"gain SELECT on fin.pay.c: by the policy a"},
		},
		"two more columns excluded": {
			before: list{policy("a", "fin.pay t !card", "allow ana SELECT")}, after: list{policy("a", "fin.pay t !card,ssn,tax", "allow ana SELECT")},
			want: []string{"loss SELECT on the columns ssn and tax of fin.pay.t: the policy a no longer allows it"},
		},
		"an excluded database": {
			after: list{policy("a", "!fin.hr", "allow @public SELECT")},
			want:  []string{"gain SELECT on every catalog except fin.hr.*: for everyone, by the policy a"},
		},
		"a deny that goes": {
			both: list{open}, before: list{policy("d", "*.sales*", "deny ana ALL")}, after: list{policy("d", "*.sales*", "deny ana ALL", "disabled")},
			want: []string{"gain SELECT on the part of *.sales*.* that is also in fin.*: the policy d, which denied it, is disabled; allowed through the group eng, by the policy open"},
		},
		"a deny that comes": {
			both: list{open}, after: list{policy("d", "*.* secret", "deny @eng ALL")},
			want: []string{"loss SELECT on fin.*.secret: denied through the group eng, by the policy d"},
		},
		"ALL on listed columns": {after: list{policy("a", "fin.pay t id", "allow ana ALL")}, want: []string{"gain SELECT on the column id of fin.pay.t: by the policy a"}},
		"joining":               {both: list{open}, was: &inNoGroup, want: []string{"gain SELECT on fin.*: through the group eng, by the policy open"}},
		"leaving":               {both: list{open}, is: &inNoGroup, want: []string{"loss SELECT on fin.*: the policy open no longer allows it, after leaving the group eng"}},
		"leaving an exception": {
			both: list{policy("a", "fin.*", "allow @public SELECT", "allow-except @eng ALL")}, is: &inNoGroup,
			want: []string{"gain SELECT on fin.*: for everyone, by the policy a, after leaving the group eng"},
		},
		"a new user": {both: list{policy("a", "fin.*", "allow @public SELECT")}, was: &Person{}, want: []string{"gain SELECT on fin.*: for everyone, by the policy a"}},

		"a policy that starts later": {
			after: list{policy("a", "fin.*", "allow ana SELECT", "from 2028-01-01")},
			want:  []string{"gain? SELECT on fin.*: by the policy a, from 2028-01-01 00:00:00 UTC"},
		},
		"a later start that adds nothing": {both: list{open}, after: list{policy("a", "fin.pay", "allow ana SELECT", "from 2028-01-01")}},
		"an ended policy":                 {after: list{policy("a", "fin.*", "allow ana SELECT", "until 2020-01-01")}},
		"a role": {
			after: list{policy("a", "fin.*", "allow #r SELECT")},
			want:  []string{"gain? SELECT on fin.*: through the role r, by the policy a; uncertain, because the policies do not say who is in the role r"},
		},
		"a role that stays as it was": {
			before: list{policy("a", "fin.*", "allow #r SELECT", "allow bo SELECT")}, after: list{policy("a", "fin.*", "allow #r cy SELECT")},
		},
		"a tag policy": {
			both: list{policy("t", "tag pii", "allow @eng SELECT")}, was: &inNoGroup,
			want: []string{"gain? SELECT on data with the tag pii: through the group eng, by the policy t; uncertain, because the policies do not say which data has the tag pii"},
		},
		"an unknown value": {
			after: list{policy("a", "fin.*", "allow ana SELECT", "doubt its tables are not known yet")},
			want:  []string{"gain? SELECT on fin.*: by the policy a; uncertain, because its tables are not known yet"},
		},

		"a mask that comes":     {both: list{open}, after: list{mask}, want: []string{"loss MASK on the column card of fin.pay.t: for everyone, by the policy m"}},
		"a mask that goes":      {both: list{open}, before: list{mask}, want: []string{"gain MASK on the column card of fin.pay.t: the policy m is deleted"}},
		"a mask on unread data": {both: list{policy("a", "fin.pay t !card", "allow ana SELECT")}, before: list{mask}},
		"joining the unmasked": {
			both: list{open, mask}, is: &Person{Name: "ana", Groups: []string{"eng", "billing"}},
			want: []string{"gain MASK on the column card of fin.pay.t: through the group billing, by the policy m"},
		},
		"rules in another order": {
			both:   list{policy("a", "fin.pay t id", "allow ana SELECT")},
			before: list{policy("f", "fin.pay t", "filter ana x=1", "filter @eng x=2")}, after: list{policy("f", "fin.pay t", "filter @eng x=2", "filter ana x=1")},
			want: []string{"changed x=2 on fin.pay.t: through the group eng, by the policy f, in place of x=1"},
		},
		"a mask that ties": {
			both: list{open, mask}, after: list{policy("n", "fin.pay t card", "mask ana MASK_NONE")},
			want: []string{"gain? MASK on the column card of fin.pay.t: by the policy n; uncertain, because the policies m and n have the same priority, so either may win"},
		},
	} {
		people := [2]Person{ana, ana}
		for side, person := range []*Person{c.was, c.is} {
			if person != nil {
				people[side] = *person
			}
		}
		var got []string
		for _, change := range Compare(setOf(slices.Concat(c.both, c.before)...), setOf(slices.Concat(c.both, c.after)...), today, today).Changes(people[0], people[1]) {
			got = append(got, told(change))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s:\n got %q\nwant %q", name, got, c.want)
		}
	}
}

func TestAPolicyThatEndsBetweenTwoMomentsIsALoss(t *testing.T) {
	t.Parallel()
	set := setOf(policy("a", "fin.*", "allow ana SELECT", "until 2027-04-01"))
	changes := Compare(set, set, today, today.AddDate(0, 2, 0)).Changes(ana, ana)
	if len(changes) != 1 || told(changes[0]) != "loss SELECT on fin.*: the policy a ended at 2027-04-01 00:00:00 UTC" {
		t.Errorf("the changes are %+v", changes)
	}
}

func TestAnEndThatMovesIsANote(t *testing.T) {
	t.Parallel()
	c := Compare(setOf(policy("a", "fin.*", "allow ana ALL", "until 2027-04-01")), setOf(policy("a", "fin.*", "allow ana ALL")), today, today)
	if changes, notes := c.Changes(ana, ana), c.Notes(); len(changes) > 0 || len(notes) != 1 || !strings.Contains(notes[0], "2027-04-01") {
		t.Errorf("the changes are %+v, and the notes %q", changes, notes)
	}
}

func TestComparisonNeedsOnlyTheGroupsThatBearOnIt(t *testing.T) {
	t.Parallel()
	both := []Policy{policy("d", "fin.hr", "deny @temps ALL"), policy("l", "lake.*", "allow @lake ALL"), policy("ld", "lake.x", "deny @guests ALL")}
	c := Compare(setOf(both...), setOf(append(slices.Clone(both), policy("a", "fin.*", "allow @eng @public ALL"))...), today, today)
	if got := c.Groups(); !slices.Equal(got, []string{"eng", "temps"}) || len(c.Changed()) != 1 {
		t.Errorf("it needs the groups %q, for %d policies", got, len(c.Changed()))
	}
	if got := c.Groups("lake"); !slices.Equal(got, []string{"eng", "guests", "lake", "temps"}) {
		t.Errorf("when someone joins lake, it needs the groups %q", got)
	}
}

func TestPastTheLimitOfWorkItIsUncertain(t *testing.T) {
	t.Parallel()
	var tangle []Policy
	for letter := 'a'; letter <= 'z'; letter++ {
		tangle = append(tangle, policy(string(letter), fmt.Sprintf("fin.* * *%c*", letter), "deny ana SELECT"))
	}
	after := setOf(append(slices.Clone(tangle), policy("open", "fin.*", "allow ana bo SELECT"))...)
	c := Compare(setOf(tangle...), after, today, today)
	if got := c.Changes(ana, ana); len(got) != 1 || told(got[0]) != "gain? SELECT on fin.*: the policy open, but "+tooMuchWork {
		t.Errorf("the changes are %+v", got)
	}
	if got := c.Changes(Person{Name: "bo"}, Person{Name: "bo"}); len(got) != 1 || !got[0].Certain {
		t.Errorf("for someone whom the tangle does not name, the changes are %+v", got)
	}
	if got := after.Ask(Select, Object{Database: "fin.pay", Table: "t"}, today).Answer(ana); answerInWords(got) != "unknown | "+tooMuchWork {
		t.Errorf("the answer is %+v", got)
	}
}

// largeInstallation has 2,000 policies for 500 groups, and 5,000 people in three groups each.
func largeInstallation() (policies []Policy, people []Person) {
	for i := range 2000 {
		data, line := fmt.Sprintf("team%d.*", i%500), "allow @g%d ALL"
		if i >= 500 {
			data, line = fmt.Sprintf("team%d.db%d t%d*", (i+7)%500, i, i), []string{"allow @g%d SELECT", "deny @g%d INSERT DROP"}[i%2]
		}
		policies = append(policies, policy(fmt.Sprint("p", i), data, fmt.Sprintf(line, i%500)))
	}
	for i := range 5000 {
		people = append(people, Person{Name: fmt.Sprint("u", i), Groups: []string{fmt.Sprint("g", i%500), fmt.Sprint("g", i%499), fmt.Sprint("g", i/10)}})
	}
	return policies, people
}

func BenchmarkChanges(b *testing.B) {
	policies, people := largeInstallation()
	for name, sets := range map[string][2]Set{
		"one policy":        {setOf(policies[1:]...), setOf(policies...)},
		"every policy":      {setOf(), setOf(policies...)},
		"everything to all": {setOf(policies...), setOf(append(slices.Clone(policies), policy("all", "*.*", "allow @public ALL"))...)},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				c := Compare(sets[0], sets[1], today, today)
				for _, person := range people {
					if slices.ContainsFunc(c.Changes(person, person), func(c Change) bool { return !c.Certain }) {
						b.Fatal("the work reached its limit")
					}
				}
			}
		})
	}
}
