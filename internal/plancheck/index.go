package plancheck

import (
	"slices"
	"sync"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/kind"
)

// Conflict is what goes wrong if two changes are applied together.
type Conflict struct {
	Err error
	// Warning says that the plan may go ahead.
	Warning bool
	// About is set if every such conflict must be shown, and not only the first. It names the object concerned.
	About string
	// UnlessOwner is set if all is well should this actor own the Bundle, which only the server can tell.
	UnlessOwner access.Actor
	Bundle      string
}

// Index holds the changes that have been planned so far, so that a new one meets only those that concern it.
type Index struct {
	mu        sync.Mutex
	changes   map[role][]*Change
	providers map[Parent][]*Change // of the parents that stay or are created
	existing  map[subject]Object   // by Key; only those that provide a parent, or whose id the server issues
	handOvers []HandOver
}

// role is one part that changes play towards one subject, under one rule.
type role struct {
	rule    int
	first   bool
	subject subject
}

// HandOver is an object that a replacement destroys, and that a new block creates again. It comes from shifted count indexes.
type HandOver struct {
	Type string `json:"type"`
	Key  string `json:"key"`
	ID   string `json:"id"`
}

// NewIndex returns an index for one plan.
func NewIndex() *Index {
	return &Index{changes: map[role][]*Change{}, providers: map[Parent][]*Change{}, existing: map[subject]Object{}}
}

// Add files a change, and returns its conflicts with those before it.
func (x *Index) Add(c Change) []Conflict {
	x.mu.Lock()
	defer x.mu.Unlock()
	if !c.destroys() {
		for _, p := range c.After.Provides {
			x.providers[p] = append(x.providers[p], &c)
		}
	}
	if c.keeps() {
		x.noteExisting(c.Type, *c.Before)
	}
	conflicts := x.file(&c)
	if old, recreates := x.recreated(c); recreates {
		conflicts = append(conflicts, x.file(&Change{Type: c.Type, Before: &old, Forced: c.Forced, implied: true})...)
	}
	return conflicts
}

func (x *Index) file(c *Change) (conflicts []Conflict) {
	var roles []role
	for n, r := range rules {
		for _, s := range r.first(c) {
			roles = append(roles, role{rule: n, first: true, subject: s})
		}
		for _, s := range r.second(c) {
			roles = append(roles, role{rule: n, subject: s})
		}
	}
	roles = slices.DeleteFunc(roles, func(r role) bool { return r.subject.id == "" })
	for _, mine := range roles {
		for _, other := range x.changes[role{rule: mine.rule, first: !mine.first, subject: mine.subject}] {
			first, second := other, c
			if mine.first {
				first, second = c, other
			}
			if conflict := rules[mine.rule].check(x, first, second, mine.subject); conflict != nil {
				conflicts = append(conflicts, *conflict)
			}
		}
	}
	for _, mine := range roles {
		x.changes[mine] = append(x.changes[mine], c)
	}
	return conflicts
}

// NoteExisting records an object that is in the state and on the server, if creating it again would matter to other blocks.
func (x *Index) NoteExisting(of *kind.Type, object Object) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.noteExisting(of, object)
}

func (x *Index) noteExisting(of *kind.Type, object Object) {
	if len(object.Provides) > 0 || object.hasIssuedID() {
		x.existing[subject{kind: of.Name, id: object.Key}] = object
	}
}

// Exists reports whether NoteExisting has recorded an object of that Key.
func (x *Index) Exists(of *kind.Type, key string) bool {
	x.mu.Lock()
	defer x.mu.Unlock()
	_, exists := x.existing[subject{kind: of.Name, id: key}]
	return exists
}

// recreated returns the object that Terraform may destroy, unannounced, before a creation.
// To create what is in the state and on the server means that it is tainted, or that -replace names it.
func (x *Index) recreated(c Change) (Object, bool) {
	if !c.creates() || c.Replacement && !c.Forced {
		return Object{}, false
	}
	old, exists := x.existing[subject{kind: c.Type.Name, id: c.After.Key}]
	return old, exists
}

// Creates reports whether a block that has been planned so far creates the parent.
func (x *Index) Creates(p Parent) bool {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.creates(p)
}

func (x *Index) creates(p Parent) bool { return slices.ContainsFunc(x.providers[p], (*Change).creates) }

// Destroys reports whether a block that has been planned so far destroys the object.
func (x *Index) Destroys(of *kind.Type, id string) bool {
	return x.announces(role{rule: destroyedAndKept, first: true, subject: subject{kind: of.Name, id: id}})
}

// Keeps reports whether a block that has been planned so far keeps the object.
func (x *Index) Keeps(of *kind.Type, id string) bool {
	return x.announces(role{rule: destroyedAndKept, subject: subject{kind: of.Name, id: id}})
}

// DestroysParent reports whether a block that has been planned so far destroys the parent.
func (x *Index) DestroysParent(p Parent) bool {
	return x.announces(role{rule: parentDestroyed, first: true, subject: p.subject()})
}

func (x *Index) announces(r role) bool {
	x.mu.Lock()
	defer x.mu.Unlock()
	return slices.ContainsFunc(x.changes[r], func(c *Change) bool { return !c.implied })
}

// HandOvers returns those that have been planned so far.
func (x *Index) HandOvers() []HandOver {
	x.mu.Lock()
	defer x.mu.Unlock()
	return slices.Clone(x.handOvers)
}
