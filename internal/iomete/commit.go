package iomete

import (
	"context"
	"errors"
	"time"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// readBackResult is what a read-back finds.
type readBackResult int

const (
	unchanged readBackResult = iota // what was there before the write
	stored                          // what the write asked for
	different                       // neither
)

// writeResponse is what came back from sending a write.
type writeResponse struct {
	accepted bool // the server claimed success, with reply
	reply    []byte
	lost     bool // this attempt or an earlier one may have arrived without a reply coming back
}

// write is one change, and the way to see whether it happened.
type write struct {
	what     string // for messages: "the grant to user "ana""
	send     func(context.Context) ([]byte, error)
	readBack func(context.Context, writeResponse) (readBackResult, error)
	// creates is set if the object was absent, so that finding it after a refusal means it is someone else's.
	creates bool
}

// errReadBackDenied is the cause where a write was accepted or its reply lost, and its read-back was denied.
var errReadBackDenied = errors.New("the read-back was denied")

func readBackDenied(err error) bool { return errors.Is(failure.Of(err).Cause, errReadBackDenied) }

// readBackGrace lets an interrupted write still learn its outcome.
const readBackGrace = 3 * time.Second

// commit makes a write and lets the read-back, not the status, say how it went.
// It resends only what it has just seen to be missing.
func (c *Client) commit(ctx context.Context, w write) error {
	lost := false
	for attempt := 0; ; attempt++ {
		reply, err := w.send(ctx)
		if attempt == 0 && rest.NotExecuted(err) {
			return err
		}
		refusedOutright := attempt == 0 && rest.Rejected(err)
		lost = lost || rest.Unanswered(err)
		seen, readErr := readBackWithGrace(ctx, w, writeResponse{accepted: err == nil, reply: reply, lost: lost})
		switch {
		case readErr != nil && attempt == 0 && failure.Is(err, failure.Refused):
			// Not the refusal itself, which would invite another way of writing over what is unknown.
			return failure.Errorf(failure.ServerFailed, "%v; and then %v", err, readErr)
		case readErr != nil && err == nil:
			e := failure.Errorf(failure.Unconfirmed, "IOMETE accepted %s, but reading it back failed: %v", w.what, readErr)
			if failure.Is(readErr, failure.Forbidden) {
				e.Cause = errReadBackDenied
			}
			return e
		case readErr != nil:
			e := failure.Errorf(failure.Unconfirmed, "%s may or may not be stored: %v; and then %v", w.what, err, readErr)
			if failure.Is(readErr, failure.Forbidden) && rest.Unanswered(err) {
				e.Cause = errReadBackDenied
			}
			return e
		case w.creates && (seen == stored && refusedOutright || seen == different && err != nil):
			return failure.Errorf(failure.Exists, "%s failed, and it exists now, so it may be someone else's: %v", w.what, err)
		case seen == stored:
			return nil
		case seen == different && err == nil:
			return failure.Errorf(failure.Conflict, "IOMETE accepted %s, but holds something else", w.what)
		case seen == different:
			return failure.Errorf(failure.Conflict, "%s failed, and IOMETE holds something else now: %v", w.what, err)
		case err == nil:
			return failure.Errorf(failure.NotStored, "IOMETE accepted %s, but did not store it", w.what)
		case !rest.Unanswered(err) || !c.rest.WaitToResend(ctx, attempt, err):
			return err
		}
	}
}

func readBackWithGrace(ctx context.Context, w write, response writeResponse) (readBackResult, error) {
	if ctx.Err() != nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(context.WithoutCancel(ctx), readBackGrace)
		defer cancel()
	}
	return w.readBack(ctx, response)
}

// storedIf is the result of a write that either happened or did not.
func storedIf(happened bool) readBackResult {
	if happened {
		return stored
	}
	return unchanged
}

// storedIfGone is the result of a deletion, given the error from reading the object.
func storedIfGone(readErr error) (readBackResult, error) {
	if failure.Is(readErr, failure.NotFound) {
		return stored, nil
	}
	return unchanged, readErr
}
