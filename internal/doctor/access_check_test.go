package doctor_test

import (
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/mock"
)

func TestTheInstallationsCheckIsCompared(t *testing.T) {
	t.Parallel()
	const check = `/users/admin/access\?`
	answering := func(body string) func(*site) {
		return func(s *site) { s.Inject(mock.Fault{Match: check, Status: 200, Body: body}) }
	}
	denying := func(who mock.PolicyItem) mock.Policy {
		who.Accesses = []string{"ALL"}
		everything := []mock.PolicyResource{{Databases: []string{"*"}, Tables: []string{"*"}, Columns: []string{"*"}}}
		return mock.Policy{Name: "closed", Enabled: true, Resources: everything, Deny: []mock.PolicyItem{who}}
	}
	withoutTables := func(s *site) {
		s.DeletePolicy(s.PoliciesOf(mock.MaskPolicy)[0].ID)
		s.DeletePolicy(s.PoliciesOf(mock.FilterPolicy)[0].ID)
	}
	for name, c := range map[string]struct {
		opts    mock.Options
		prepare func(*site)
		want    []string
	}{
		"it agrees":             {want: []string{"ok access check: it agrees"}},
		"no policy has a table": {prepare: withoutTables, want: []string{"ok access check: it agrees"}},
		"another decision": {
			prepare: answering(`{"actions":[{"action":"select","allowed":true},{"action":"insert","allowed":false}]}`),
			want:    []string{"warn access check", "in 1 of 2 answers", "analytics.sales.customers, INSERT: the installation says denied, and the policies say allowed"},
		},
		"another mask": {
			prepare: answering(`{"actions":[{"action":"select","allowed":true}],"columns":[{"column":"email","allowed":true,"mask":{"type":"MASK_HASH"}}]}`),
			want:    []string{"warn access check", "the mask on email"},
		},
		"a role could turn it": {
			prepare: func(s *site) {
				s.AddPolicy(denying(mock.PolicyItem{Roles: []string{"outsiders"}}))
				s.SetDataRole("outsiders", mock.Admin)
			},
			want: []string{"skip access check", "do not settle"},
		},
		"a sub-group turns it": {
			prepare: func(s *site) {
				s.AddPolicy(denying(mock.PolicyItem{Groups: []string{"staff"}}))
				s.AddSubGroup("staff", "Data Engineers")
			},
			want: []string{"skip access check", "do not settle"},
		},
		"no such route":            {opts: mock.Options{NoAccessCheckStatus: 404}, want: []string{"note who-can --verify", "4.0.2"}},
		"404 for a made-up table":  {opts: mock.Options{NoAccessCheckStatus: 404}, prepare: withoutTables, want: []string{"skip access check", "a table which exists"}},
		"a reply of another shape": {prepare: answering(`{"verdicts":[]}`), want: []string{"warn read access check", `"actions"`}},
		"no admin":                 {prepare: func(s *site) { s.config.Token = mock.Token("engineer") }, want: []string{"skip read access check"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(c.opts)
			if c.prepare != nil {
				c.prepare(s)
			}
			report := s.examine(t)
			requireSound(t, report)
			everyCheck(t, report).Has(c.want...)
			asJSON(t, report).Lacks("customers", "email")
			tftest.Equal(t, "the questions to the check", s.Count(`/access\?`), 1)
		})
	}
}

func TestEveryKindOfDataPolicyIsRead(t *testing.T) {
	t.Parallel()
	s := newSite(mock.Options{})
	s.AddPolicy(mock.Policy{Kind: mock.TagMaskPolicy, Name: "tagged", Tags: []string{"pii"}, Rules: []mock.PolicyItem{{Groups: []string{"public"}, Mask: "MASK"}}})
	twin := s.Policies()[0]
	twin.ID, twin.Name = 0, "twin"
	s.AddPolicy(twin)
	s.Inject(mock.Fault{Match: "/filter/policy$", Status: 200, Body: `[{"title":"x"}]`})
	s.Inject(mock.Fault{Match: `/filter/policy\?`, Status: 200, Body: `[{"title":"x"}]`})
	report := s.examine(t)
	everyCheck(t, report).Has("ok read data mask policies", "ok read one data mask policy", "ok read tag mask policies", "warn read row filter policies")
	tftest.Equal(t, "the failures", report.Count(doctor.Failed), 0)
	tftest.Equal(t, "the answer", answersOf(report)["36 two policies on the same data"], "stored")
}
