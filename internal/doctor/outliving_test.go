package doctor

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestTheCleanUpOutlivesAnInterruptOnlyForAWhile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, interrupt := context.WithCancel(t.Context())
		longer, cancel := outliving(ctx)
		defer cancel()
		time.Sleep(time.Hour)
		interrupt()
		interrupted := time.Now()
		<-longer.Done()
		if waited := time.Since(interrupted); waited != interruptGrace {
			t.Errorf("it ended %v after the interrupt", waited)
		}
	})
}
