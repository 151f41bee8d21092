package lifecycle

import (
	"sync"
	"sync/atomic"
)

// claims keep two blocks that name one object from overwriting each other during an apply.
type claims struct {
	mu    sync.Mutex
	byKey map[objectKey]*claim
}

// objectKey names one object among those of every type.
type objectKey struct{ typeName, key string }

// claim is locked by the block that works on the object.
type claim struct {
	sync.Mutex
	created bool        // by a block, in this run
	deleted atomic.Bool // likewise
}

func (c *claims) of(key objectKey) *claim {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byKey == nil {
		c.byKey = map[objectKey]*claim{}
	}
	if c.byKey[key] == nil {
		c.byKey[key] = &claim{}
	}
	return c.byKey[key]
}
