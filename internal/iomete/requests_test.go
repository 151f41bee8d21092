package iomete_test

import (
	"context"
	"fmt"
	"testing"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/reconcile"
)

// sales is a mock with one domain and the group "sellers", which its clients reach without a socket.
type sales struct {
	*mock.Server
	t      *testing.T
	bundle string // the domain's own
}

func newSales(t *testing.T, opts mock.Options) sales {
	t.Helper()
	m := mock.New(opts)
	m.AddGroups("sellers")
	return sales{Server: m, t: t, bundle: m.AddDomain(mock.Domain{ID: "sales"}, mock.User("lead"))}
}

// newRun returns a client that remembers nothing, as a plan or an apply starts with.
func (s sales) newRun() *iomete.Client {
	config := settingsFor("http://127.0.0.1")
	config.Transport = tftest.InMemory{Handler: s.Server}
	return connect(s.t, config)
}

// terraformLimit is how many blocks Terraform works on at once.
type terraformLimit struct{}

func (terraformLimit) Concurrency() int { return 10 }

func (s sales) forEach(actors []access.Actor, f func(context.Context, access.Actor) error) {
	s.t.Helper()
	_, err := parallel.Map(s.t.Context(), terraformLimit{}, actors, func(ctx context.Context, a access.Actor) (struct{}, error) {
		return struct{}{}, f(ctx, a)
	})
	requireKind(s.t, err, "")
}

func user(name string) access.Actor { return access.NewActor(access.User, name) }

// users returns n names that are spread over a directory of 3,000.
func users(n int) (all []access.Actor) {
	for i := range n {
		all = append(all, user(fmt.Sprint("u", i*997%3000)))
	}
	return all
}

var listSecrets = access.Permissions{access.DomainAsset: {"LIST_SECRETS"}}

func (s sales) grant(ctx context.Context, c *iomete.Client, a access.Actor) error {
	have, err := c.GrantsOfNewActor(ctx, s.bundle, a)
	if have.Holds() {
		return failure.Errorf(failure.Exists, "%s holds %s", a, have)
	} else if err == nil {
		_, err = reconcile.Grants(ctx, c, s.bundle, iomete.BundleGrants{a: have}, access.Grants{a: listSecrets})
	}
	return err
}

func (s sales) revoke(ctx context.Context, c *iomete.Client, a access.Actor) error {
	have, err := c.ActorGrants(ctx, s.bundle, a)
	if err == nil {
		_, err = reconcile.Grants(ctx, c, s.bundle, iomete.BundleGrants{a: have}, access.Grants{a: nil})
	}
	return err
}

func (sales) addMember(ctx context.Context, c *iomete.Client, a access.Actor) error {
	return c.AddMember(ctx, "sales", a)
}

func (sales) removeMember(ctx context.Context, c *iomete.Client, a access.Actor) error {
	return c.RemoveMember(ctx, "sales", a)
}

func (sales) addGroupMember(ctx context.Context, c *iomete.Client, a access.Actor) error {
	return c.AddGroupMember(ctx, "sellers", a.ID)
}

func (sales) removeGroupMember(ctx context.Context, c *iomete.Client, a access.Actor) error {
	return c.RemoveGroupMember(ctx, "sellers", a.ID)
}

func (sales) createBundle(ctx context.Context, c *iomete.Client, a access.Actor) error {
	_, _, err := c.CreateBundle(ctx, iomete.Bundle{Domain: "sales", Name: a.ID, Owner: a})
	return err
}

func (s sales) archiveBundle(ctx context.Context, c *iomete.Client, a access.Actor) error {
	for _, b := range s.Bundles("sales") {
		if b.Name == a.ID {
			return c.ArchiveBundle(ctx, iomete.Bundle{ID: b.ID, Domain: "sales", Name: b.Name})
		}
	}
	return fmt.Errorf("there is no bundle of %s", a)
}

// objectKind is one kind of object that a configuration has many of, each for one user.
type objectKind struct {
	create, destroy func(sales, context.Context, *iomete.Client, access.Actor) error
	addByHand       func(sales, string)
	count           func(sales) int
}

var objectKinds = map[string]objectKind{
	"grants": {
		create: sales.grant, destroy: sales.revoke,
		addByHand: func(s sales, name string) { s.SetGrant(s.bundle, mock.User(name), mock.Permissions(listSecrets)) },
		count:     func(s sales) int { return len(s.Grants(s.bundle)) },
	},
	"members": {
		create: sales.addMember, destroy: sales.removeMember,
		addByHand: func(s sales, name string) { s.AddMember("sales", mock.User(name)) },
		count:     func(s sales) int { return len(s.Members("sales")) },
	},
	"group members": {
		create: sales.addGroupMember, destroy: sales.removeGroupMember,
		addByHand: func(s sales, name string) { s.AddUser(name, "sellers") },
		count:     func(s sales) int { return len(s.GroupMembers("sellers")) },
	},
	"bundles": {
		create: sales.createBundle, destroy: sales.archiveBundle,
		addByHand: func(s sales, name string) { s.AddBundle("sales", name, mock.User("lead")) },
		count:     func(s sales) int { return len(s.Bundles("sales")) - 1 },
	},
}

// requestsOf makes the calls of a plan and an apply that create n objects, and then those that destroy them.
func requestsOf(t *testing.T, kind objectKind, opts mock.Options, existing, n int) (creating, destroying int) {
	t.Helper()
	s := newSales(t, opts)
	for i := range 3000 {
		s.AddUser(fmt.Sprint("u", i))
	}
	for i := range existing {
		kind.addByHand(s, fmt.Sprint("old", i))
	}
	plan, apply, destroy := s.newRun(), s.newRun(), s.newRun()
	s.forEach(users(n), func(ctx context.Context, a access.Actor) error {
		tftest.Equal(t, "the missing", plan.MissingActorsIfCheap(ctx, []access.Actor{a}), nil)
		return nil
	})
	s.forEach(users(n), func(ctx context.Context, a access.Actor) error {
		tftest.Equal(t, "the missing", apply.MissingActorsIfCheap(ctx, []access.Actor{a}), nil)
		return kind.create(s, ctx, apply, a)
	})
	tftest.Equal(t, "the objects", kind.count(s), existing+n)
	creating = s.Count("")
	s.forEach(users(n), func(ctx context.Context, a access.Actor) error { return kind.destroy(s, ctx, destroy, a) })
	tftest.Equal(t, "the objects", kind.count(s), existing)
	return creating, s.Count("") - creating
}

func TestRequestsGrowWithTheObjectsAlone(t *testing.T) {
	t.Parallel()
	for server, opts := range map[string]mock.Options{
		"a total":  {},
		"no total": {Paging: mock.PagedWithoutTotal},
	} {
		for name, kind := range objectKinds {
			for _, existing := range []int{0, 1000} {
				t.Run(fmt.Sprint(name, " beside ", existing, " with ", server), func(t *testing.T) {
					t.Parallel()
					few, fewDestroyed := requestsOf(t, kind, opts, existing, 30)
					many, manyDestroyed := requestsOf(t, kind, opts, existing, 300)
					t.Logf("30 and 300 take %d and %d requests to create, and %d and %d to destroy", few, many, fewDestroyed, manyDestroyed)
					if few > 3*30+150 || many > 3*300+150 || many > 11*few || manyDestroyed > 11*fewDestroyed {
						t.Fail()
					}
				})
			}
		}
	}
}

func TestRequestsWherePagingIsIgnored(t *testing.T) {
	t.Parallel()
	for name, kind := range objectKinds {
		if creating, _ := requestsOf(t, kind, mock.Options{Paging: mock.PagingIgnored}, 100, 100); creating > 3*100+150 {
			t.Errorf("100 %s take %d requests", name, creating)
		}
	}
}

func TestArchivingIsConfirmedAgainstTheListsOnce(t *testing.T) {
	t.Parallel()
	_, destroying := requestsOf(t, objectKinds["bundles"], mock.Options{Archived: mock.ArchivedBadInput}, 0, 100)
	if destroying > 2*100+150 {
		t.Errorf("%d requests", destroying)
	}
}

func TestFewCreationsDoNotReadAHugeList(t *testing.T) {
	t.Parallel()
	if creating, _ := requestsOf(t, objectKinds["grants"], mock.Options{}, 3000, 10); creating > 5*10+25 {
		t.Errorf("%d requests", creating)
	}
}

func TestHandMadeObjectIsNoticedAmongMany(t *testing.T) {
	t.Parallel()
	for name, kind := range objectKinds {
		t.Run(name, func(t *testing.T) {
			s := newSales(t, mock.Options{})
			for _, a := range users(20) {
				s.AddUser(a.ID)
			}
			kind.addByHand(s, "early")
			c := s.newRun()
			s.forEach(users(20), func(ctx context.Context, a access.Actor) error { return kind.create(s, ctx, c, a) })
			s.ForgetRequests()
			requireKind(t, kind.create(s, t.Context(), c, user("early")), failure.Exists)
			tftest.Equal(t, "the writes", s.Writes(), nil)

			kind.addByHand(s, "late") // after the run has read the list
			requireKind(t, kind.create(s, t.Context(), c, user("late")), failure.Exists)

			requireKind(t, kind.destroy(s, t.Context(), c, user("early")), "")
			requireKind(t, kind.create(s, t.Context(), c, user("early")), "")
			tftest.Equal(t, "the objects", kind.count(s), 22)
		})
	}
}

func TestGrantMadeByHandAfterTheListingIsNeverOverwritten(t *testing.T) {
	t.Parallel()
	s := newSales(t, mock.Options{})
	c := s.newRun()
	s.forEach(users(10), func(ctx context.Context, a access.Actor) error { return s.grant(ctx, c, a) })
	s.SetGrant(s.bundle, mock.User("late"), mock.Permissions{"COMPUTE": {"VIEW"}})
	requireKind(t, s.grant(t.Context(), c, user("late")), failure.Conflict, "COMPUTE")
	tftest.Equal(t, "the hand-made grant", s.Grants(s.bundle)[mock.User("late")]["COMPUTE"], []string{"VIEW"})
}

func TestRequestsGrowInStepWithoutTheRouteForOneActor(t *testing.T) {
	t.Parallel()
	for _, paging := range []mock.Paging{mock.PagedWithTotal, mock.PagedWithoutTotal} {
		for _, n := range []int{300, 900} {
			s := newSales(t, mock.Options{ActorRoute: mock.ActorRouteAbsent, Paging: paging})
			c := s.newRun()
			s.forEach(users(n), func(ctx context.Context, a access.Actor) error { return s.grant(ctx, c, a) })
			tftest.Equal(t, "the grants", len(s.Grants(s.bundle)), n)
			if t.Log(n, "grants take", s.Count(""), "requests"); s.Count("") > 3*n+150 {
				t.Fail()
			}
		}
	}
}
