package iomete_test

import (
	"context"
	"fmt"
	"net/http"
	"testing"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
)

func TestMembersWhateverTheSearchDoes(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*http.Request){
		"ignores the filters": func(r *http.Request) { setQuery(r, "searchText", ""); setQuery(r, "type", "") },
		"finds nobody":        func(r *http.Request) { setQuery(r, "searchText", "no such name") },
		"is refused":          func(r *http.Request) { setQuery(r, "page", "no number") },
	} {
		t.Run(name, func(t *testing.T) {
			s := newSales(t, mock.Options{Paging: mock.PagedWithoutTotal})
			for i := range 45 {
				s.AddMember("sales", mock.User(fmt.Sprint("old", i)))
			}
			c := connect(t, serve(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if r.URL.Query().Has("searchText") {
					change(r)
				}
				s.ServeHTTP(w, r)
			})))
			s.forEach(users(12), func(ctx context.Context, a access.Actor) error { return c.AddMember(ctx, "sales", a) })
			tftest.Equal(t, "the members", len(s.Members("sales")), 57)
			requireKind(t, c.AddMember(t.Context(), "sales", user("old9")), failure.Exists)

			s.Inject(mock.Fault{Match: "^DELETE", Times: 1, Status: 204})
			requireKind(t, c.RemoveMember(t.Context(), "sales", user("u0")), failure.NotStored)
			s.forEach(users(12), func(ctx context.Context, a access.Actor) error { return c.RemoveMember(ctx, "sales", a) })
			tftest.Equal(t, "the members", len(s.Members("sales")), 45)
		})
	}
}

func setQuery(r *http.Request, name, value string) {
	query := r.URL.Query()
	query.Set(name, value)
	r.URL.RawQuery = query.Encode()
}

func TestAdditionToAnEmptyListProvesNothing(t *testing.T) {
	t.Parallel()
	s := newSales(t, mock.Options{MemberPostReplaces: true})
	c := s.newRun()
	requireKind(t, c.AddMember(t.Context(), "sales", user("ana")), "")
	requireKind(t, c.AddMember(t.Context(), "sales", user("bo")), failure.MembersLost, `members: user "ana"`)
	requireKind(t, c.AddMember(t.Context(), "sales", user("cy")), failure.MembersLost, `members: user "bo"`)
}

func TestMissInARememberedListIsNotFinal(t *testing.T) {
	t.Parallel()
	holdsAGrant := func(s sales, c *iomete.Client, name string) (bool, error) {
		held, err := c.ReadGrant(s.t.Context(), s.bundle, user(name))
		return held.Holds(), err
	}
	for name, c := range map[string]struct {
		opts  mock.Options
		kind  string
		finds func(s sales, c *iomete.Client, name string) (bool, error)
	}{
		"a grant, where the list carries permissions": {opts: mock.Options{ListsPermissions: true}, kind: "grants", finds: holdsAGrant},
		"a grant, with no route for one actor":        {opts: mock.Options{ActorRoute: mock.ActorRouteAbsent}, kind: "grants", finds: holdsAGrant},
		"a member": {kind: "members", finds: func(s sales, c *iomete.Client, name string) (bool, error) {
			return c.IsMember(s.t.Context(), "sales", user(name))
		}},
		"a bundle": {kind: "bundles", finds: func(s sales, c *iomete.Client, name string) (bool, error) {
			_, err := c.BundleNamed(s.t.Context(), "sales", name)
			return err == nil, err
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSales(t, c.opts)
			run := s.newRun()
			for i := range 8 {
				name := fmt.Sprint("new", i)
				objectKinds[c.kind].addByHand(s, name)
				found, err := c.finds(s, run, name)
				requireKind(t, err, "")
				tftest.Equal(t, "whether it is found", found, true)
			}
			if c.kind == "bundles" { // a miss is an error there, which ends the run
				return
			}
			for i := range 400 {
				objectKinds[c.kind].addByHand(s, fmt.Sprint("old", i))
			}
			run = s.newRun()
			s.ForgetRequests()
			for _, a := range users(200) {
				found, err := c.finds(s, run, a.ID)
				requireKind(t, err, "")
				tftest.Equal(t, "whether it is found", found, false)
			}
			if got := s.Count(""); got > 200+12*21 { // one each, and the list of 21 pages a dozen times
				t.Errorf("200 misses take %d requests", got)
			}
		})
	}
}

func TestMissingActorIsAskedForAgainOnceTheRunWrites(t *testing.T) {
	t.Parallel()
	s := newSales(t, mock.Options{})
	c, newcomers := s.newRun(), []access.Actor{user("ana"), access.NewActor(access.Group, "Data Team")}
	tftest.Equal(t, "the missing", c.MissingActorsIfCheap(t.Context(), newcomers), newcomers)
	requireKind(t, c.AddMember(t.Context(), "sales", user("lead")), "")
	s.AddUser("ana", "Data Team")
	tftest.Equal(t, "the missing", c.MissingActorsIfCheap(t.Context(), newcomers), nil)
}

func TestApplyStopsLookingUpNamesOnlyInALongDirectory(t *testing.T) {
	t.Parallel()
	ghost := []access.Actor{user("ghost")}
	for length, want := range map[int][]access.Actor{100: ghost, 3000: nil} {
		s := newSales(t, mock.Options{})
		for i := range length {
			s.AddUser(fmt.Sprint("u", i))
		}
		c := s.newRun()
		requireKind(t, c.AddMember(t.Context(), "sales", user("u0")), "")
		for i := range 100 {
			c.MissingActorsIfCheap(t.Context(), []access.Actor{user(fmt.Sprint("u", i*997%length))})
		}
		tftest.Equal(t, "the missing, if that is cheap", c.MissingActorsIfCheap(t.Context(), ghost), want)
		missing, err := c.MissingActors(t.Context(), ghost)
		requireKind(t, err, "")
		tftest.Equal(t, "the missing", missing, ghost)
	}
}
