package parallel

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestWorkOutlivesAnInterruptOnlyForAWhile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, interrupt := context.WithCancel(t.Context())
		longer, cancel := Outlive(ctx, time.Minute)
		defer cancel()
		time.Sleep(time.Hour)
		interrupt()
		interrupted := time.Now()
		<-longer.Done()
		if waited := time.Since(interrupted); waited != time.Minute {
			t.Errorf("it ended %v after the interrupt", waited)
		}
	})
}
