package iomete

import (
	"context"
	"math"
	"math/bits"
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
	// fruitless counts the misses since a second reading last found what the first had lacked.
	fruitless atomic.Uint64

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
		s.valid.Store(true) // before the load, so that a forget during it counts
		s.started = s.clock.Add(1)
		if s.value, s.err = load(); s.err != nil {
			s.forget()
		}
		s.ended = s.clock.Add(1)
	}
	return s.value, s.err
}

// missesAlwaysReread is how many misses in a row each get a new reading.
const missesAlwaysReread = 4

// readFor is read for a caller that looks for one thing in a list: a remembered list that lacks it is read
// again. While new readings keep finding nothing, ever fewer misses get one (the 8th, the 16th and so on),
// so that a refresh of many deleted objects does not read the list once for each.
func (s *cachedRead[T]) readFor(ctx context.Context, has func(T) bool, load func() (T, error)) (T, error) {
	value, isNew, err := s.readNoting(ctx, load)
	if err != nil || isNew || has(value) {
		return value, err
	}
	if misses := s.fruitless.Add(1); misses > missesAlwaysReread && bits.OnesCount64(misses) != 1 {
		return value, nil
	}
	if value, err = s.read(ctx, rightNow, load); err == nil && has(value) {
		s.fruitless.Store(0)
	}
	return value, err
}

// readNoting is read for thisRun that also reports whether it had to call load.
func (s *cachedRead[T]) readNoting(ctx context.Context, load func() (T, error)) (value T, isNew bool, err error) {
	value, err = s.read(ctx, thisRun, func() (T, error) {
		isNew = true
		return load()
	})
	return value, isNew, err
}

// withoutWrites calls f while none of sender's writes is under way, for a read of the same list that is not kept.
func (s *cachedRead[T]) withoutWrites(ctx context.Context, f func() error) error {
	leave, err := s.enter(ctx, wholeGate)
	if err != nil {
		return err
	}
	defer leave()
	return f()
}

// forget discards the result, after a write that did not go through sender.
func (s *cachedRead[T]) forget() { s.valid.Store(false) }

// sender returns a function that sends a write, and discards the result that it outdates.
func (s *cachedRead[T]) sender(c *Client, r rest.Request) func(context.Context) ([]byte, error) {
	return func(ctx context.Context) ([]byte, error) {
		leave, err := s.enter(ctx, 1)
		if err != nil {
			return nil, err
		}
		defer leave()
		s.forget()
		return c.rest.Do(ctx, r)
	}
}

// perKey holds one V for each key, which starts as the zero value. The zero value is ready.
type perKey[K comparable, V any] struct {
	mu     sync.Mutex
	values map[K]*V
}

func (p *perKey[K, V]) of(key K) *V {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.values == nil {
		p.values = map[K]*V{}
	}
	if p.values[key] == nil {
		p.values[key] = new(V)
	}
	return p.values[key]
}

func (p *perKey[K, V]) forget(key K) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.values, key)
}

// cachedReads is one cached read for each key.
type cachedReads[K comparable, T any] = perKey[K, cachedRead[T]]
