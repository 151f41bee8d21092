package review_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/review"
)

// saved returns a review as a later one reads it from its folder.
func (s *site) saved(opts review.Options) *review.Earlier {
	s.t.Helper()
	opts.ForFolder = true
	var saved bytes.Buffer
	tftest.Equal(s.t, "the error", s.review(opts).WriteFolderJSON(&saved), nil)
	earlier, err := review.DecodeEarlier(&saved)
	tftest.Equal(s.t, "the error", err, nil)
	return earlier
}

func changes(report *review.Report) (all []string) {
	for c := range report.Changes.All() {
		all = append(all, fmt.Sprintf("%s %s%s %s on %s: %s", c.User, map[bool]string{false: "uncertain "}[c.Certain], c.Direction, c.What, c.On, c.Why))
	}
	return all
}

// newRichSite adds something of every kind. The policy 1 gives team SELECT on hr.*, and the policy 2 masks a column for everyone.
func newRichSite(t *testing.T, opts mock.Options) *site {
	s := newSite(t, opts)
	s.AddCatalogs("hr")
	s.GrantCatalog("hr", "sales")
	s.AddPolicy(onCatalog("hr", "hr", toGroup("team", "SELECT")))
	s.AddPolicy(cardMask(mock.PolicyItem{Groups: []string{"public"}, Mask: "MASK_HASH"}))
	s.SetRoles(mock.Group("operators"), mock.IAMManager)
	return s
}

func TestSinceSaysWhoGainsAndLoses(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		change func(*site)
		want   []string
	}{
		"nothing":                  {change: func(*site) {}},
		"what is kept another way": {change: func(s *site) { s.SetGrant(s.own, mock.User("ana"), mock.Permissions{"DOMAIN": {"LIST_SECRETS"}}) }},
		"a revocation": {
			func(s *site) { s.SetGrant(s.jobs, mock.User("bo"), nil) },
			[]string{"bo loss VIEW on COMPUTE in the bundle jobs of the domain sales: revoked from the user"},
		},
		"a group's last grant": {
			func(s *site) { s.SetGrant(s.own, mock.Group("team"), nil) },
			[]string{"bo loss VIEW_SECRETS on the domain sales: revoked from the group team"},
		},
		"leaving a group": {
			func(s *site) { s.RemoveGroupMember("team", "bo") },
			[]string{
				"bo loss VIEW_SECRETS on the domain sales: by leaving the group team",
				"bo loss SELECT on hr.*: the policy hr no longer allows it, after leaving the group team",
				"bo loss membership on the domain sales: by leaving the group team",
				"bo loss hr on the domain sales: by leaving the group team",
			},
		},
		"an admin role through a group": {
			func(s *site) { s.AddGroupMember("operators", "bo") },
			[]string{"bo gain IAM_MANAGER on the installation: through the group operators"},
		},
		"a new owner": {
			func(s *site) { s.EditBundle(s.jobs, func(b *mock.Bundle) { b.Owner = mock.User("bo") }) },
			[]string{
				"ana loss ownership on the bundle jobs of the domain sales: the bundle passes to the user bo",
				"bo gain ownership on the bundle jobs of the domain sales: named as the owner",
			},
		},
		"a new data policy": {
			func(s *site) { s.AddPolicy(onCatalog("crm", "crm", toGroup("leads", "INSERT"))) },
			[]string{"lee gain INSERT on crm.*: through the group leads, by the policy crm"},
		},
		"a denial": {
			func(s *site) {
				s.EditPolicy(1, func(p *mock.Policy) { p.Deny = []mock.PolicyItem{toUser("bo", "ALL")} })
			},
			[]string{"bo loss SELECT on hr.*: denied by the policy hr"},
		},
		"a mask that goes": {
			func(s *site) { s.DeletePolicy(2) },
			[]string{
				"ana gain MASK_HASH on the column card of hr.pay.staff: the policy cards is deleted",
				"bo gain MASK_HASH on the column card of hr.pay.staff: the policy cards is deleted",
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newRichSite(t, mock.Options{})
			whole, ofBo := s.saved(review.Options{}), s.saved(review.Options{User: "bo"})
			c.change(s)
			report := s.review(review.Options{Since: whole})
			tftest.Equal(t, "the changes", changes(report), c.want)
			tftest.Equal(t, "one user's", changes(s.review(review.Options{Since: ofBo, User: "bo"})),
				slices.DeleteFunc(changes(report), func(change string) bool { return !strings.HasPrefix(change, "bo ") }))
			tftest.Equal(t, "whether it says that nothing has changed", strings.Contains(printed(t, report.WriteTable).Text, "Nobody's access has changed."), c.want == nil)
		})
	}
}

func TestSinceFindsNothingOnAnyServerThatStaysTheSame(t *testing.T) {
	t.Parallel()
	for name, opts := range map[string]mock.Options{"flag off": {FlagOff: true}, "unreadable": {UnreadableEntries: true}, "reordered": {PolicyEcho: mock.EchoReordered}} {
		t.Run(name, func(t *testing.T) {
			s := newRichSite(t, opts)
			s.AddSample()
			for _, filter := range []review.Options{{}, {Domains: []string{"sales"}}, {Permission: "VIEW"}, {User: "engineer"}} {
				filter.Since = s.saved(filter)
				tftest.Equal(t, "the changes", changes(s.review(filter)), nil)
			}
			earlier := s.saved(review.Options{})
			s.SetGrant(s.jobs, mock.User("bo"), nil)
			tftest.Text(t, fmt.Sprint(changes(s.review(review.Options{Since: earlier})))).Has("bo loss VIEW")
		})
	}
}

func TestSinceProvesAnOffBoarding(t *testing.T) {
	s := newRichSite(t, mock.Options{})
	s.AddPolicy(onCatalog("open", "crm", toGroup("public", "SELECT")))
	whole, ofBo := s.saved(review.Options{}), s.saved(review.Options{User: "bo"})
	s.SetGrant(s.jobs, mock.User("bo"), nil)
	s.DeleteUser("bo")
	report := s.review(review.Options{Since: ofBo, User: "bo"})
	printed(t, report.WriteTable).Has("bo loses", "VIEW_SECRETS in the domain sales", "SELECT on crm.*", "the user is deleted").Lacks("bo gains", "may lose", "open (id")
	tftest.Equal(t, "the changes in a review of everyone", changes(s.review(review.Options{Since: whole})), changes(report))

	s.AddUser("cy")
	tftest.Text(t, fmt.Sprint(changes(s.review(review.Options{Since: whole})))).Has("cy gain SELECT on crm.*")
}

func TestSinceWithAPermission(t *testing.T) {
	s := newRichSite(t, mock.Options{})
	earlier := s.saved(review.Options{Permission: "VIEW_SECRETS"})
	s.RemoveGroupMember("team", "bo")
	s.SetGrant(s.jobs, mock.User("bo"), nil)
	tftest.Equal(t, "the changes", changes(s.review(review.Options{Permission: "VIEW_SECRETS", Since: earlier})),
		[]string{"bo loss VIEW_SECRETS on the domain sales: by leaving the group team"})
}

func TestSinceSeesAPolicyEnd(t *testing.T) {
	s := newSite(t, mock.Options{})
	p := onCatalog("trial", "hr", toUser("bo", "SELECT"))
	p.Validity = &mock.Validity{Start: "2027/01/01 00:00:00", End: "2027/03/31 00:00:00", TimeZone: "UTC"}
	s.AddPolicy(p)
	february, may := time.Date(2027, 2, 1, 0, 0, 0, 0, time.UTC), time.Date(2027, 5, 1, 0, 0, 0, 0, time.UTC)
	printed(t, s.review(review.Options{Now: may, Since: s.saved(review.Options{Now: february})}).WriteTable).
		Has("Changes since the review of 1 February 2027", "bo loses SELECT on hr.* the policy trial ended")

	withoutTime, err := review.DecodeEarlier(strings.NewReader(printed(t, s.review(review.Options{Now: february}).WriteJSON).Text))
	tftest.Equal(t, "the error", err, nil)
	printed(t, s.review(review.Options{Now: may, Since: withoutTime}).WriteTable).Has("as far as the two reviews can be compared", "printed without its time")
}

func TestWhatWasNotReadIsNoCertainChange(t *testing.T) {
	t.Parallel()
	for _, route := range []string{
		"/actor/bo/", "/sales/members", "/groups/team/users", "/users/bo/roles", `/api/v1/users\?`, `/api/v1/groups\?`, "/groups/operators/",
		"/access/policy", "/mask/policy", "/catalogs/domain", "/namespaces/list", "Type=RESOURCE", "Type=DOMAIN",
	} {
		t.Run(route, func(t *testing.T) {
			s := newRichSite(t, mock.Options{})
			s.AddNamespace("sales", "compute", mock.DefaultPlane)
			s.SetRoles(mock.User("bo"), mock.DomainManager)
			s.AddGroupMember("operators", "ana")
			check := func(report *review.Report) {
				for c := range report.Changes.All() {
					tftest.Equal(t, fmt.Sprint("whether this is certain: ", c), c.Certain, false)
				}
				printed(t, report.WriteTable).Lacks("Nobody's access has changed.")
			}
			complete := s.saved(review.Options{})
			s.Inject(mock.Fault{Match: route, Status: 503})
			check(s.review(review.Options{Since: complete}))
			incomplete := s.saved(review.Options{})
			s.Heal()
			check(s.review(review.Options{Since: incomplete}))
		})
	}
}

func TestADomainThatTheTokenCannotSeeIsNotDeleted(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddDomain(mock.Domain{ID: "ops"}, mock.User("bo"))
	earlier := s.saved(review.Options{})
	s.user = "lee"
	s.SetGrant(s.jobs, mock.User("bo"), nil)
	tftest.Text(t, fmt.Sprint(changes(s.review(review.Options{Since: earlier})))).Has("bo uncertain loss ownership on the domain ops", "bo loss VIEW")
}

func TestANamespaceThatTheTokenCannotSeeIsNotTakenAway(t *testing.T) {
	s := newSite(t, mock.Options{NamespacesNeedMembership: true})
	s.SetGrant(s.AddNamespace("sales", "compute", mock.DefaultPlane), mock.User("bo"), mock.Permissions{"NAMESPACE": {"USE"}})
	s.AddMember("sales", mock.User(mock.Admin))
	earlier := s.saved(review.Options{})
	s.RemoveMember("sales", mock.User(mock.Admin))
	s.Inject(mock.Fault{Match: "Type=RESOURCE", Status: 200, Body: `{"items": [], "total": 0}`})
	tftest.Text(t, fmt.Sprint(changes(s.review(review.Options{Since: earlier})))).Has("bo uncertain loss USE")
}

func TestSinceRefusesAnotherQuestion(t *testing.T) {
	s := newSite(t, mock.Options{})
	whole, ofAna := s.saved(review.Options{}), s.saved(review.Options{User: "Ana"})
	s.ForgetRequests()
	for _, opts := range []review.Options{
		{Since: whole, User: "ana"}, {Since: whole, Domains: []string{"sales"}}, {Since: whole, Permission: "VIEW"}, {Since: ofAna}, {Since: ofAna, User: "bo"},
	} {
		_, err := s.run(opts)
		tftest.Text(t, fmt.Sprint(err)).Has("other filters")
	}
	tftest.Equal(t, "the requests", len(s.Requests()), 0)

	_, err := serveSales(t, mock.Options{IDSeed: 7}).run(review.Options{Since: whole})
	tftest.Text(t, fmt.Sprint(err)).Has("another installation", `"sales" has another bundle`)
	_, err = serve(t, mock.Options{}).run(review.Options{Since: whole})
	tftest.Text(t, fmt.Sprint(err)).Has("another installation", "shares no bundle")
	printed(t, serveSales(t, mock.Options{}).review(review.Options{Since: whole}).WriteTable).Has("was made at "+s.url, "Nobody's access has changed")
}

func TestSinceSaysWhatItsChangesDoNotShow(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.SetGroup(mock.GroupInfo{Name: "parent", Origin: mock.OriginLDAP})
	s.SetGrant(s.own, mock.Group("parent"), mock.Permissions{"DOMAIN": {"VIEW_SECRETS"}})
	s.SetRoles(mock.User("bo"), mock.DomainManager)
	earlier := s.saved(review.Options{})

	s.SetGrant(s.own, mock.Group("parent"), nil)
	printed(t, s.review(review.Options{Since: earlier}).WriteTable).Lacks("Whatever they have lost").
		Has("as far as the two reviews can be compared", `the people in their sub-groups does not show: "parent".`)
	s.SetGrant(s.jobs, mock.User("bo"), nil)
	printed(t, s.review(review.Options{Since: earlier}).WriteTable).Has("have the role DOMAIN_MANAGER, and can do all that an owner can: bo.")
}
