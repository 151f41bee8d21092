package iomete

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// memberships maps each member to what names its membership in a removal. That is never empty.
type memberships[M member] map[M]string

// member is a user or a group, or a domain among those that have a catalog.
type member interface {
	comparable
	fmt.Stringer
}

// memberList is the members of one domain, group or catalog. Adding or removing one
// costs a few requests, however many others there are.
type memberList[M member] struct {
	client *Client
	state  *memberState[M]
	name   string // for messages: the domain "sales"
	// keepsMembers is set once an addition to a list of this kind was seen to keep the other members.
	keepsMembers *atomic.Bool

	// list reads all members, perhaps in one pass (see rest.Request.OnePass). NotFound means that what has the list is confirmed gone.
	list func(ctx context.Context, onePass bool) (memberships[M], error)
	// search asks about one member. Where it is not conclusive, the whole list is read.
	search func(ctx context.Context, a M) (searchResult, error)

	addition func(a M) rest.Request
	removal  func(a M, membership string) rest.Request
}

type searchResult struct {
	membership string // empty if the actor was not found
	conclusive bool   // every match was seen
}

// memberState is what a run remembers of one list of members. The zero value is ready.
type memberState[M member] struct {
	listing cachedRead[memberships[M]]
	index   index[M]
	// checking is held while one addition checks that the others stayed, which may spare the next that check.
	checking sync.Mutex

	leaving           perKey[M, atomic.Bool] // whom this run removes, so that nobody takes them for displaced
	grantedAsOutsider perKey[M, atomic.Bool] // who was no member when this run gave it a grant on the domain
}

func (l memberList[M]) all(ctx context.Context, fresh freshness) (memberships[M], error) {
	return l.state.listing.read(ctx, fresh, func() (memberships[M], error) { return l.list(ctx, false) })
}

func (l memberList[M]) scanWithoutWrites(ctx context.Context) (memberships[M], error) {
	return withoutWrites(ctx, &l.state.listing, func() (memberships[M], error) { return l.list(ctx, true) })
}

// known returns the members as far as this run knows them.
func (l memberList[M]) known(ctx context.Context) (map[M]bool, error) {
	return l.state.index.read(ctx, thisRun, func() (map[M]bool, error) {
		all, err := l.scanWithoutWrites(ctx)
		return namesIn(slices.Collect(maps.Keys(all)), func(a M) M { return a }), err
	})
}

// contains reports whether an actor is a member. One listing serves all who are.
func (l memberList[M]) contains(ctx context.Context, a M) (bool, error) {
	all, err := l.state.listing.find(ctx, func(all memberships[M]) bool { return all[a] != "" }, func() (memberships[M], error) { return l.list(ctx, false) })
	return all[a] != "", err
}

// membership returns an actor's membership right now, or "". That a search
// finds nothing counts only if trustSearch is set: it has found this actor before.
func (l memberList[M]) membership(ctx context.Context, a M, trustSearch bool) (string, error) {
	found, err := l.search(ctx, a)
	if err != nil || found.membership != "" || found.conclusive && trustSearch {
		return found.membership, err
	}
	all, err := l.all(ctx, rightNow)
	return all[a], err
}

// add makes an actor a member. With the errors Unconfirmed and MembersLost, the actor is or may be one.
func (l memberList[M]) add(ctx context.Context, a M) error {
	known, err := l.known(ctx)
	if err != nil {
		return err
	}
	if known[a] {
		if membership, err := l.membership(ctx, a, false); err != nil {
			return err
		} else if membership != "" {
			return failure.Errorf(failure.Exists, "%s is a member of %s", a, l.name)
		}
	}
	defer l.client.myDomains.forget()
	err = l.client.commit(ctx, write{
		what: fmt.Sprintf("the addition of %s to %s", a, l.name), creates: true,
		send: l.state.listing.sender(l.client, l.addition(a)),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			membership, err := l.membership(ctx, a, false)
			if membership != "" {
				l.state.index.note(true, a)
			}
			return storedIf(membership != ""), err
		},
	})
	if err != nil {
		return err
	}
	return l.checkOthersStayed(ctx, a)
}

// checkOthersStayed follows an addition on a server that may take it for the whole new list.
func (l memberList[M]) checkOthersStayed(ctx context.Context, added M) error {
	l.state.checking.Lock()
	defer l.state.checking.Unlock()
	known, _ := l.state.index.peek()
	if l.keepsMembers.Load() || len(known) == 1 && known[added] {
		return nil
	}
	after, err := l.scanWithoutWrites(ctx)
	if err != nil {
		return failure.Errorf(failure.Unconfirmed, "%s was added to %s, but whether the other members stayed could not be read: %v", added, l.name, err)
	}
	lost := slices.DeleteFunc(slices.Collect(maps.Keys(known)), func(a M) bool {
		return after[a] != "" || l.state.leaving.of(a).Load() || l.client.deleted.of(a).Load()
	})
	if len(lost) > 0 {
		l.state.index.note(false, lost...)
		var names []string
		for _, a := range lost {
			names = append(names, a.String())
		}
		slices.Sort(names)
		// All of them, because this message is the only record of who was there.
		return failure.Errorf(failure.MembersLost, "when %s was added to %s, these stopped being members: %s", added, l.name, strings.Join(names, ", ")).
			WithRemedy("Unless someone removed them on purpose, add them again in the console, and manage the members of " + l.name + " there.")
	}
	if len(after) > 1 {
		l.keepsMembers.Store(true)
	}
	return nil
}

// remove ends an actor's membership, and confirms it. That there is none, or no such list, is no error.
func (l memberList[M]) remove(ctx context.Context, a M) error {
	membership, bySearch, err := l.membershipToEnd(ctx, a)
	if failure.Is(err, failure.NotFound) {
		return nil
	} else if err != nil || membership == "" {
		return err
	}
	l.state.leaving.of(a).Store(true)
	defer l.client.myDomains.forget()
	return l.client.commit(ctx, write{
		what: fmt.Sprintf("the removal of %s from %s", a, l.name),
		send: l.state.listing.sender(l.client, l.removal(a, membership)),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			now, err := l.membership(ctx, a, bySearch)
			if err != nil {
				return storedIfGone(err)
			} else if now == "" {
				l.state.index.note(false, a)
			}
			return storedIf(now == ""), nil
		},
	})
}

// membershipToEnd is membership, but spares many who are gone already a listing each: one will do, if the search agrees with it.
func (l memberList[M]) membershipToEnd(ctx context.Context, a M) (membership string, bySearch bool, err error) {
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
