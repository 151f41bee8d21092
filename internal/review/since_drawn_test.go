package review_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/review"
)

var drawnUsers, drawnGroups = []string{"ana", "bo", "cy"}, []string{"team", "leads", "operators"}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func (s *site) changeAnything(r *rand.Rand) {
	user, group, bundle := pick(r, drawnUsers...), pick(r, drawnGroups...), pick(r, s.own, s.jobs)
	actor := pick(r, mock.User(user), mock.Group(group))
	rule := pick(r, toUser(user, "SELECT"), toGroup(group, "SELECT"), toGroup("public", "SELECT"))
	pick(r,
		func() { s.AddUser(user, group) },
		func() { s.AddUser(user, group, pick(r, drawnGroups...)+"s") },
		func() { s.DeleteUser(user) },
		func() { s.AddGroups(group); s.DeleteGroup(group) },
		func() { s.SetGrant(bundle, actor, pick(r, nil, view, secrets)) },
		func() { s.EditBundle(bundle, func(b *mock.Bundle) { b.Owner = actor }) },
		func() { pick(r, s.AddMember, s.RemoveMember)("sales", actor) },
		func() { pick(r, s.GrantCatalog, s.RevokeCatalog)("hr", "sales") },
		func() { s.SetRoles(actor, pick(r, nil, []mock.Role{mock.IAMManager})...) },
		func() { s.EditPolicy(1, func(p *mock.Policy) { p.Allow = []mock.PolicyItem{rule} }) },
		func() { s.EditPolicy(1, func(p *mock.Policy) { p.Deny = pick(r, nil, []mock.PolicyItem{rule}) }) },
		func() { s.EditPolicy(2, func(p *mock.Policy) { p.Enabled = !p.Enabled }) },
	)()
}

func (s *site) readEverything() effective.Snapshot {
	client := s.client()
	defer client.Close()
	inst, err := inventory.Read(s.t.Context(), client,
		inventory.Request{Members: true, Catalogs: true, Bundles: true, Grants: true, DataPolicies: true, People: true, AdminRoles: true})
	tftest.Equal(s.t, "the error", err, nil)
	tftest.Equal(s.t, "the error", inst.ReadGroups(s.t.Context(), client, s.Groups()), nil)
	return effective.Snapshot{Installation: inst, At: time.Now()}
}

// TestASavedReviewLosesNothing requires the same changes as from two whole inventories, whatever happens in between.
func TestASavedReviewLosesNothing(t *testing.T) {
	s, random := newRichSite(t, mock.Options{}), rand.New(rand.NewPCG(1, 2)) //nolint:gosec // The same cases on every run.
	effects := func(changes effective.Changes, user string) (all []string) {
		for c := range changes.All() {
			if user == "" || c.User == user {
				all = append(all, fmt.Sprintln(c.User, c.Certain, c.Direction, c.What, c.On))
			}
		}
		return slices.Sorted(slices.Values(all))
	}
	found := 0
	for round := range 20 {
		user := pick(random, s.Users()...)
		before, whole, ofUser := s.readEverything(), s.saved(review.Options{}), s.saved(review.Options{User: user})
		for range 4 {
			s.changeAnything(random)
		}
		want := effective.Diff(before, s.readEverything())
		tftest.Equal(t, fmt.Sprint("the changes of round ", round), effects(s.review(review.Options{Since: whole}).Changes, ""), effects(want, ""))
		tftest.Equal(t, fmt.Sprint(user, "'s in round ", round), effects(s.review(review.Options{Since: ofUser, User: user}).Changes, ""), effects(want, user))
		found += len(effects(want, ""))
	}
	tftest.Equal(t, "whether the rounds change enough", found > 50, true)
}
