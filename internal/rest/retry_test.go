package rest

import (
	"net/http"
	"testing"
	"time"
)

func TestWaitsAreBoundedAndJittered(t *testing.T) {
	c := &Client{config: Defaults()}
	const maxWait = 30 * time.Second
	for _, test := range []struct {
		attempt    int
		retryAfter string
		least      time.Duration
	}{
		{0, "", 500 * time.Millisecond}, {2, "", 2 * time.Second}, {99, "", maxWait},
		{0, "7", 7 * time.Second}, {0, "86400", maxWait}, {0, "9223372036854775807", 0}, {0, "soon", 500 * time.Millisecond},
		{0, time.Now().Add(time.Hour).UTC().Format(http.TimeFormat), maxWait},
	} {
		seen := map[time.Duration]bool{}
		for range 20 {
			wait := c.backoff(test.attempt, attemptError{status: http.StatusTooManyRequests, retryAfter: test.retryAfter})
			if seen[wait] = true; wait < test.least || wait > 38*time.Second {
				t.Fatalf("%+v: waits %v", test, wait)
			}
		}
		if len(seen) == 1 {
			t.Errorf("%+v: no jitter", test)
		}
	}
}
