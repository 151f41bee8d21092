package lifecycle

import (
	"sync"

	"golang.org/x/sync/singleflight"

	"terraform-provider-iomete/internal/failure"
)

// memo remembers one answer from the server for each id, for the length of a run. The zero value is ready.
type memo[T any] struct {
	answers sync.Map // an id → answer[T]
	loading singleflight.Group
}

type answer[T any] struct {
	value T
	err   error
}

// get calls load only if there is no answer yet. A refusal is an answer, and a passing failure is not.
func (m *memo[T]) get(id string, load func() (T, error)) (T, error) {
	stored, _, _ := m.loading.Do(id, func() (any, error) {
		if known, isKnown := m.answers.Load(id); isKnown {
			return known, nil
		}
		value, err := load()
		if !mayPass(err) {
			m.answers.Store(id, answer[T]{value: value, err: err})
		}
		return answer[T]{value: value, err: err}, nil
	})
	result, _ := stored.(answer[T])
	return result.value, result.err
}

func (m *memo[T]) set(id string, value T) { m.answers.Store(id, answer[T]{value: value}) }

// mayPass reports whether err says nothing about what was asked for, so that asking again may give an answer.
func mayPass(err error) bool {
	return err != nil && !failure.Is(err, failure.NotFound, failure.Forbidden, failure.Refused, failure.Unexpected)
}
