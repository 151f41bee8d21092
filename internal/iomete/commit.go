package iomete

import (
	"cmp"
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

// read makes the read-back. A write whose reply was lost may land between two of its requests,
// whose answers then contradict each other. It lands only once, so a second reading settles that.
func (w write) read(ctx context.Context, response writeResponse) (readBackResult, error) {
	seen, err := w.readBack(ctx, response)
	if response.lost && failure.Is(err, failure.Refused, failure.IncompleteList, failure.Unexpected) {
		return w.readBack(ctx, response)
	}
	return seen, err
}

// errReadBackDenied is the cause where a write was accepted or its reply lost, and its read-back was denied.
var errReadBackDenied = errors.New("the read-back was denied")

func readBackDenied(err error) bool { return errors.Is(failure.Of(err).Cause, errReadBackDenied) }

// attempt is one sending of a write, and what its read-back found.
type attempt struct {
	first    bool
	sendErr  error
	response writeResponse
	seen     readBackResult
	readErr  error
}

// commit makes a write and lets the read-back, not the status, say how it went.
// It sends the write again only after a read shows that it was not stored.
func (c *Client) commit(ctx context.Context, w write) error {
	if ctx.Err() != nil {
		return rest.Unsent(failure.Errorf(failure.Interrupted, "stopped before %s: %v", w.what, ctx.Err()))
	}
	c.hasWritten.Store(true)
	lost := false
	for number := 0; ; number++ {
		reply, err := w.send(ctx)
		if number == 0 && rest.NotExecuted(err) {
			return err
		}
		lost = lost || rest.Unanswered(err) || failure.Is(err, failure.Interrupted)
		a := attempt{first: number == 0, sendErr: err, response: writeResponse{accepted: err == nil, reply: reply, lost: lost}}
		if ctx.Err() == nil {
			a.seen, a.readErr = w.read(ctx, a.response)
			if a.needsResending() && c.rest.WaitToResend(ctx, number, err) {
				continue
			}
			if ctx.Err() == nil || a.isSettled() {
				return a.outcome(w)
			}
		}
		return a.outcomeAfterInterruption(ctx, w, c.config.ReadBackGrace)
	}
}

func (a attempt) foundNoChange() bool { return a.readErr == nil && a.seen == unchanged }

func (a attempt) needsResending() bool { return a.foundNoChange() && rest.Unanswered(a.sendErr) }

// mayYetBeStored reports whether the server may still be working on a request whose reply nobody waits for.
func (a attempt) mayYetBeStored() bool { return a.foundNoChange() && a.response.lost }

func (a attempt) isSettled() bool { return a.readErr == nil && !a.mayYetBeStored() }

// foundSomeoneElses reports whether what the read-back of a creation found cannot be this write's doing.
func (a attempt) foundSomeoneElses() bool {
	refusedOutright := a.first && rest.Rejected(a.sendErr)
	return a.seen == stored && refusedOutright || a.seen == different && a.sendErr != nil
}

// outcomeAfterInterruption reads back for a little longer than the caller allows.
func (a attempt) outcomeAfterInterruption(ctx context.Context, w write, limit time.Duration) error {
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), limit)
	defer cancel()
	for {
		a.seen, a.readErr = w.read(grace, a.response)
		if readFailedInTime := a.readErr != nil && grace.Err() == nil; readFailedInTime || a.isSettled() {
			return a.outcome(w)
		}
		select {
		case <-time.After(limit / 12):
		case <-grace.Done():
			return failure.Errorf(failure.Unconfirmed, "%s was interrupted, and may or may not be stored: %v", w.what, cmp.Or(a.sendErr, ctx.Err())).
				WithRemedy("Run again. If it was stored and is not in the state, that run fails with the import block for it.")
		}
	}
}

// outcome is the error that the write ends with, or nil.
func (a attempt) outcome(w write) error {
	switch {
	case a.readErr != nil:
		return a.unconfirmed(w)
	case w.creates && a.foundSomeoneElses():
		return failure.Errorf(failure.Exists, "%s failed, and it exists now, so it may be someone else's: %v", w.what, a.sendErr)
	case a.seen == stored:
		return nil
	case a.seen == different && a.response.accepted:
		return failure.Errorf(failure.Conflict, "IOMETE accepted %s, but holds something else", w.what)
	case a.seen == different:
		return failure.Errorf(failure.Conflict, "%s failed, and IOMETE holds something else now: %v", w.what, a.sendErr)
	case a.response.accepted:
		return failure.Errorf(failure.NotStored, "IOMETE accepted %s, but did not store it", w.what)
	}
	return a.sendErr
}

// unconfirmed is the error of a write whose read-back failed.
func (a attempt) unconfirmed(w write) error {
	if a.first && failure.Is(a.sendErr, failure.Refused) {
		// Not the refusal itself, which would invite another way of writing over what is unknown.
		return failure.Errorf(failure.ServerFailed, "%v; and then %v", a.sendErr, a.readErr)
	}
	e := failure.Errorf(failure.Unconfirmed, "%s may or may not be stored: %v; and then %v", w.what, a.sendErr, a.readErr)
	if a.response.accepted {
		e = failure.Errorf(failure.Unconfirmed, "IOMETE accepted %s, but reading it back failed: %v", w.what, a.readErr)
	}
	if failure.Is(a.readErr, failure.Forbidden) && (a.response.accepted || rest.Unanswered(a.sendErr)) {
		e.Cause = errReadBackDenied
	}
	return e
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
