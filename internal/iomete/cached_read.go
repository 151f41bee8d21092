package iomete

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// cachedRead is one read whose result serves many callers. Writes to what it reads go
// through sender: they run beside each other but never beside the read, since
// they would shift a list's pages under it. The zero value is ready.
type cachedRead[T any] struct {
	once  sync.Once
	gate  *semaphore.Weighted
	clock atomic.Int64
	valid atomic.Bool

	// These need the whole gate.
	value          T
	err            error
	started, ended int64
}

const wholeGate = math.MaxInt32

func (s *cachedRead[T]) enter(ctx context.Context, weight int64) (leave func(), err error) {
	s.once.Do(func() { s.gate = semaphore.NewWeighted(wholeGate) })
	if err := s.gate.Acquire(ctx, weight); err != nil {
		return nil, rest.Unsent(failure.Errorf(failure.Interrupted, "stopped while waiting for another request: %v", err))
	}
	return func() { s.gate.Release(weight) }, nil
}

// freshness is how old a cached result may be.
type freshness bool

const (
	thisRun  freshness = false // read at any time since this run last changed it
	rightNow freshness = true  // read after the caller asked
)

// read returns a result that is fresh enough, and calls load only if there is
// none. An error goes to those who were waiting for it, and to nobody later.
func (s *cachedRead[T]) read(ctx context.Context, fresh freshness, load func() (T, error)) (T, error) {
	asked := s.clock.Add(1)
	leave, err := s.enter(ctx, wholeGate)
	if err != nil {
		var none T
		return none, err
	}
	defer leave()
	usable := s.valid.Load() && (fresh == thisRun || s.started > asked)
	justFailed := s.err != nil && s.ended > asked && !failure.Is(s.err, failure.Interrupted)
	if !usable && !justFailed {
		s.started = s.clock.Add(1)
		s.value, s.err = load()
		s.ended = s.clock.Add(1)
		s.valid.Store(s.err == nil)
	}
	return s.value, s.err
}

// sender returns a function that sends a write, and discards the result that it outdates.
func (s *cachedRead[T]) sender(c *Client, r rest.Request) func(context.Context) ([]byte, error) {
	return func(ctx context.Context) ([]byte, error) {
		leave, err := s.enter(ctx, 1)
		if err != nil {
			return nil, err
		}
		defer leave()
		s.valid.Store(false)
		return c.rest.Do(ctx, r)
	}
}

// cachedReads is one cached read for each key.
type cachedReads[K comparable, T any] struct {
	mu    sync.Mutex
	reads map[K]*cachedRead[T]
}

func (s *cachedReads[K, T]) of(Key K) *cachedRead[T] {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.reads == nil {
		s.reads = map[K]*cachedRead[T]{}
	}
	if s.reads[Key] == nil {
		s.reads[Key] = &cachedRead[T]{}
	}
	return s.reads[Key]
}
