package whocan_test

import (
	"net/http"
	"testing"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/whocan"
)

func TestVerifyAgrees(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.mask("emails", "email", rules{{Users: names{"ana"}, Mask: "MASK_NONE"}, {Groups: names{"team"}, Mask: "CUSTOM", Expression: "'x'"}})
	s.filter("regions", rules{{Groups: names{"temps"}, Filter: "a = 1"}})
	// These two allow every column together, though neither covers the table as a whole.
	allButCard := on("fin.pay", "card")
	allButCard[0].ColumnsInclusion = "EXCLUDE"
	s.add(mock.Policy{Name: "most", Resources: allButCard, Allow: rules{{Users: names{"di"}, Accesses: selects}}})
	s.add(mock.Policy{Name: "rest", Resources: on("fin.pay", "card"), Allow: rules{{Users: names{"di"}, Accesses: selects}}})

	want := append(usual, "di allowed")
	computed, _ := s.ask(mayRead, want...)
	verified, table := s.ask(verifyRead, want...)
	table.Has("answered for 4 people, and agrees", "not asked about people whom no rule names").Lacks("This is computed", "Left out")
	tftest.Equal(t, "the checks", s.Count(`/access\?`), 4)
	for i := range computed.People {
		computed.People[i].Verified = new(true)
	}
	tftest.Equal(t, "the verified answers", verified.People, computed.People)
}

func TestTheInstallationsAnswerStands(t *testing.T) {
	s := newSite(t, mock.Options{})
	answer := func(user, body string) {
		s.Inject(mock.Fault{Match: "/users/" + user + `/access\?`, Status: http.StatusOK, Body: body})
	}
	answer("ana", `{"actions":[{"action":"select","allowed":false,"policy":{"id":9,"name":"hidden"},"principal":{"type":"GROUP","name":"g"}}],
		"columns":[{"column":"id","allowed":true}]}`)
	answer("bo", `{"actions":[{"action":"select","allowed":true}],"columns":[{"column":"id","allowed":true,"mask":{"type":"MASK_NULL","policy":{"name":"m"}}}],
		"rowFilter":{"expression":"a = 1","policy":{"name":"f"}}}`)
	answer("cy", `{"actions":[{"action":"select","allowed":true}],"columns":[{"column":"card","allowed":true}]}`)
	report, table := s.ask(verifyRead, "ana denied", "bo allowed", "cy allowed")
	table.Has("DISAGREES for 3", "DISAGREEMENT on SELECT", "the policy hidden denies the group g", "id is masked with MASK_NULL, by the policy m", "only the rows where a = 1")
	tftest.Equal(t, "bo's disagreements", report.People[1].Disagreements, names{
		"the mask on id: the installation says MASK_NULL, and the policies say MASK_NONE",
		"the row filter: the installation says a = 1, and the policies say all rows",
	})
	tftest.Equal(t, "cy's disagreements", report.People[2].Disagreements, names{"the column card: the installation says allowed, and the policies say denied"})
}

func TestVerifySettlesARoleForAnotherAccess(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetDataRole("builders", "bo")
	s.add(mock.Policy{Name: "build", Resources: on("fin.*", "*"), Allow: rules{{Roles: names{"builders"}, Accesses: names{"CREATE_DATABASE"}}}})
	_, table := s.ask(whocan.Options{Access: "CREATE_DATABASE", Object: invoices, Verify: true}, "admin denied", "ana denied", "bo allowed", "cy denied", "di denied")
	table.Has("the policy build allows the role builders").Lacks("DISAGREE", "unknown")
}

func TestVerifySaysWhatItCouldNotAsk(t *testing.T) {
	t.Run("no check", func(t *testing.T) {
		s := newSite(t, mock.Options{NoAccessCheckStatus: http.StatusNotFound})
		report, table := s.ask(verifyRead, usual...)
		table.Has("Left out: the installation's own answer for ana, bo, cy", "4.0.2", "This is computed")
		tftest.Equal(t, "whether ana is verified", *report.People[0].Verified, false)
	})
	t.Run("nobody is listed", func(t *testing.T) {
		s := newSite(t, mock.Options{})
		_, table := s.ask(whocan.Options{Access: "DROP", Object: invoices, Verify: true})
		table.Has("This is computed", "not asked about people whom no rule names")
	})
	t.Run("a mask without columns", func(t *testing.T) {
		s := newSite(t, mock.Options{})
		s.mask("emails", "email", rules{{Users: names{"bo", "di"}, Mask: "MASK"}})
		s.Inject(mock.Fault{Match: `/access\?`, Status: http.StatusOK, Body: `{"actions":[{"action":"select","allowed":true}]}`})
		report, table := s.ask(verifyRead, usual...)
		table.Has("Left out: the installation's own answer for bo, cy", "says nothing of the masks")
		tftest.Equal(t, "whether ana and bo are verified", []bool{*report.People[0].Verified, *report.People[1].Verified}, []bool{true, false})

		_, table = s.ask(whocan.Options{Access: "SELECT", Object: invoices, User: "di", Verify: true}, "di allowed")
		table.Has("DISAGREES for 1", "email is masked with MASK", "says nothing of the masks")
	})
	t.Run("no such column", func(t *testing.T) {
		s := newSite(t, mock.Options{})
		opts := whocan.Options{Access: "SELECT", Object: datapolicy.Object{Database: "fin.pay", Table: "invoices", Column: "crad"}, Verify: true}
		_, table := s.ask(opts, "ana allowed", "bo allowed", "cy allowed")
		table.Has("Left out", `lists no column "crad"`)
	})
}

func TestTheAnswerHoldsOnEveryInstallation(t *testing.T) {
	for _, question := range mock.Questions[31:] { // those about data
		for _, answer := range question.Answers {
			t.Run(question.Title+": "+answer.Name, func(t *testing.T) {
				opts := answer.Options()
				s := newSite(t, opts)
				report, _ := s.ask(mayRead, usual...)
				tftest.Equal(t, "what is left out", report.LeftOut, nil)

				s.AddSubGroup("team", "elsewhere")
				inherited, _ := s.run(whocan.Options{Access: "SELECT", Object: invoices, User: "di"})
				tftest.Equal(t, "a member of a sub-group", inherited.People[0].Decision, map[bool]string{false: "unknown", true: "allowed"}[opts.ListsInheritedMembers])

				_, table := s.ask(whocan.Options{Access: "SELECT", Object: invoices, User: "ana", Verify: true}, "ana allowed")
				table.Has(map[bool]string{false: "agrees", true: "needs IOMETE 4.0.2"}[opts.NoAccessCheckStatus != 0])
			})
		}
	}
}
