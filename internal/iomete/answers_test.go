package iomete_test

import (
	"fmt"
	"testing"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
)

func TestPagePastTheEndIsToldFromAFailure(t *testing.T) {
	t.Parallel()
	for _, paging := range []mock.Paging{mock.PagedWithTotal, mock.PagedWithoutTotal} {
		for _, length := range []int{0, 1, 19, 20, 21, 40, 45} {
			s := newSales(t, mock.Options{Paging: paging, PastEndRefused: true})
			for i := range length {
				s.AddMember("sales", mock.User(fmt.Sprint("u", i)))
			}
			members, err := s.newRun().Members(t.Context(), "sales")
			requireKind(t, err, "")
			tftest.Equal(t, "the members", len(members), length)
			if length <= 20 {
				continue
			}
			for _, refused := range []string{"members.*page=1&", "members.*page=[1-9]"} {
				s.Heal()
				s.Inject(mock.Fault{Match: refused, Status: 400})
				_, err = s.newRun().Members(t.Context(), "sales")
				requireKind(t, err, failure.IncompleteList)
			}
		}
	}
}

func TestPermissionListBodies(t *testing.T) {
	t.Parallel()
	plain := iomete.PermissionList{"VIEW": "", "RUN": ""}
	for body, want := range map[string]iomete.PermissionList{
		`{"actions":["VIEW","RUN"]}`: plain,
		`{"permissions":[{"id":"VIEW","name":"View it"},{"id":"RUN","name":"Run it"}]}`:    {"VIEW": "View it", "RUN": "Run it"},
		`[{"value":"VIEW","label":"View it"}]`:                                             {"VIEW": "View it"},
		`[{"id":1,"access":"READ","right":"VIEW"},{"id":2,"access":"READ","right":"RUN"}]`: plain,
		// None of these is an empty list, nor one of the wrong names.
		`[{"assetType":"SPARK_JOB","name":"View"}]`: nil, `["View","Run"]`: nil, `{"data":["VIEW"]}`: nil,
		`{"permissions":null}`: nil, `[null]`: nil, `[1]`: nil,
	} {
		s := newSales(t, mock.Options{})
		s.Inject(mock.Fault{Status: 200, Body: body})
		c := s.newRun()
		for range 2 {
			got, err := c.PermissionList(t.Context(), "SPARK_JOB")
			tftest.Equal(t, body, got, want)
			tftest.Equal(t, "whether it is unreadable", failure.Is(err, failure.Unexpected), want == nil)
		}
		tftest.Equal(t, "the requests", s.Count(""), 1)
	}
}

func TestScopeAllIsTriedOnceARun(t *testing.T) {
	t.Parallel()
	for _, answer := range []mock.ScopeAll{mock.ScopeAllBadInput, mock.ScopeAllBare404, mock.ScopeAllServerError} {
		for _, narrow := range []bool{false, true} {
			s := newSales(t, mock.Options{ScopeAll: answer, NarrowDomainScope: narrow})
			s.AddDomain(mock.Domain{ID: "ops"}, mock.User("lead"))
			c := s.newRun()
			for _, domain := range []string{"sales", "ops"} {
				s.AddBundle(domain, "mine", mock.User(mock.Admin))
				s.AddBundle(domain, "theirs", mock.User("lead"))
				list, err := c.ResourceBundles(t.Context(), domain)
				requireKind(t, err, "")
				tftest.Equal(t, "whether a bundle is missing", len(list.Bundles) != 2, narrow)
				tftest.Equal(t, "whether the list says so", list.Incomplete != nil, narrow)
			}
			tftest.Equal(t, "the tries", s.Count("scope=ALL"), 1)
		}
	}
}

func TestOnlyTheListsConfirmThatABundleIsArchived(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		archived  mock.Archived
		lookalike mock.Fault
	}{
		"a bare 404": {archived: mock.ArchivedBare404, lookalike: mock.Fault{Status: 404, Body: " "}},
		"400":        {archived: mock.ArchivedBadInput, lookalike: mock.Fault{Status: 400}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSales(t, mock.Options{Archived: c.archived})
			jobs := s.AddBundle("sales", "jobs", mock.User("lead"))
			requireGone := func(want bool) {
				t.Helper()
				run := s.newRun()
				_, bundleErr := run.Bundle(t.Context(), jobs, "sales")
				_, grantErr := run.ReadGrant(t.Context(), jobs, user("ana"))
				_, policyErr := run.BundleGrants(t.Context(), jobs)
				for _, err := range []error{bundleErr, grantErr, policyErr} {
					tftest.Equal(t, fmt.Sprint("whether this is absence: ", err), failure.Is(err, failure.NotFound), want)
				}
			}
			c.lookalike.Match = "/bundles/" + jobs
			s.Inject(c.lookalike)
			requireGone(false)
			for _, closed := range []string{`/bundles\?`, "/admin/domains"} {
				s.Heal()
				s.Inject(c.lookalike)
				s.Inject(mock.Fault{Match: closed, Status: 403})
				requireGone(false)
			}

			s.Heal()
			s.ArchiveBundle(jobs)
			s.Inject(mock.Fault{Match: `/bundles\?`, Status: 503})
			requireGone(false)
			s.Heal()
			requireGone(true)
			s.DeleteDomain("sales")
			requireGone(true)
		})
	}
}

func TestRunLearnsWhatPutDoes(t *testing.T) {
	t.Parallel()
	for _, put := range []mock.GrantPut{mock.PutReplacesAssetType, mock.PutRefused, mock.PutReplacesActor} {
		s, rows := newSales(t, mock.Options{GrantPut: put}), access.Permissions{"COMPUTE": {"VIEW"}, "NAMESPACE": {"USE"}}
		s.SetGrant(s.bundle, mock.User("ana"), mock.Permissions(rows))
		c := s.newRun()
		_, err := c.PutGrant(t.Context(), s.bundle, user("ana"), iomete.ActorGrants{Permissions: rows, HasRows: true}, "COMPUTE", []string{"EXECUTE"})
		tftest.Equal(t, fmt.Sprint("whether every PUT is refused, after ", err), c.RefusesEveryPut(), put == mock.PutRefused)
		tftest.Equal(t, fmt.Sprint("whether a PUT revokes the others, after ", err), c.PutRevokesOthers(), put == mock.PutReplacesActor)
	}
}

func TestBundleWithoutAnOwnerIsLeftOutOfItsList(t *testing.T) {
	t.Parallel()
	s := newSales(t, mock.Options{})
	s.AddBundle("sales", "closed", mock.Actor{})
	_, err := s.newRun().ResourceBundles(t.Context(), "sales")
	requireKind(t, err, failure.Unexpected, "owner")

	s.AddBundle("sales", "open", mock.User("lead"))
	list, err := s.newRun().ResourceBundles(t.Context(), "sales")
	requireKind(t, err, "")
	requireKind(t, list.Incomplete, failure.LeftOut, `"closed"`)
	tftest.Equal(t, "the bundles", len(list.Bundles), 1)
	requireKind(t, s.createBundle(t.Context(), s.newRun(), user("closed")), failure.Exists)
	tftest.Equal(t, "the writes", s.Writes(), nil)
}
