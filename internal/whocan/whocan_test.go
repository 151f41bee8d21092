package whocan_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/printable"
	"terraform-provider-iomete/internal/whocan"
)

func TestTable(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddUser("eve", "team")
	s.add(mock.Policy{Name: "left", Resources: on("*.*", "*"), Deny: rules{{Users: names{"eve", "gone", "Bo"}, Accesses: names{"ALL"}}}})
	s.mask("cards", "card", rules{{Groups: names{"billing"}, Mask: "MASK_NONE"}, {Groups: names{"public"}, Mask: "MASK_SHOW_LAST_4"}})
	s.filter("regions", rules{{Groups: names{"temps"}, Filter: "region = 'EU'"}})
	report, table := s.ask(mayRead, append(usual, "eve denied")...)
	tftest.Equal(t, "the table", table.Text, `SELECT on fin.pay.invoices

WHO            ANSWER        WHY
ana, bo        allowed       the policy read allows the group team
                             card is masked with MASK_SHOW_LAST_4, by the policy cards
cy             some columns  all except the column card
                             the policy read allows the group team
                             the policy no-cards denies the group temps
                             only the rows where region = 'EU', by the policy regions
eve            denied        the policy left denies the user
everyone else  denied        no policy allows it

This is computed from the policies, and the data itself was not looked up.
A query also needs a compute in a domain that has the catalog: finance.
Rules on this data have names that match nobody, and case counts: the user "Bo", the user "gone",
  the group "billing".
--verify asks the installation itself.
`)
	tftest.Equal(t, "what is left out", report.LeftOut, nil)
	tftest.Equal(t, "the requests about groups that no covering policy names, and for all users", s.Count(`elsewhere|v1/users(\?|$)`), 0)
	tftest.Equal(t, "the writes", s.Writes(), nil)
}

func TestEveryoneAndManyPeopleFitThePage(t *testing.T) {
	s := newSite(t, mock.Options{PageCap: 100})
	s.add(mock.Policy{Name: "open", Resources: on("spark_catalog.*", "*"), Allow: rules{{Groups: names{"public"}, Accesses: names{"ALL"}}}})
	shared := whocan.Options{Access: "insert", Object: datapolicy.Object{Database: "spark_catalog.hr", Table: "pay"}}
	_, table := s.ask(shared, "admin allowed", "ana allowed", "bo allowed", "cy allowed", "di allowed")
	table.Has("everyone (5 people) allowed the policy open allows everyone", "every domain has spark_catalog").Lacks("ana")

	want := usual
	for i := range 30 {
		name := fmt.Sprintf("z%02d-%s@example.com", i, strings.Repeat("長", i))
		s.AddUser(name, "team")
		want = append(want, name+" allowed")
	}
	s.filter("\x1b[31m", rules{{Groups: names{"team"}, Filter: "id in (\n" + strings.Repeat("1,", 100) + "2)"}})
	_, table = s.ask(mayRead, want...)
	table.Has("22 others", "--format csv names each person", `\x1b[31m`)
	for line := range strings.Lines(table.Text) {
		if printable.Width(strings.TrimSuffix(line, "\n")) > 100 {
			t.Errorf("this line is too wide: %s", line)
		}
	}
}

func TestOneUserOneColumnAndAnotherTime(t *testing.T) {
	s := newSite(t, mock.Options{})
	_, table := s.ask(whocan.Options{Access: "SELECT", Object: invoices, User: "DI"}, "di denied")
	table.Has("no policy allows it").Lacks("everyone")
	tftest.Equal(t, "the reads of a group's members", s.Count(`groups/(team|temps)`), 0)

	card := datapolicy.Object{Database: "FIN.pay", Table: "invoices", Column: "card"}
	s.ask(whocan.Options{Access: "SELECT", Object: card}, "ana allowed", "bo allowed", "cy denied")
	_, table = s.ask(whocan.Options{Access: "SELECT", Object: datapolicy.Object{Database: "fin.pay"}}, usual...)
	table.Has("cy in part all except the column card", "Masks and row filters are shown only for a table")

	s.add(mock.Policy{
		Name: "later", Resources: on("fin.*", "*"), Allow: rules{{Users: names{"di"}, Accesses: names{"DROP"}}},
		Validity: &mock.Validity{Start: "2100/01/01 00:00:00", TimeZone: "Asia/Tokyo"},
	})
	s.ask(whocan.Options{Access: "DROP", Object: card})
	_, table = s.ask(whocan.Options{Access: "DROP", Object: card, At: time.Date(2099, 12, 31, 15, 0, 0, 0, time.UTC)}, "di allowed")
	table.Has("DROP is checked on FIN.pay.invoices as a whole", "2099-12-31T15:00:00Z")
}

func TestAMistypedNameIsAnError(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddUser("analyst")
	for want, opts := range map[string]whocan.Options{
		`"SELCT" is not an access. Did you mean "SELECT"?`:          {Access: "SELCT", Object: invoices},
		`Name one of SELECT, INSERT`:                                {Access: "ALL", Object: invoices},
		`no catalog "spark-catalog". Did you mean "spark_catalog"?`: {Access: "SELECT", Object: datapolicy.Object{Database: "spark-catalog.hr"}},
		`no user "anlayst". Did you mean "analyst"?`:                {Access: "SELECT", Object: invoices, User: "anlayst"},
		`"fin.*" has a wildcard`:                                    {Access: "SELECT", Object: datapolicy.Object{Database: "fin.*"}},
		`"invoices " has a space or a quote`:                        {Access: "SELECT", Object: datapolicy.Object{Database: "fin.pay", Table: "invoices "}},
		"\"fin.`pay`\" has a space or a quote":                      {Access: "SELECT", Object: datapolicy.Object{Database: "fin.`pay`"}},
		`--verify needs one`:                                        {Access: "SELECT", Object: datapolicy.Object{Database: "fin.pay"}, Verify: true},
	} {
		_, err := s.run(opts)
		if err == nil {
			t.Fatalf("%+v was answered", opts)
		}
		tftest.Text(t, failure.Sentence(err)+" "+failure.Remedy(err)).Has(want)
	}
}

func TestWhatNoListShowsIsUnknown(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.mask("one", "email", rules{{Users: names{"ana"}, Mask: "MASK"}})
	s.mask("two", "email", rules{{Users: names{"ana"}, Mask: "MASK_NULL"}})
	_, table := s.ask(mayRead, usual...)
	table.Has("email may be masked, by the policy one or two", "the same priority")

	s.AddSubGroup("team", "elsewhere")
	_, table = s.ask(mayRead, "admin unknown", "ana allowed", "bo allowed", "cy some_columns", "di unknown")
	table.Has("everyone else (2 people) unknown", "the LDAP group team may have sub-groups")
	s.ask(whocan.Options{Access: "SELECT", Object: invoices, User: "admin"}, "admin unknown")

	report, table := s.ask(verifyRead, "admin denied", "ana allowed", "bo allowed", "cy some_columns", "di allowed")
	table.Has("For 3 it settles what the policies leave open").Lacks("DISAGREE", "agrees", "unknown", "not known", "was not asked")
	tftest.Equal(t, "the group that the installation names", *report.People[4].Reasons[0].Group, "team")
}

func TestAGroupInAnotherCaseDeniesNobody(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.add(mock.Policy{Name: "closed", Resources: on("fin.*", "*"), Deny: rules{{Groups: names{"Temps"}, Accesses: selects}}})
	s.Inject(mock.Fault{Match: "groups/Temps/users", Status: http.StatusOK, Body: `[{"username":"cy"}]`})
	_, table := s.ask(mayRead, usual...)
	table.Has(`match nobody, and case counts: the group "Temps"`)
}

func TestWhatCannotBeReadIsNamed(t *testing.T) {
	everyone := func(decisions ...string) (want []string) {
		for i, name := range (names{"admin", "ana", "bo", "cy", "di"}) {
			want = append(want, name+" "+decisions[i%len(decisions)])
		}
		return want
	}
	for route, c := range map[string]struct {
		leftOut string
		want    []string
	}{
		"security/access/policy": {"the data access policies", everyone("unknown")},
		"tag/access/policy":      {"the tag access policies", everyone("unknown")},
		"security/mask/policy":   {"the data mask policies", usual},
		"groups/team":            {`the members of group "team"`, everyone("unknown")},
		"groups/temps":           {`the members of group "temps"`, names{"ana unknown", "bo unknown", "cy unknown"}},
		`v1/groups(\?|$)`:        {"the list of groups", everyone("unknown", "unknown", "unknown", "some_columns")},
		"settings/catalogs":      {`the catalog "fin"`, usual},
	} {
		t.Run(route, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.Inject(mock.Fault{Match: route, Status: http.StatusServiceUnavailable})
			report, table := s.ask(mayRead, c.want...)
			tftest.Equal(t, "how much is left out", len(report.LeftOut), 1)
			table.Has("Left out: " + c.leftOut)
		})
	}
}

func TestWithoutAnAdminRoleNobodyIsCalledDenied(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.user = "bo"
	_, table := s.ask(whocan.Options{Access: "SELECT", Object: invoices, User: "di"}, "di unknown")
	table.Has("Left out: the data access policies", "READ_ONLY_ADMIN is enough")
}

func TestJSONAndCSV(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddUser("=sum", "team")
	s.mask("emails", "email", rules{{Users: names{"cy"}, Mask: "CUSTOM", Expression: "left({col}, 1)"}})
	s.filter("regions", rules{{Users: names{"bo"}}, {Groups: names{"temps"}, Filter: "a = 1"}})
	report, _ := s.ask(mayRead, append(names{"=sum allowed"}, usual...)...)
	var json, csv strings.Builder
	tftest.Equal(t, "the errors", []error{report.WriteJSON(&json, "1.2.3"), report.WriteCSV(&csv)}, []error{nil, nil})
	tftest.Text(t, json.String()).Has(
		`"user":"di","version":"1.2.3","access":"SELECT","database":"fin.pay","table":"invoices","domains":["finance"]}`, `"left_out": []`,
		`{"user":"bo","decision":"allowed","part":null,"reasons":[{"policy_id":"1","policy":"read","effect":"allow","via":"group team","group":"team"}],"masks":[],"row_filter":null,"doubts":[]}`,
		`"masks":[{"column":"email","mask":"CUSTOM left({col}, 1)","policy":"emails"}],"row_filter":{"filter":"a = 1","policy":"regions"}`,
	)
	tftest.Text(t, csv.String()).Has("user,decision,part,reasons,masks,row_filter,doubts\n'=sum,allowed,,the policy read allows the group team,,,\n")
}

func TestALongListOfPoliciesIsSentTwiceAtMost(t *testing.T) {
	s := newSite(t, mock.Options{})
	for i := range 101 {
		s.add(mock.Policy{Name: fmt.Sprint("p", i), Resources: on("lake.*", "*"), Allow: rules{{Groups: names{"elsewhere"}, Accesses: selects}}})
	}
	s.ask(mayRead, usual...)
	tftest.Equal(t, "the reads of the list", s.Count("security/access/policy"), 2)
}
