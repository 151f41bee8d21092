package review_test

import (
	"fmt"
	"io"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/review"
)

func TestWhatCannotBeReadIsNamedInEveryFormat(t *testing.T) {
	t.Parallel()
	for route, what := range map[string]string{
		"/actor/bo/":         "and its grants",
		"/sales/members":     "the members",
		"/groups/team/users": "the members of group",
		"/users/bo/roles":    "the admin roles of user",
		`/api/v1/users\?`:    "the admins",
		"/access/policy":     "the data access policies",
		"/mask/policy":       "the data mask policies",
		"/catalogs/domain":   "the catalog grants",
		`/api/v1/groups\?`:   "the list of groups",
		"/namespaces/list":   "the namespaces",
		"Type=RESOURCE":      "the resource bundles",
	} {
		t.Run(what, func(t *testing.T) {
			s := newSite(t, mock.Options{})
			s.Inject(mock.Fault{Match: route, Status: 503})
			report := s.review(review.Options{})
			for _, write := range []func(io.Writer) error{report.WriteTable, report.WriteCSV, report.WriteJSON} {
				printed(t, write).Has(what, "503", "LIST_SECRETS")
			}
			tftest.Equal(t, "the findings, which must not be guessed", findings(report), nil)
		})
	}
}

func TestAnExpiredTokenGivesNoAnswer(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: "/actor/", Status: 401})
	_, err := s.run(review.Options{})
	tftest.Text(t, fmt.Sprint(err)).Has("401")
}

func TestAUserWhoCannotBeLookedUpGivesNoAnswer(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.Inject(mock.Fault{Match: "/users/ana$", Status: 503})
	_, err := s.run(review.Options{User: "ana"})
	tftest.Text(t, fmt.Sprint(err)).Has("503")
}

func TestWhichAdminRolesGiveAWholeAnswer(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.user = "auditor"
	for role, leftOut := range map[mock.Role]string{
		mock.DomainManager: "the data access policies", mock.ReadOnlyAdmin: "the domain and the grants on it",
		mock.IAMManager: "other domains", mock.DataSecurityManager: "other domains",
	} {
		s.SetRoles(mock.User(s.user), role)
		tftest.Text(t, fmt.Sprint(s.review(review.Options{}).LeftOut)).Has(leftOut)
	}
	for _, role := range []mock.Role{mock.ReadOnlyAdmin, mock.DataSecurityManager} {
		s.SetRoles(mock.User(s.user), mock.DomainManager, role)
		report := s.review(review.Options{})
		tftest.Equal(t, "the rows", rows(report), salesRows)
		tftest.Equal(t, "what is left out", report.LeftOut, nil)
	}
}

func TestAnOwnerWithNoAdminRole(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.user = "lee"
	report := s.review(review.Options{})
	tftest.Equal(t, "the rows", rows(report), salesRows)
	tftest.Equal(t, "the findings", findings(report), nil)
	tftest.Text(t, fmt.Sprint(report.LeftOut)).Has("other domains", "each domain's members", "DATA_SECURITY_AND_AUDIT_MANAGER")
}
