package plancheck_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/plancheck"
)

// block is an object of some type, from which the changes of a test are made.
type block struct {
	of *kind.Type
	plancheck.Object
}

var (
	ana, bo, onCall = access.NewActor(access.User, "ana"), access.NewActor(access.User, "bo"), access.NewActor(access.Group, "On Call")
	view, run       = access.Permissions{"SPARK_JOB": {"VIEW"}}, access.Permissions{"SPARK_JOB": {"RUN"}}

	sales = block{kind.Domain, plancheck.Object{
		ID: "sales", Key: "sales", Owner: bo, Provides: []plancheck.Parent{plancheck.Domain.Named("sales"), plancheck.Bundle.Named("own")},
	}}
	group = block{kind.Group, plancheck.Object{ID: "On Call", Key: "On Call", Provides: []plancheck.Parent{plancheck.Group.Named("On Call")}}}

	groupMember = block{kind.GroupMember, plancheck.Object{
		ID: "On Call/ana", Key: "On Call/ana", Parent: plancheck.Group.Named("On Call"), Actors: map[access.Actor]path.Path{ana: {}, onCall: {}},
	}}
)

func member(a access.Actor) block {
	id := kind.DomainMember.ActorID("sales", a)
	return block{kind.DomainMember, plancheck.Object{ID: id, Key: id, Parent: plancheck.Domain.Named("sales"), Actors: map[access.Actor]path.Path{a: {}}}}
}

func bundle(id string) block {
	return block{kind.Bundle, plancheck.Object{
		ID: id, Key: "sales/jobs", Parent: plancheck.Domain.Named("sales"), Provides: []plancheck.Parent{plancheck.Bundle.Named(id)},
	}}
}

func grant(bundleID string, a access.Actor, p access.Permissions) block {
	id := kind.BundlePermission.ActorID(bundleID, a)
	return block{kind.BundlePermission, plancheck.Object{
		ID: id, Key: id, Parent: plancheck.Bundle.Named(bundleID), Grants: access.Grants{a: p}, Actors: map[access.Actor]path.Path{a: {}},
	}}
}

func bundlePolicy(bundleID string, grants access.Grants) block {
	return block{kind.BundlePolicy, plancheck.Object{ID: bundleID, Key: bundleID, Parent: plancheck.Bundle.Named(bundleID), Grants: grants, Exclusive: true}}
}

func dataPolicy(id, name string) block {
	return block{kind.DataAccessPolicy, plancheck.Object{ID: id, Key: "name:" + name}}
}

func (b block) updatedTo(after block) plancheck.Change {
	value := tftypes.NewValue(tftypes.String, fmt.Sprint(after.Object))
	return plancheck.Change{Type: b.of, Before: &b.Object, After: &after.Object, Planned: value, Settled: true, Domain: "sales"}
}

func (b block) renamedTo(name string) plancheck.Change {
	c := b.updatedTo(dataPolicy(b.ID, name))
	c.OnlyRenamed = true
	return c
}

func (b block) kept() plancheck.Change {
	c := b.updatedTo(b)
	c.Unchanged = true
	return c
}

func (b block) created() plancheck.Change {
	return plancheck.Change{Type: b.of, After: &b.Object, Settled: true}
}

func (b block) destroyed() plancheck.Change { return plancheck.Change{Type: b.of, Before: &b.Object} }

func replacing(c plancheck.Change) plancheck.Change {
	c.Replacement = true
	return c
}

func forced(c plancheck.Change) plancheck.Change {
	c.Replacement, c.Forced = true, true
	return c
}

func unsettled(c plancheck.Change) plancheck.Change {
	c.Settled = false
	return c
}

type changes = []plancheck.Change

// outcome plans the changes in order, and words the worst of their conflicts.
func outcome(refreshed []block, all changes) (worst string) {
	index := plancheck.NewIndex()
	for _, b := range refreshed {
		index.NoteExisting(b.of, b.Object)
	}
	for _, change := range all {
		for _, c := range index.Add(change) {
			switch summary := string(failure.KindOf(c.Err)); {
			case c.Warning:
				worst = "warning: " + summary
			case c.Bundle != "":
				worst = "unless " + c.UnlessOwner.ID + " is the owner: " + summary
			default:
				return summary
			}
		}
	}
	return worst
}

func TestTwoBlocksInBothOrders(t *testing.T) {
	const (
		fine     = ""
		kept     = string(failure.DestroysKept)
		created  = string(failure.DestroysCreated)
		passesOn = string(failure.NamePassesOn)
		undo     = string(failure.UndoEachOther)
		lapse    = "warning: " + string(failure.WillLapse)
		named    = "warning: " + string(failure.GroupStillNamed)
	)
	a, b, newA := dataPolicy("1", "a"), dataPolicy("2", "b"), dataPolicy("", "a")
	anaViews, listsAna := grant("b1", ana, view), bundlePolicy("b1", access.Grants{ana: view})
	for name, c := range map[string]struct {
		refreshed []block
		earlier   changes // planned before both, as what they refer to is
		one, two  changes
		want      string
	}{
		"unrelated objects":             {one: changes{member(ana).destroyed()}, two: changes{member(bo).created()}, want: fine},
		"one id in two types":           {one: changes{bundle("b1").kept()}, two: changes{listsAna.destroyed()}, want: fine},
		"objects that are not known":    {one: changes{grant("", ana, view).destroyed()}, two: changes{grant("", ana, view).created()}, want: fine},
		"a renamed block":               {one: changes{member(ana).destroyed()}, two: changes{member(ana).created()}, want: created},
		"a renamed data policy's block": {refreshed: []block{a}, one: changes{a.destroyed()}, two: changes{newA.created()}, want: created},
		"a count list that grows":       {one: changes{replacing(member(ana).destroyed())}, two: changes{member(ana).created()}, want: lapse},
		"a count list that shrinks":     {one: changes{member(ana).destroyed()}, two: changes{replacing(member(ana).created())}, want: lapse},

		"destroyed and kept": {one: changes{member(ana).destroyed()}, two: changes{member(ana).kept()}, want: kept},
		"destroyed twice":    {one: changes{member(ana).destroyed()}, two: changes{member(ana).destroyed()}, want: fine},
		"a second bundle policy": {
			one: changes{bundlePolicy("own", access.Grants{}).kept()}, two: changes{bundlePolicy("own", access.Grants{ana: view}).created()}, want: string(failure.Duplicate),
		},
		"a bundle policy that -replace changes": {
			one: changes{bundlePolicy("own", access.Grants{}).kept()}, two: changes{forced(bundlePolicy("own", access.Grants{ana: view}).created())}, want: fine,
		},
		"kept twice alike":              {one: changes{a.kept()}, two: changes{a.kept()}, want: fine},
		"kept twice and renamed once":   {one: changes{a.kept()}, two: changes{a.renamedTo("z")}, want: string(failure.Duplicate)},
		"two bundles of one name":       {one: changes{bundle("b1").kept()}, two: changes{bundle("b2").kept()}, want: fine},
		"one of those two is destroyed": {one: changes{bundle("b1").destroyed()}, two: changes{bundle("b2").kept()}, want: fine},

		"a name moves with its rules":       {one: changes{a.updatedTo(dataPolicy("1", "b"))}, two: changes{b.updatedTo(dataPolicy("2", "c"))}, want: passesOn},
		"from a policy that is destroyed":   {one: changes{a.updatedTo(dataPolicy("1", "b"))}, two: changes{b.destroyed()}, want: passesOn},
		"to a policy that is created":       {refreshed: []block{a}, one: changes{a.updatedTo(dataPolicy("1", "z"))}, two: changes{newA.created()}, want: passesOn},
		"a mere rename frees a name":        {refreshed: []block{a}, one: changes{a.renamedTo("z")}, two: changes{newA.created()}, want: fine},
		"a mere rename takes a freed name":  {one: changes{a.renamedTo("b")}, two: changes{b.destroyed()}, want: fine},
		"two mere renames swap their names": {one: changes{a.renamedTo("b")}, two: changes{b.renamedTo("a")}, want: passesOn},
		"a new policy of a kept name":       {refreshed: []block{a}, one: changes{a.kept()}, two: changes{newA.created()}, want: string(failure.Exists)},

		"-replace alone":                   {one: changes{a.kept(), forced(newA.created())}, two: changes{b.kept()}, want: fine},
		"-replace of what another keeps":   {one: changes{a.kept(), forced(newA.created())}, two: changes{a.kept()}, want: kept},
		"-replace of a group with members": {one: changes{group.kept(), forced(group.created())}, two: changes{groupMember.kept()}, want: kept},
		"a tainted group and member":       {refreshed: []block{group}, earlier: changes{group.created()}, one: changes{groupMember.created()}, want: fine},

		"a domain and its member":          {one: changes{sales.destroyed()}, two: changes{member(ana).kept()}, want: kept},
		"a domain and a grant in a bundle": {one: changes{sales.destroyed()}, two: changes{anaViews.kept()}, want: kept},
		"a bundle and a new grant":         {one: changes{bundle("b1").destroyed()}, two: changes{anaViews.created()}, want: kept},
		"a domain with its member":         {one: changes{sales.destroyed()}, two: changes{member(ana).destroyed()}, want: fine},

		"a group that a grant names":    {one: changes{group.destroyed()}, two: changes{grant("b1", onCall, view).kept()}, want: named},
		"a group that a new block has":  {one: changes{group.destroyed()}, two: changes{member(onCall).created()}, want: named},
		"a group that goes with it":     {one: changes{group.destroyed()}, two: changes{member(onCall).destroyed()}, want: fine},
		"a group that is created again": {earlier: changes{replacing(group.created())}, one: changes{group.destroyed()}, two: changes{member(onCall).kept()}, want: lapse},

		"a grant goes and a policy stays":      {one: changes{anaViews.destroyed()}, two: changes{listsAna.kept()}, want: kept},
		"a policy goes and a grant stays":      {one: changes{listsAna.destroyed()}, two: changes{anaViews.kept()}, want: kept},
		"a grant becomes a policy":             {one: changes{anaViews.destroyed()}, two: changes{listsAna.created()}, want: created},
		"a policy becomes a grant":             {one: changes{listsAna.destroyed()}, two: changes{anaViews.created()}, want: created},
		"a policy goes that lists another":     {one: changes{listsAna.destroyed()}, two: changes{grant("b1", bo, view).created()}, want: fine},
		"a policy whose entries are not known": {one: changes{anaViews.destroyed()}, two: changes{unsettled(listsAna.updatedTo(bundlePolicy("b1", access.Grants{})))}, want: kept},
		"a policy and a grant that agree":      {one: changes{listsAna.kept()}, two: changes{anaViews.kept()}, want: fine},
		"a policy and a grant that differ":     {one: changes{listsAna.kept()}, two: changes{grant("b1", ana, run).created()}, want: undo},
		"a grant that a policy does not list":  {one: changes{listsAna.kept()}, two: changes{grant("b1", bo, view).created()}, want: "unless bo is the owner: " + undo},
		"the planned owner's grant":            {earlier: changes{sales.kept()}, one: changes{bundlePolicy("own", access.Grants{}).kept()}, two: changes{grant("own", bo, view).created()}, want: fine},
		"another's grant beside that owner":    {earlier: changes{sales.kept()}, one: changes{bundlePolicy("own", access.Grants{}).kept()}, two: changes{grant("own", ana, view).created()}, want: undo},
	} {
		t.Run(name, func(t *testing.T) {
			for i, order := range []changes{slices.Concat(c.earlier, c.one, c.two), slices.Concat(c.earlier, c.two, c.one)} {
				if got := outcome(c.refreshed, order); got != c.want {
					t.Errorf("order %d: got %q, want %q", i, got, c.want)
				}
			}
		})
	}
}

func TestOnlyANewBlockTakesOverFromAReplacement(t *testing.T) {
	index := plancheck.NewIndex()
	for _, c := range (changes{replacing(member(ana).destroyed()), member(ana).created(), member(bo).destroyed(), replacing(member(bo).created())}) {
		index.Add(c)
	}
	want := []plancheck.HandOver{{Type: kind.DomainMember.Name, Key: "sales/USER/ana", ID: "sales/USER/ana"}}
	if got := index.HandOvers(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
