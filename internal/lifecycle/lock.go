package lifecycle

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/plancheck"
)

// lock is held by the block that writes to an object, so that two blocks of one apply never overwrite each other.
type lock struct {
	sync.Mutex
	// wanted is the id of an object that a block has created, or has failed to create because it exists.
	// No other block deletes it afterwards, whatever the order in which Terraform runs them.
	wanted  string
	created bool
	// doomed is the id of an object that this apply is known to destroy, and to create again under another block.
	doomed string
	freed  atomic.Bool // by a block that has deleted or renamed the object
}

func (r *Run) lockOf(of *kind.Type, key string) *lock {
	stored, _ := r.locks.LoadOrStore(objectKey{of: of, key: key}, &lock{})
	l, _ := stored.(*lock)
	return l
}

// When count indexes shift, a new instance creates what another is about to destroy. If other blocks depend on them,
// Terraform destroys those first, and may then start the creation before the deletion, with no slot left for that.
// A plan can pass nothing to a creation, but it can to those earlier destructions: their private state carries the hand-overs.
const handOversKey = "hand_overs"

func (r *Run) passOnHandOvers(ctx context.Context, diags *diag.Diagnostics, private privateState) {
	if handOvers := r.index.HandOvers(); len(handOvers) > 0 {
		savePrivate(ctx, diags, private, handOversKey, handOvers)
	} else {
		diags.Append(private.SetKey(ctx, handOversKey, nil)...)
	}
}

func (r *Run) learnHandOvers(ctx context.Context, private privateState) {
	for _, h := range loadPrivate[[]plancheck.HandOver](ctx, private, handOversKey) {
		l := r.lockOf(kind.Named(h.Type), h.Key)
		l.Lock()
		l.doomed = h.ID
		l.Unlock()
	}
}
