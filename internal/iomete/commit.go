package iomete

import (
	"context"
	"time"
)

// sight is what a read-back finds.
type sight int

const (
	unchanged sight = iota // what was there before the write
	stored                 // what the write asked for
	different              // neither
)

// answer is what came back from sending a write.
type answer struct {
	accepted bool // the server claimed success, with reply
	reply    []byte
	lost     bool // this attempt or an earlier one may have arrived without a reply coming back
}

// write is one change, and the way to see whether it happened.
type write struct {
	what string // for messages: "the grant to user "ana""
	send func(context.Context) ([]byte, error)
	look func(context.Context, answer) (sight, error) // reads back
	// creates is set if the object was absent, so that finding it after a refusal means it is someone else's.
	creates bool
}

// readBackGrace lets an interrupted write still learn its outcome.
const readBackGrace = 3 * time.Second

// commit makes a write and lets the read-back, not the status, say how it went.
// It resends only what it has just seen to be missing.
func (c *Client) commit(ctx context.Context, w write) error {
	lost := false
	for attempt := 0; ; attempt++ {
		reply, err := w.send(ctx)
		if attempt == 0 && turnedAway(err) {
			return err
		}
		refusedOutright := attempt == 0 && rejected(err)
		lost = lost || unanswered(err)
		seen, lookErr := lookBack(ctx, w, answer{accepted: err == nil, reply: reply, lost: lost})
		switch {
		case lookErr != nil && attempt == 0 && Is(err, Refused):
			// Not the refusal itself, which would invite another way of writing over what is unknown.
			return Errorf(ServerFailed, "%v; and then %v", err, lookErr)
		case lookErr != nil && err == nil:
			e := Errorf(Unconfirmed, "IOMETE accepted %s, but reading it back failed: %v", w.what, lookErr)
			e.shutOut = Is(lookErr, Forbidden)
			return e
		case lookErr != nil:
			e := Errorf(Unconfirmed, "%s may or may not be stored: %v; and then %v", w.what, err, lookErr)
			e.shutOut = Is(lookErr, Forbidden) && unanswered(err)
			return e
		case w.creates && (seen == stored && refusedOutright || seen == different && err != nil):
			return Errorf(Exists, "%s failed, and it exists now, so it may be someone else's: %v", w.what, err)
		case seen == stored:
			return nil
		case seen == different && err == nil:
			return Errorf(Conflict, "IOMETE accepted %s, but holds something else", w.what)
		case seen == different:
			return Errorf(Conflict, "%s failed, and IOMETE holds something else now: %v", w.what, err)
		case err == nil:
			return Errorf(NotStored, "IOMETE accepted %s, but did not store it", w.what)
		case !unanswered(err) || attempt >= c.config.MaxRetries || !sleep(ctx, c.backoff(attempt, asError(err))):
			return err
		}
	}
}

func lookBack(ctx context.Context, w write, heard answer) (sight, error) {
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), readBackGrace)
		defer cancel()
	}
	return w.look(ctx, heard)
}

// sightOf is the sight of a write that either happened or did not.
func sightOf(happened bool) sight {
	if happened {
		return stored
	}
	return unchanged
}

// sightOfRemoval is the sight of a deletion, given the error from reading the object.
func sightOfRemoval(readErr error) (sight, error) {
	if Is(readErr, NotFound) {
		return stored, nil
	}
	return unchanged, readErr
}
