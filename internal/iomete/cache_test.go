package iomete_test

import (
	"context"
	"testing"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
)

func errorOf[T any](_ T, err error) error { return err }

func TestAnswerOrRefusalIsKeptButNoTransientFailure(t *testing.T) {
	t.Parallel()
	for name, read := range map[string]func(context.Context, sales, *iomete.Client) error{
		"a bundle": func(ctx context.Context, s sales, c *iomete.Client) error {
			return errorOf(c.CachedBundle(ctx, s.bundle))
		},
		"a domain's bundle": func(ctx context.Context, _ sales, c *iomete.Client) error {
			return errorOf(c.DomainBundleID(ctx, "sales"))
		},
		"the caller's domains": func(ctx context.Context, _ sales, c *iomete.Client) error { return errorOf(c.MyDomains(ctx)) },
		"the groups":           func(ctx context.Context, _ sales, c *iomete.Client) error { return errorOf(c.AllGroups(ctx)) },
		"a permission list": func(ctx context.Context, _ sales, c *iomete.Client) error {
			return errorOf(c.PermissionList(ctx, "DOMAIN"))
		},
	} {
		t.Run(name, func(t *testing.T) {
			for status, want := range map[int]failure.Kind{0: "", 403: failure.Forbidden, 503: failure.ServerFailed} {
				s := newSales(t, mock.Options{})
				c := s.newRun()
				s.Inject(mock.Fault{Status: status})
				requireKind(t, read(t.Context(), s, c), want)
				s.Heal()
				s.ForgetRequests()
				if status == 503 {
					requireKind(t, read(iomete.ForWarning(t.Context()), s, c), want)
					tftest.Equal(t, "the requests for a warning", s.Count(""), 0)
					requireKind(t, read(t.Context(), s, c), "")
					continue
				}
				requireKind(t, read(t.Context(), s, c), want)
				tftest.Equal(t, "the requests of the second asking", s.Count(""), 0)
			}
		})
	}
}

func TestCacheFollowsTheWritesOfItsRun(t *testing.T) {
	t.Parallel()
	s, ctx, me := newSales(t, mock.Options{}), t.Context(), user(mock.Admin)
	c := s.newRun()
	requireMine := func(want int) {
		t.Helper()
		mine, err := c.MyDomains(ctx)
		requireKind(t, err, "")
		tftest.Equal(t, "the caller's domains", len(mine), want)
	}
	requireMine(0)
	requireKind(t, c.AddMember(ctx, "sales", me), "")
	requireMine(1)

	requireKind(t, errorOf(c.DomainBundleID(ctx, "ops")), failure.NotFound)
	own, _, err := c.CreateDomain(ctx, iomete.Domain{ID: "ops", Name: "Ops", Owner: me})
	requireKind(t, err, "")
	requireMine(2)
	jobs, _, err := c.CreateBundle(ctx, iomete.Bundle{Domain: "ops", Name: "jobs", Owner: me})
	requireKind(t, err, "")
	jobs.Owner = access.NewActor(access.Group, "sellers")
	_, _, err = c.UpdateBundle(ctx, jobs)
	requireKind(t, err, "")

	s.ForgetRequests()
	id, _ := c.DomainBundleID(ctx, "ops")
	tftest.Equal(t, "the domain's bundle", id, own)
	cached, _ := c.CachedBundle(ctx, jobs.ID)
	tftest.Equal(t, "the bundle", cached, jobs)
	tftest.Equal(t, "the names", []string{c.BundleName(own), c.BundleName(jobs.ID), c.BundleName("unseen")},
		[]string{`the bundle of the domain "ops"`, `the bundle "jobs" of the domain "ops"`, `the bundle "unseen"`})
	tftest.Equal(t, "the requests", s.Count(""), 0)

	requireKind(t, c.ArchiveBundle(ctx, jobs), "")
	requireKind(t, errorOf(c.CachedBundle(ctx, jobs.ID)), failure.NotFound)
	requireKind(t, c.DeleteDomain(ctx, "ops"), "")
	requireKind(t, errorOf(c.CachedBundle(ctx, own)), failure.NotFound)
	requireKind(t, errorOf(c.DomainBundleID(ctx, "ops")), failure.NotFound)
	requireMine(1)
}

func TestListOfGroupsIsCorrectedAndNotReadAgain(t *testing.T) {
	t.Parallel()
	s, ctx := newSales(t, mock.Options{}), t.Context()
	c := s.newRun()
	requireKind(t, c.CreateGroup(ctx, "tellers", ""), "")
	requireKind(t, c.CreateGroup(ctx, "buyers", ""), "")
	requireKind(t, c.DeleteGroup(ctx, "sellers"), "")
	all, err := c.AllGroups(ctx)
	requireKind(t, err, "")
	var names []string
	for _, g := range all {
		names = append(names, g.Name)
	}
	tftest.Equal(t, "the groups", names, []string{"buyers", "tellers"})
	tftest.Equal(t, "the listings", s.Count(`GET /api/v1/groups\?`), 1)
}

func TestDataPoliciesAreCorrectedAndNotReadAgain(t *testing.T) {
	t.Parallel()
	s, ctx := newSales(t, mock.Options{}), t.Context()
	c := s.newRun()
	create := func(name string) datapolicy.Policy {
		got, err := c.CreateDataPolicy(ctx, datapolicy.Policy{
			Kind: datapolicy.MaskPolicy, Name: name, Enabled: true,
			Resources: []datapolicy.Resource{datapolicy.Target(datapolicy.MaskPolicy, "spark_catalog.sales", "orders", name)},
			Rules:     []datapolicy.Rule{{Groups: []string{"sellers"}, Mask: "MASK_NULL"}},
		})
		requireKind(t, err, "")
		return got
	}
	renamed, deleted := create("b"), create("c")
	requireKind(t, errorOf(c.DataPolicies(ctx, datapolicy.MaskPolicy)), "")
	create("d")
	create("a")
	renamed.Name = "e"
	requireKind(t, errorOf(c.UpdateDataPolicy(ctx, renamed)), "")
	requireKind(t, c.DeleteDataPolicy(ctx, deleted.Kind, deleted.ID), "")

	s.ForgetRequests()
	cached, _ := c.DataPolicies(ctx, datapolicy.MaskPolicy)
	tftest.Equal(t, "the requests", s.Count(""), 0)
	stored, _ := s.newRun().DataPolicies(ctx, datapolicy.MaskPolicy)
	tftest.Equal(t, "the number of policies", len(stored), 3)
	tftest.Equal(t, "the policies", cached, stored)
}

func TestWhatTheRunDeletesIsNotTakenForDisplaced(t *testing.T) {
	t.Parallel()
	s, ctx, sellers := newSales(t, mock.Options{}), t.Context(), access.NewActor(access.Group, "sellers")
	s.AddUsers("ana")
	s.AddMember("sales", mock.Group("sellers"))
	s.AddCatalogs("lake")
	s.AddDomain(mock.Domain{ID: "old"}, mock.User("lead"))
	s.GrantCatalog("lake", "old")
	c := s.newRun()
	// These read the two lists.
	requireKind(t, c.AddMember(ctx, "sales", sellers), failure.Exists)
	requireKind(t, c.GrantCatalog(ctx, "old", "lake"), failure.Exists)

	requireKind(t, c.DeleteGroup(ctx, "sellers"), "")
	s.RemoveMember("sales", mock.Group("sellers")) // as a server may do with it
	requireKind(t, c.AddMember(ctx, "sales", user("ana")), "")
	requireKind(t, c.DeleteDomain(ctx, "old"), "")
	requireKind(t, c.GrantCatalog(ctx, "sales", "lake"), "")
}
