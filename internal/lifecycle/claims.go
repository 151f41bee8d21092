package lifecycle

import "sync"

// claims keep two blocks that name one object from overwriting each other during an apply.
type claims struct {
	mu    sync.Mutex
	byKey map[objectKey]*claim
}

// objectKey names one object among those of every type.
type objectKey struct{ typeName, key string }

type claim struct {
	sync.Mutex
	created bool // by a block, in this run
}

// lock waits until no other block works on the object. The caller unlocks.
func (c *claims) lock(key objectKey) *claim {
	c.mu.Lock()
	if c.byKey == nil {
		c.byKey = map[objectKey]*claim{}
	}
	if c.byKey[key] == nil {
		c.byKey[key] = &claim{}
	}
	one := c.byKey[key]
	c.mu.Unlock()
	one.Lock()
	return one
}
