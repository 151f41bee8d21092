package iomete

import (
	"maps"
	"slices"
	"sync"
)

// knownKeys is what one list on the server holds, as far as this run knows: one reading of
// it, kept current by the run's own writes. It spares each of many creations the read that
// asks whether the object exists already. What someone else adds after the reading is
// noticed by the creation's read-back. The zero value is ready.
type knownKeys[K comparable] struct {
	reading        sync.Mutex // held while the list is read, so that it is read once
	asked, nextTry int        // guarded by reading

	mu     sync.Mutex
	keys   map[K]bool
	isRead bool
}

const (
	// askedBeforeReading is how many single reads come before the first try at the whole list.
	askedBeforeReading = 4
	// pagesPerQuestion bounds each try, so that a few creations never read a huge list.
	pagesPerQuestion = 16
)

// load reads the list, unless that is done.
func (k *knownKeys[K]) load(read func() ([]K, error)) error {
	k.reading.Lock()
	defer k.reading.Unlock()
	return k.loadLocked(read)
}

func (k *knownKeys[K]) loadLocked(read func() ([]K, error)) error {
	if k.isLoaded() {
		return nil
	}
	keys, err := read()
	if err != nil {
		return err
	}
	k.add(keys...)
	k.mu.Lock()
	defer k.mu.Unlock()
	k.isRead = true
	return nil
}

// loadIfWorthIt counts one question, and reads the list once enough have come. A list
// that is too long or unreadable is tried again when there are four times as many.
func (k *knownKeys[K]) loadIfWorthIt(read func(maxPages int) ([]K, error)) {
	k.reading.Lock()
	defer k.reading.Unlock()
	if k.asked++; k.asked >= max(askedBeforeReading, k.nextTry) {
		k.nextTry = 4 * k.asked
		_ = k.loadLocked(func() ([]K, error) { return read(k.asked * pagesPerQuestion) }) // single reads still work
	}
}

func (k *knownKeys[K]) isLoaded() bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.isRead
}

// rulesOut reports whether the list was read, and the key is not known to be in it.
func (k *knownKeys[K]) rulesOut(key K) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.isRead && !k.keys[key]
}

func (k *knownKeys[K]) has(key K) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.keys[key]
}

func (k *knownKeys[K]) all() []K {
	k.mu.Lock()
	defer k.mu.Unlock()
	return slices.Collect(maps.Keys(k.keys))
}

func (k *knownKeys[K]) add(keys ...K) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.keys == nil {
		k.keys = map[K]bool{}
	}
	for _, key := range keys {
		k.keys[key] = true
	}
}

func (k *knownKeys[K]) remove(key K) {
	k.mu.Lock()
	defer k.mu.Unlock()
	delete(k.keys, key)
}
