package datapolicy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

func answerInWords(a Answer) string {
	parts := []string{strings.TrimSpace(string(a.Decision) + " " + a.Part)}
	for _, r := range a.Reasons {
		parts = append(parts, fmt.Sprint(r.Effect, " ", r.Policy.Name, " via ", r.Via))
	}
	parts = append(parts, a.Doubts...)
	for _, l := range a.Masks {
		parts = append(append(parts, l.Column+"="+l.Value+map[bool]string{true: " unreadable"}[l.Unreadable]), l.Doubts...)
	}
	if l := a.RowFilter; l != nil {
		parts = append(append(parts, "rows="+l.Value), l.Doubts...)
	}
	return strings.Join(parts, " | ")
}

func TestAnswers(t *testing.T) {
	t.Parallel()
	const (
		opened = "allowed | allow open via group eng"
		role   = "the policies do not say who is in the role r"
		tag    = "the policies do not say which data has the tag pii"
	)
	open := policy("open", "fin.*", "allow @eng ALL")
	noColumns := policy("d", "fin.*", "deny ana ALL")
	noColumns.Resources[0].Columns.Names = nil
	with := func(policies ...Policy) Set { return setOf(append(policies, open)...) }
	for name, c := range map[string]struct {
		set    Set
		access string
		object Object
		person Person
		want   string
	}{
		"no rule":              {want: "denied"},
		"a name in wrong case": {set: with(policy("d", "fin.*", "deny Ana @ENG ALL")), want: opened},
		"a deny":               {set: with(policy("d", "fin.pay", "deny ana SELECT")), want: "denied | deny d via user"},
		"an exception":         {set: setOf(policy("a", "fin.*", "allow @public ALL", "allow-except @eng SELECT")), want: "denied | allow_exception a via group eng"},
		"a deny's exception":   {set: with(policy("d", "fin.*", "deny {USER} ALL", "deny-except ana ALL")), want: opened + " | deny_exception d via user"},
		"excepted columns": {
			set:  with(policy("d", "fin.pay t card,ssn", "deny @eng SELECT"), policy("m", "fin.pay t card", "mask ana MASK")),
			want: "some_columns all except the columns card and ssn | allow open via group eng | deny d via group eng | card=MASK unreadable",
		},
		"excluded columns": {set: setOf(policy("a", "fin.pay t !card", "allow ana ALL")), want: "some_columns all except the column card | allow a via user"},
		"listed columns":   {set: setOf(policy("a", "fin.pay t id,c*", "allow ana ALL")), want: "some_columns only the columns c* and id | allow a via user"},
		"columns that add up": {
			set:  setOf(policy("a", "fin.pay t !card", "allow ana ALL"), policy("b", "fin.pay t card", "allow ana ALL")),
			want: "allowed | allow a via user | allow b via user",
		},
		"INSERT with listed columns": {set: setOf(policy("a", "fin.pay t id", "allow ana ALL")), access: "INSERT", want: "denied"},
		"a database's tables": {
			set: with(policy("d", "fin.pay secret", "deny ana ALL")), object: Object{Database: "fin.pay"},
			want: "some_columns all except fin.pay.secret | allow open via group eng | deny d via user",
		},

		"a role that may allow":           {set: setOf(policy("a", "fin.*", "allow #r ALL")), want: "unknown | allow a via role r | " + role},
		"a role that may deny":            {set: with(policy("d", "fin.*", "deny #r ALL")), want: "unknown | allow open via group eng | deny d via role r | " + role},
		"a role that adds nothing":        {set: with(policy("a", "fin.*", "allow #r ALL")), want: opened},
		"a role that takes nothing":       {set: setOf(policy("d", "fin.*", "deny #r ALL")), want: "denied"},
		"a role both allowed and denied":  {set: setOf(policy("a", "fin.*", "allow #r ALL"), policy("d", "fin.*", "deny #r ALL")), want: "denied"},
		"a role's deny that it overrides": {set: with(policy("d", "fin.*", "deny #r ALL"), policy("o", "fin.*", "override", "allow #r ALL")), want: opened},
		"a role on one column": {
			set:  with(policy("d", "fin.pay t card", "deny #r ALL")),
			want: "unknown all except the column card | allow open via group eng | deny d via role r | " + role,
		},
		"the owner":               {set: setOf(policy("a", "fin.*", "allow {OWNER} ALL")), want: "unknown | allow a via owner | the policies do not say who {OWNER} is"},
		"a tag that may deny":     {set: with(policy("t", "tag pii", "deny @eng ALL")), want: "unknown | allow open via group eng | deny t via group eng | " + tag},
		"a tag for others":        {set: with(policy("t", "tag pii", "deny bo ALL"), policy("m", "tag pii", "mask bo MASK")), want: opened},
		"a tag below an override": {set: setOf(policy("t", "tag pii", "deny ana ALL"), policy("o", "fin.*", "override", "allow ana ALL")), want: "allowed | allow o via user"},
		"a tag policy's other list": {
			set:  with(policy("t", "tag pii", "unknown-list denyViews")),
			want: "unknown | allow open via group eng | deny t via unknown | " + tag + " | the policy t has the field denyViews, which this provider does not know",
		},
		"an unknown field": {
			set:  setOf(policy("a", "fin.*", "allow ana ?conditions ALL")),
			want: "unknown | allow a via user | a rule of the policy a has the field conditions, which this provider does not know",
		},
		"an unknown field for others": {set: with(policy("d", "fin.*", "deny bo ?conditions ALL")), want: opened},
		"an empty list": {
			set:  with(noColumns),
			want: "unknown | allow open via group eng | deny d via user | the policy d has an empty list of databases, tables or columns, which may cover all or none",
		},
		"a possible group": {
			set: with(), person: Person{Name: "bo", PossibleGroups: map[string]string{"eng": "eng has sub-groups"}},
			want: "unknown | allow open via group eng | eng has sub-groups",
		},
		"unread tag policies": {set: Set{[]Policy{open}, []Kind{TagAccessPolicy}}, want: "unknown | allow open via group eng | the tag access policies could not be read"},
		"unread filters":      {set: Set{[]Policy{open}, []Kind{RowFilterPolicy}}, want: opened + " | rows=unknown | the row filter policies could not be read"},

		"the first rule wins": {set: with(policy("m", "fin.pay t card", "mask @eng MASK_NONE", "mask @public MASK")), want: opened + " | card="},
		"a tie": {
			set:  with(policy("m", "fin.pay t card", "mask ana MASK"), policy("n", "fin.pay t card", "mask @eng MASK_NULL")),
			want: opened + " | card=unknown | the policies m and n have the same priority, so either may win",
		},
		"a tie of equals": {set: with(policy("f", "fin.pay t", "filter ana x=1"), policy("g", "fin.pay t", "filter @eng x=1")), want: opened + " | rows=x=1"},
		"a tie below an override": {
			set:  with(policy("f", "fin.pay t", "filter ana x=1"), policy("g", "fin.pay t", "filter ana x=2"), policy("o", "fin.pay t", "override", "filter ana x=3")),
			want: opened + " | rows=x=3",
		},
		"a role before the mask": {set: with(policy("m", "fin.pay t card", "mask #r MASK_NONE", "mask ana MASK")), want: opened + " | card=unknown | " + role},
		"a role after the mask":  {set: with(policy("m", "fin.pay t card", "mask ana MASK", "mask #r MASK_NONE")), want: opened + " | card=MASK"},
		"a tag's mask":           {set: with(policy("m", "tag pii", "mask @eng MASK")), want: opened + " | *=unknown | " + tag},
	} {
		if c.person.Name == "" {
			c.person = ana
		}
		q := c.set.Ask(cmp.Or(c.access, Select), cmp.Or(c.object, Object{Database: "FIN.pay", Table: "T"}), today)
		if got := answerInWords(q.Answer(c.person)); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}

func TestQuestionNamesOnlyWhomItNeeds(t *testing.T) {
	t.Parallel()
	set := setOf(
		policy("a", "fin.*", "allow ana {OWNER} @eng SELECT", "allow bo @writers INSERT", "allow-except @temps ALL"),
		policy("elsewhere", "lake.*", "allow cy @lake ALL"),
		policy("over", "fin.*", "until 2020-01-01", "allow @old ALL"),
		policy("m", "fin.pay t card", "mask @billing MASK_NONE", "mask @public MASK"),
	)
	q := set.Ask(Select, Object{Database: "fin.pay", Table: "t"}, today)
	if !slices.Equal(q.Groups(), []string{"billing", "eng", "temps"}) || !slices.Equal(q.Users(), []string{"ana"}) {
		t.Errorf("SELECT needs the groups %q and the users %q", q.Groups(), q.Users())
	}
	q = set.Ask("INSERT", Object{Database: "fin.pay", Table: "t"}, today)
	if !slices.Equal(q.Groups(), []string{"temps", "writers"}) {
		t.Errorf("INSERT needs the groups %q", q.Groups())
	}
}

func TestValidityIncludesBothEnds(t *testing.T) {
	t.Parallel()
	for zone, ahead := range map[string]time.Duration{
		"Europe/Berlin": time.Hour, "GMT-03:30": -210 * time.Minute, "PST": -8 * time.Hour, "BST": 6 * time.Hour, "posix/Europe/Berlin": 0, "localtime": 0, "": 0,
	} {
		p := Policy{Enabled: true, Validity: Validity{"2027-03-01 12:00:00", "2027-03-01 12:00:01", zone}}
		for offset, want := range map[time.Duration]bool{-time.Millisecond: false, 0: true, 1999 * time.Millisecond: true, 2 * time.Second: false} {
			if got := p.InForce(today.Add(offset - ahead)); got != want {
				t.Errorf("in %q, %s after the start, InForce is %t", zone, offset, got)
			}
		}
	}
}

func TestZonesAreNotThisMachines(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]bool{"UTC": true, "Asia/Baku": true, "posix/Asia/Baku": false, "localtime": false, "Local": false, "Asia": false, "asia/baku": false, "": false} {
		if _, got := Zone(name); got != want {
			t.Errorf("Zone(%q) exists: %t", name, got)
		}
	}
}
