// Package parallel runs many calls side by side, within a limit, and lets a call outlive an interrupt.
package parallel

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"
)

// Limit is whatever bounds the calls, usually the client.
type Limit interface{ Concurrency() int }

// Map calls f on each item, as many at once as the limit allows, and
// returns the results in order. After an error it starts no more, but lets those
// under way finish, because a write that is cut off has an unknown outcome.
func Map[In, Out any](ctx context.Context, limit Limit, items []In, f func(context.Context, In) (Out, error)) ([]Out, error) {
	results := make([]Out, len(items))
	group, failed := errgroup.WithContext(context.WithoutCancel(ctx))
	group.SetLimit(limit.Concurrency())
	for i, item := range items {
		group.Go(func() (err error) {
			if failed.Err() == nil {
				results[i], err = f(ctx, item)
			}
			return err
		})
	}
	err := group.Wait()
	return results, err
}

// Outlive returns a context that ends only grace after ctx does, for work that an interrupt must not cut off at once.
func Outlive(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return longer, func() { stop(); cancel() }
}
