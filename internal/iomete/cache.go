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

// The client has one cache, with one rule: what the server has answered, a refusal included, stands
// until a write of this run changes it. A caller that must see the present, as a read-back must, asks for rightNow.

// freshness is how old an answer may be.
type freshness bool

const (
	thisRun  freshness = false // read at any time since this run last changed it
	rightNow freshness = true  // read after the caller asked
)

type forWarning struct{}

// ForWarning marks reads that only make a warning better. One that has failed
// in this run is not tried again, or each of many blocks would wait out its retries.
func ForWarning(ctx context.Context) context.Context {
	return context.WithValue(ctx, forWarning{}, true)
}

// clock orders questions, readings and writes.
var clock atomic.Int64

func tick() int64 { return clock.Add(1) }

type reading[T any] struct {
	value        T
	err          error
	began, ended int64
}

// cachedRead is one read whose answer serves many callers. The zero value is ready.
type cachedRead[T any] struct {
	once sync.Once
	// A reading takes the whole gate, and a write a part. So writes run beside each
	// other, but never beside the reading, whose pages they would shift.
	gate    *semaphore.Weighted
	last    atomic.Pointer[reading[T]]
	written atomic.Int64
	misses  atomic.Uint64 // of find, since a new reading last had what the old one lacked
}

const wholeGate = math.MaxInt32

func (s *cachedRead[T]) enter(ctx context.Context, weight int64) (leave func(), err error) {
	s.once.Do(func() { s.gate = semaphore.NewWeighted(wholeGate) })
	if err := s.gate.Acquire(ctx, weight); err != nil {
		return nil, rest.Unsent(failure.Errorf(failure.Interrupted, "stopped while waiting for another request: %v", err))
	}
	return func() { s.gate.Release(weight) }, nil
}

// read returns an answer that is fresh enough, and calls load only if there is none.
func (s *cachedRead[T]) read(ctx context.Context, fresh freshness, load func() (T, error)) (T, error) {
	if fresh == rightNow {
		return s.readSince(ctx, tick(), load)
	}
	return s.readSince(ctx, 0, load)
}

func (s *cachedRead[T]) readSince(ctx context.Context, since int64, load func() (T, error)) (T, error) {
	asked := tick()
	return withoutWrites(ctx, s, func() (T, error) {
		last := s.last.Load()
		isUsable := last != nil && last.began > max(since, s.written.Load())
		if last != nil && failure.IsTransient(last.err) { // it goes only to those who were waiting for it
			isUsable = (last.ended > asked || ctx.Value(forWarning{}) != nil) && !failure.Is(last.err, failure.Interrupted)
		}
		if !isUsable {
			last = &reading[T]{began: tick()}
			last.value, last.err = load()
			last.ended = tick()
			s.last.Store(last)
		}
		return last.value, last.err
	})
}

// missesAlwaysReread is how many misses in a row each get a new reading.
const missesAlwaysReread = 4

// find is read for a caller that looks for one thing: an earlier answer that lacks it is read again. While
// that keeps finding nothing, ever fewer misses get a new reading (the 8th, the 16th and so on), so that
// a refresh of many deleted objects does not read their list once for each.
func (s *cachedRead[T]) find(ctx context.Context, has func(T) bool, load func() (T, error)) (T, error) {
	asked := tick()
	value, err := s.readSince(ctx, 0, load)
	if err != nil || has(value) {
		return value, err
	}
	if misses := s.misses.Add(1); misses > missesAlwaysReread && bits.OnesCount64(misses) != 1 {
		return value, nil
	}
	if value, err = s.readSince(ctx, asked, load); err == nil && has(value) {
		s.misses.Store(0)
	}
	return value, err
}

// peek returns the last answer, however old, and sends nothing.
func (s *cachedRead[T]) peek() (value T, ok bool) {
	if last := s.last.Load(); last != nil && last.err == nil {
		return last.value, true
	}
	return value, false
}

// remember stores what the answer to another request has just shown.
func (s *cachedRead[T]) remember(value T) { s.last.Store(&reading[T]{value: value, began: tick()}) }

// forget outdates the answer.
func (s *cachedRead[T]) forget() { s.written.Store(tick()) }

// correct makes a write's change to the answer too, which spares reading a long list again. change returns a copy.
func (s *cachedRead[T]) correct(change func(T) T) {
	leave, _ := s.enter(context.Background(), wholeGate) // only the end of a context is an error
	defer leave()
	if last := s.last.Load(); last != nil && last.err == nil {
		s.last.Store(&reading[T]{value: change(last.value), began: last.began})
	}
}

// sender returns a function that sends a write, and outdates the answer.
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

// withoutWrites calls read while none of the writes of s's sender is under way.
func withoutWrites[T, U any](ctx context.Context, s *cachedRead[T], read func() (U, error)) (none U, err error) {
	leave, err := s.enter(ctx, wholeGate)
	if err != nil {
		return none, err
	}
	defer leave()
	return read()
}

// perKey holds one V for each key, which starts as the zero value. The zero value is ready.
type perKey[K comparable, V any] struct{ values sync.Map }

func (p *perKey[K, V]) of(key K) *V {
	stored, _ := p.values.LoadOrStore(key, new(V))
	value, _ := stored.(*V)
	return value
}

func (p *perKey[K, V]) forget(key K) { p.values.Delete(key) }
func (p *perKey[K, V]) forgetAll()   { p.values.Clear() }

// cachedReads is one cached read for each key.
type cachedReads[K comparable, T any] = perKey[K, cachedRead[T]]
