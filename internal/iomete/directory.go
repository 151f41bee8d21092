package iomete

import (
	"context"
	"slices"
	"sync"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/rest"
)

// directory is as much of the list of users, or of groups, as the run has read. It spares names
// their look-ups, and only ever shows that a name exists. After a few pages on trial, each look-up
// that it spares pays for one more page, so however long the list is, it never costs more than
// those few requests. The zero value is ready.
type directory struct {
	mu      sync.Mutex
	listed  map[access.Actor]bool
	asked   map[access.Actor]bool
	pages   int // read, or being read
	spared  int
	lookUps int
	ended   bool // there is no further page, or it cannot be read
	isWhole bool
}

const (
	// namesPerTrialPage is how many names must be asked about for each page on trial.
	namesPerTrialPage = 5
	maxTrialPages     = 5
	// requestsWhileWriting is what MissingActorsIfCheap may spend on one directory in an apply.
	requestsWhileWriting = 20
)

// directoryEntryJSON is a user or a group.
type directoryEntryJSON struct{ Username, Name string }

func (e directoryEntryJSON) MissingField() string { return rest.FirstEmpty("username", e.Key()) }
func (e directoryEntryJSON) Key() string          { return e.Username + e.Name }

func (e directoryEntryJSON) actor(t access.ActorType) access.Actor {
	if t == access.User {
		return access.NewActor(t, e.Username)
	}
	return access.NewActor(t, e.Name)
}

// unlisted returns the actors of one type that the directory does not show, after reading as much more of it as pays.
func (c *Client) unlisted(ctx context.Context, t access.ActorType, actors []access.Actor) []access.Actor {
	d, rt := c.directories.of(t), getUsers
	if t == access.Group {
		rt = getGroupDirectory
	}
	actors = slices.DeleteFunc(slices.Clone(actors), func(a access.Actor) bool { return a.Type != t })
	firstAsked := d.ask(actors)
	for {
		actors = d.withoutListed(actors, firstAsked)
		if len(actors) == 0 {
			return nil
		}
		number, isWorthIt := d.claimPage()
		if !isWorthIt {
			return actors
		}
		page, err := rest.GetPage[directoryEntryJSON](ctx, c.rest, rt.at().BestEffort(), number, rest.PageSize)
		d.addPage(t, page, err)
	}
}

// ask notes the actors, and returns those that nobody has asked about before.
func (d *directory) ask(actors []access.Actor) map[access.Actor]bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.asked == nil {
		d.asked, d.listed = map[access.Actor]bool{}, map[access.Actor]bool{}
	}
	firstAsked := map[access.Actor]bool{}
	for _, a := range actors {
		if !d.asked[a] {
			d.asked[a], firstAsked[a] = true, true
		}
	}
	return firstAsked
}

func (d *directory) withoutListed(actors []access.Actor, firstAsked map[access.Actor]bool) []access.Actor {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.DeleteFunc(actors, func(a access.Actor) bool {
		if d.listed[a] && firstAsked[a] { // any other has had its look-up, or has been counted
			d.spared++
		}
		return d.listed[a]
	})
}

func (d *directory) claimPage() (number int, isWorthIt bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	paidFor := min(len(d.asked)/namesPerTrialPage, maxTrialPages) + d.spared
	if d.ended || d.pages >= paidFor {
		return 0, false
	}
	d.pages++
	return d.pages - 1, true
}

func (d *directory) addPage(t access.ActorType, page rest.Page[directoryEntryJSON], err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if err != nil {
		d.ended = true
		return
	}
	before := len(d.listed)
	for _, entry := range page.Items {
		d.listed[entry.actor(t)] = true
	}
	addsNothing, isShort := len(d.listed) == before, len(page.Items) < rest.SmallestCap
	ignoresSize := len(page.Items) > rest.PageSize
	if addsNothing || isShort || ignoresSize || len(d.listed) == page.Total() {
		d.ended, d.isWhole = true, true
	}
}

func (d *directory) countLookUp() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.lookUps++
}

func (d *directory) isTooCostly() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return !d.isWhole && d.pages+d.lookUps >= requestsWhileWriting
}
