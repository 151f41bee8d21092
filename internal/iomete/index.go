package iomete

import (
	"context"
	"maps"
	"sync/atomic"
)

// index is a cached read of the names in a list, which the run's own writes correct. It spares each of many creations
// the read that asks whether the name is taken. What someone else adds later is noticed by the creation's read-back.
type index[K comparable] struct {
	cachedRead[map[K]bool]
	asked atomic.Int64
}

// fewQuestions is how many names are asked about one by one, before an index that can be done without is read.
const fewQuestions = 4

// readIfWorthIt counts questions, and reads the index once there have been more than a few. If load
// fails, as it does for a list that is too long, names is nil for the rest of the run.
func (x *index[K]) readIfWorthIt(ctx context.Context, questions int, load func() (map[K]bool, error)) (names map[K]bool, tried bool) {
	if x.asked.Add(int64(questions)) <= fewQuestions {
		return nil, false
	}
	names, _ = x.read(ctx, thisRun, func() (map[K]bool, error) {
		if names, err := load(); err == nil {
			return names, nil
		}
		return nil, nil
	})
	return names, true
}

// note records that a write has added the names, or removed them.
func (x *index[K]) note(isListed bool, names ...K) {
	x.correct(func(all map[K]bool) map[K]bool {
		if all = maps.Clone(all); all == nil {
			return nil
		}
		for _, name := range names {
			if all[name] = true; !isListed {
				delete(all, name)
			}
		}
		return all
	})
}

func namesIn[T any, K comparable](entries []T, name func(T) K) map[K]bool {
	names := make(map[K]bool, len(entries))
	for _, entry := range entries {
		names[name(entry)] = true
	}
	return names
}
