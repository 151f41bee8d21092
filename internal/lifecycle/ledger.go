package lifecycle

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/access"
)

// intent is what one block means to do with one object. A replacement is two intents.
type intent struct {
	key    objectKey
	object Object // as planned, or as in the state if it is destroyed
	action Action // never Replace
	// recreated marks a destruction after which the same block creates the same object again.
	recreated bool
	// forced says that -replace asks for that. The block has then been planned as kept before.
	forced bool

	planned tftypes.Value
	settled bool          // no argument is unknown
	held    access.Grants // what the state says of the grants
	domain  string        // that it belongs to, even by way of its bundle
}

func (i *intent) destroys() bool { return i.action == Destroy }
func (i *intent) creates() bool  { return i.action == Create }
func (i *intent) keeps() bool    { return i.action == Keep || i.action == Update }

// containers returns the places whose destruction would take the object with it.
func (i *intent) containers() []Place {
	all := []Place{i.object.In}
	if i.object.In.Kind == Bundle {
		all = append(all, Place{Kind: Domain, ID: i.domain})
	}
	return slices.DeleteFunc(all, Place.unknown)
}

// places returns those that come and go with the object.
func (i *intent) places() []Place {
	return slices.DeleteFunc(slices.Clone(i.object.Places), Place.unknown)
}

// ledger is the view of the whole plan. One process plans every block, in no fixed order, so each
// block is compared with those before it, and the later of two reports their conflict. The zero value is ready.
type ledger struct {
	mu      sync.Mutex
	shelves map[shelf][]*intent
	inState map[objectKey]Object // only those that are places, or whose id the server issues
}

// shelf groups the intents that play one role towards one thing, so that a block meets only those that concern it.
type shelf struct {
	role        role
	kind, which string
}

type role int

const (
	managesObject role = iota
	staysInPlace
	providesPlace
	destroysPlace
	grantsOnBundle
	governsBundle
)

func (r role) towards(p Place) shelf { return shelf{role: r, kind: string(p.Kind), which: p.ID} }

func (k objectKey) shelf() shelf { return shelf{role: managesObject, kind: k.typeName, which: k.key} }

// shelves returns where an intent is filed, and where those are that it may conflict with.
func (i *intent) shelves() (own, others []shelf) {
	if i.key.key != "" {
		own, others = append(own, i.key.shelf()), append(others, i.key.shelf())
	}
	for _, p := range i.places() {
		if i.destroys() {
			own, others = append(own, destroysPlace.towards(p)), append(others, staysInPlace.towards(p))
		} else {
			own = append(own, providesPlace.towards(p))
		}
	}
	if !i.destroys() {
		for _, p := range i.containers() {
			own, others = append(own, staysInPlace.towards(p)), append(others, destroysPlace.towards(p))
		}
	}
	if bundle := i.object.In; i.object.Grants != nil && !bundle.unknown() {
		mine, theirs := grantsOnBundle, governsBundle
		if i.object.Exclusive {
			mine, theirs = theirs, mine
		}
		own, others = append(own, mine.towards(bundle)), append(others, theirs.towards(bundle))
	}
	return own, others
}

// add files an intent, and returns the earlier ones that it may conflict with.
func (l *ledger) add(i *intent) []*intent {
	own, others := i.shelves()
	l.mu.Lock()
	defer l.mu.Unlock()
	related := l.collect(others)
	if l.shelves == nil {
		l.shelves = map[shelf][]*intent{}
	}
	for _, s := range own {
		l.shelves[s] = append(l.shelves[s], i)
	}
	return related
}

// on returns the intents on the shelves.
func (l *ledger) on(shelves ...shelf) []*intent {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.collect(shelves)
}

func (l *ledger) collect(shelves []shelf) (all []*intent) {
	for _, s := range shelves {
		all = append(all, l.shelves[s]...)
	}
	return all
}

func (l *ledger) creates(p Place) bool {
	return slices.ContainsFunc(l.on(providesPlace.towards(p)), (*intent).creates)
}

// plansBundleNamed reports whether a block has a resource bundle of this name.
func (l *ledger) plansBundleNamed(name string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	for s := range l.shelves {
		if _, bundleName, _ := strings.Cut(s.which, "/"); s.kind == bundleType && bundleName == name {
			return true
		}
	}
	return false
}

// keepers counts the blocks that have been planned to keep an object.
func (l *ledger) keepers(key objectKey) int {
	return len(slices.DeleteFunc(l.on(key.shelf()), func(i *intent) bool { return !i.keeps() }))
}

// noteExisting remembers an object in the state, under the key of a block that would create it again.
func (l *ledger) noteExisting(key objectKey, object Object) {
	key.key = cmp.Or(object.KeyIfNew, key.key)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.inState == nil {
		l.inState = map[objectKey]Object{}
	}
	if len(object.Places) > 0 || object.hasIssuedID() {
		l.inState[key] = object
	}
}

// existing returns the object of that key that this run has refreshed or planned to keep.
func (l *ledger) existing(key objectKey) (Object, bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	object, found := l.inState[key]
	return object, found
}

// Creates reports whether a block of this plan creates a domain or a group. It is sure to
// know only if the block that asks depends on that one, so it waits a moment before it says no.
func (r *Run) Creates(ctx context.Context, p Place) bool {
	return r.placesCreated.await(ctx, func() bool { return r.ledger.creates(p) })
}
