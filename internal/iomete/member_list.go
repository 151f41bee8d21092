package iomete

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// memberships maps each member to what names its membership in a removal. That is never empty.
type memberships map[access.Actor]string

// memberList is the members of one domain or group. Adding or removing one
// costs a few requests, however many others there are.
type memberList struct {
	client *Client
	state  *memberState
	name   string // for messages: the domain "sales"
	// additionsKeep is set once an addition to a list of this kind was seen to keep the other members.
	additionsKeep *atomic.Bool

	// list reads all members. NotFound means that the domain or group is confirmed gone.
	list func(ctx context.Context) (memberships, error)
	// scan is list as cheap as it can be had (see rest.Scan), of at most so many pages.
	scan func(ctx context.Context, maxPages int) (memberships, error)
	// search asks about one actor. Where it is not conclusive, the whole list is read.
	search func(ctx context.Context, a access.Actor) (searchResult, error)

	addition func(a access.Actor) rest.Request
	removal  func(a access.Actor, membership string) rest.Request
}

type searchResult struct {
	membership string // empty if the actor was not found
	conclusive bool   // every match was seen
}

// memberState is what a run remembers of one list of members. The zero value is ready.
type memberState struct {
	listing cachedRead[memberships]
	known   knownKeys[access.Actor]
	leaving knownKeys[access.Actor] // whom this run removes, so that nobody takes them for displaced
	// trial makes additions take turns until one has shown that it keeps the others.
	trial sync.Mutex
}

func (l memberList) all(ctx context.Context, fresh freshness) (memberships, error) {
	return l.state.listing.read(ctx, fresh, func() (memberships, error) { return l.list(ctx) })
}

func (l memberList) scanMembers(ctx context.Context, maxPages int) (members []access.Actor, err error) {
	err = l.state.listing.withoutWrites(ctx, func() error {
		all, err := l.scan(ctx, maxPages)
		members = access.Actors(all)
		return err
	})
	return members, err
}

// contains reports whether an actor is a member. One listing serves all who ask, and whoever it lacks is searched for.
func (l memberList) contains(ctx context.Context, a access.Actor) (bool, error) {
	load := func() (memberships, error) { return l.list(ctx) }
	all, isNew, err := l.state.listing.readNoting(ctx, load)
	if err != nil || isNew || all[a] != "" {
		return all[a] != "", err
	}
	if found, err := l.search(ctx, a); err != nil || found.conclusive {
		return found.membership != "", err
	}
	all, err = l.state.listing.readFor(ctx, func(all memberships) bool { return all[a] != "" }, load)
	return all[a] != "", err
}

// membership returns an actor's membership right now, or "". That a search
// finds nothing counts only if trustSearch is set: it has found this actor before.
func (l memberList) membership(ctx context.Context, a access.Actor, trustSearch bool) (string, error) {
	found, err := l.search(ctx, a)
	if err != nil || found.membership != "" || found.conclusive && trustSearch {
		return found.membership, err
	}
	all, err := l.all(ctx, rightNow)
	return all[a], err
}

// add makes an actor a member. With the errors Unconfirmed and MembersLost, the actor is or may be one.
func (l memberList) add(ctx context.Context, a access.Actor) error {
	if err := l.state.known.load(func() ([]access.Actor, error) { return l.scanMembers(ctx, rest.AllPages) }); err != nil {
		return err
	}
	if l.state.known.has(a) {
		if membership, err := l.membership(ctx, a, false); err != nil {
			return err
		} else if membership != "" {
			return failure.Errorf(failure.Exists, "%s is a member of %s", a, l.name)
		}
	}
	if !l.additionsKeep.Load() {
		l.state.trial.Lock()
		if !l.additionsKeep.Load() {
			defer l.state.trial.Unlock()
			return l.addAndCheckOthers(ctx, a)
		}
		l.state.trial.Unlock()
	}
	return l.commitAddition(ctx, a)
}

func (l memberList) commitAddition(ctx context.Context, a access.Actor) error {
	return l.client.commit(ctx, write{
		what: fmt.Sprintf("the addition of %s to %s", a, l.name), creates: true,
		send: l.state.listing.sender(l.client, l.addition(a)),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			membership, err := l.membership(ctx, a, false)
			if membership != "" {
				l.state.known.add(a)
			}
			return storedIf(membership != ""), err
		},
	})
}

// addAndCheckOthers adds a member on a server that may take an addition for the whole new list.
func (l memberList) addAndCheckOthers(ctx context.Context, a access.Actor) error {
	others := slices.DeleteFunc(l.state.known.all(), func(other access.Actor) bool { return other == a })
	if err := l.commitAddition(ctx, a); err != nil || len(others) == 0 {
		return err
	}
	after, err := l.scanMembers(ctx, rest.AllPages)
	if err != nil {
		return failure.Errorf(failure.Unconfirmed, "%s was added to %s, but whether the other members stayed could not be read: %v", a, l.name, err)
	}
	var lost []access.Actor
	for _, other := range others {
		_, stayed := slices.BinarySearchFunc(after, other, access.Actor.Compare)
		if !stayed && !l.state.leaving.has(other) {
			lost = append(lost, other)
			l.state.known.remove(other)
		}
	}
	if len(lost) > 0 {
		slices.SortFunc(lost, access.Actor.Compare)
		// All of them, because this message is the only record of who was there.
		return failure.Errorf(failure.MembersLost, "when %s was added to %s, these stopped being members: %s", a, l.name, lost)
	}
	if len(after) > 1 {
		l.additionsKeep.Store(true)
	}
	return nil
}

// remove ends an actor's membership, and confirms it. That there is none, or no such list, is no error.
func (l memberList) remove(ctx context.Context, a access.Actor) error {
	membership, bySearch, err := l.membershipToEnd(ctx, a)
	if failure.Is(err, failure.NotFound) {
		return nil
	} else if err != nil || membership == "" {
		return err
	}
	l.state.leaving.add(a)
	return l.client.commit(ctx, write{
		what: fmt.Sprintf("the removal of %s from %s", a, l.name),
		send: l.state.listing.sender(l.client, l.removal(a, membership)),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			now, err := l.membership(ctx, a, bySearch)
			if err != nil {
				return storedIfGone(err)
			} else if now == "" {
				l.state.known.remove(a)
			}
			return storedIf(now == ""), nil
		},
	})
}

// membershipToEnd is membership, but spares many who are gone already a listing each: one will do, if the search agrees with it.
func (l memberList) membershipToEnd(ctx context.Context, a access.Actor) (membership string, bySearch bool, err error) {
	found, err := l.search(ctx, a)
	if err != nil || found.membership != "" {
		return found.membership, true, err
	}
	fresh := rightNow
	if found.conclusive {
		fresh = thisRun
	}
	all, err := l.all(ctx, fresh)
	return all[a], false, err
}
