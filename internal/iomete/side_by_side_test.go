package iomete_test

import (
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
)

// The server holds back its answer to every POST, until the client can do no more without one.
func TestFailingCreationsDoNotWaitForEachOther(t *testing.T) {
	t.Parallel()
	for name, kind := range objectKinds {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				s, actors := newSales(t, mock.Options{}), users(10)
				s.AddMember("sales", mock.User("lead"))
				var arrived atomic.Int32
				answer := make(chan struct{})
				s.Inject(mock.Fault{Match: "^POST", Status: http.StatusServiceUnavailable, Meanwhile: func() {
					arrived.Add(1)
					<-answer
				}})
				c, errs := s.newRun(), make([]error, len(actors))
				for range actors { // or the first POSTs would hold up the reading of the list that the others wait for
					requireKind(t, errorOf(c.GrantsOfNewActor(t.Context(), s.bundle, user("nobody"))), "")
				}
				var blocks sync.WaitGroup
				for i, a := range actors {
					blocks.Go(func() { errs[i] = kind.create(s, t.Context(), c, a) })
				}
				synctest.Wait()
				sideBySide := int(arrived.Load())
				close(answer)
				blocks.Wait()
				tftest.Equal(t, "the POSTs under way at once", sideBySide, len(actors))
				for _, err := range errs {
					requireKind(t, err, failure.ServerFailed)
				}
			})
		})
	}
}
