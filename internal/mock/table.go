package mock

import "slices"

// table is a map that keeps its keys in order, so that no listing has to sort.
type table[K comparable, V any] struct {
	byKey   map[K]V
	keys    []K
	compare func(a, b K) int
}

func newTable[K comparable, V any](compare func(a, b K) int) *table[K, V] {
	return &table[K, V]{byKey: map[K]V{}, compare: compare}
}

func (t *table[K, V]) get(key K) V { return t.byKey[key] }

func (t *table[K, V]) has(key K) bool {
	_, found := t.byKey[key]
	return found
}

func (t *table[K, V]) put(key K, value V) {
	if at, found := slices.BinarySearchFunc(t.keys, key, t.compare); !found {
		t.keys = slices.Insert(t.keys, at, key)
	}
	t.byKey[key] = value
}

func (t *table[K, V]) remove(key K) {
	if at, found := slices.BinarySearchFunc(t.keys, key, t.compare); found {
		t.keys = slices.Delete(t.keys, at, at+1)
	}
	delete(t.byKey, key)
}

func (t *table[K, V]) clear() {
	t.keys = nil
	clear(t.byKey)
}

// list returns a copy of the keys, which is nil if there are none.
func (t *table[K, V]) list() []K { return append([]K(nil), t.keys...) }

func (t *table[K, V]) values() []V {
	return convert(t.keys, t.get)
}

// convert never returns nil, so an empty result is encoded as [].
func convert[From, To any](all []From, f func(From) To) []To {
	out := make([]To, len(all))
	for i, each := range all {
		out[i] = f(each)
	}
	return out
}

// filter never returns nil, so an empty result is encoded as [].
func filter[T any](all []T, keep func(T) bool) []T {
	out := []T{}
	for _, each := range all {
		if keep(each) {
			out = append(out, each)
		}
	}
	return out
}
