package lifecycle

import (
	"context"
	"sync"
	"time"
)

// Terraform calls a provider for unrelated blocks in no fixed order, and never says what is still to come.
// So before a block reports something that another block may be about to mend, it waits for a pause in that work.
// The wait spares a needless message, and nobody's access depends on it.
const (
	pauseLength = 300 * time.Millisecond
	pausePoll   = 5 * time.Millisecond
)

// activity follows one kind of work in a run. The zero value is ready.
type activity struct {
	mu       sync.Mutex
	running  int
	finished int
	last     time.Time // of the last end, or else of the first wait
}

// begin notes that one piece of work has begun, and returns the function that ends it.
func (a *activity) begin() (end func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.running++
	return func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.running, a.finished, a.last = a.running-1, a.finished+1, time.Now()
	}
}

func (a *activity) count() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.finished
}

func (a *activity) paused() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.last.IsZero() {
		a.last = time.Now()
	}
	return a.running == 0 && time.Since(a.last) >= pauseLength
}

// await reports whether done comes true before a pause. All who wait share the pause, so many waits take no longer than one.
func (a *activity) await(ctx context.Context, done func() bool) bool {
	for !done() {
		if ctx.Err() != nil || a.paused() {
			return false
		}
		time.Sleep(pausePoll)
	}
	return true
}

// NotePlan says that a change has been planned for which other blocks may be waiting, such as the creation of a parent.
func (r *Run) NotePlan() { r.planning.begin()() }

// AwaitPlans reports whether done comes true before a pause in such changes.
func (r *Run) AwaitPlans(ctx context.Context, done func() bool) bool {
	return r.planning.await(ctx, done)
}
