package rest

import (
	"context"

	"golang.org/x/sync/semaphore"
)

type priorityKey struct{}

// WithPriority lets the requests made with the context pass those that wait for a slot.
// It is for the pages of a long list on which other work waits, each of which would else queue anew.
func WithPriority(ctx context.Context) context.Context {
	return context.WithValue(ctx, priorityKey{}, true)
}

// slots limits how many requests are under way at once.
type slots struct {
	inUse *semaphore.Weighted
	// Only one ordinary request at a time waits for inUse, so that one with priority waits behind no more.
	turn *semaphore.Weighted
}

func newSlots(count int) slots {
	return slots{inUse: semaphore.NewWeighted(int64(count)), turn: semaphore.NewWeighted(1)}
}

func (s slots) acquire(ctx context.Context) error {
	if ctx.Value(priorityKey{}) == nil {
		if err := s.turn.Acquire(ctx, 1); err != nil {
			return err
		}
		defer s.turn.Release(1)
	}
	return s.inUse.Acquire(ctx, 1)
}

func (s slots) release() { s.inUse.Release(1) }
