package rest

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
)

func TestPriorityPassesTheQueue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, served := newSlots(1), make(chan string)
		for _, name := range []string{"running", "next", "queued", "priority"} {
			ctx := context.Background()
			if name == "priority" {
				ctx = WithPriority(ctx)
			}
			go func() {
				if s.acquire(ctx) == nil {
					served <- name
					s.release()
				}
			}()
			synctest.Wait()
		}
		got := []string{<-served, <-served, <-served, <-served}
		if want := []string{"running", "next", "priority", "queued"}; !slices.Equal(got, want) {
			t.Fatalf("served %q, want %q", got, want)
		}
	})
}
