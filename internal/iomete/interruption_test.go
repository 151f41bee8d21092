package iomete_test

import (
	"context"
	"errors"
	"maps"
	"testing"
	"testing/synctest"
	"time"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
)

// The clock in these tests is synctest's, so that the seconds pass at once.
func TestInterruptedCreationIsConfirmedOrSaidToBeUnknown(t *testing.T) {
	t.Parallel()
	kinds := map[string]objectKind{"domains": {
		create: func(_ sales, ctx context.Context, c *iomete.Client, a access.Actor) error {
			_, _, err := c.CreateDomain(ctx, iomete.Domain{ID: a.ID, Name: a.ID, Owner: a})
			return err
		},
		count: func(s sales) int { return len(s.DomainIDs()) - 1 },
	}}
	maps.Copy(kinds, objectKinds)
	for name, kind := range kinds {
		for late, want := range map[time.Duration]failure.Kind{time.Second: "", time.Minute: failure.Unconfirmed} {
			t.Run(name+" stored after "+late.String(), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					s := newSales(t, mock.Options{})
					s.AddUser("ana")
					s.Inject(mock.Fault{Match: "^POST", StoreLate: late})
					ctx, interrupt := context.WithCancel(t.Context())
					time.AfterFunc(time.Second, interrupt)
					requireKind(t, kind.create(s, ctx, s.newRun(), user("ana")), want, "may or may not be stored")
					time.Sleep(2 * late)
					tftest.Equal(t, "the objects", kind.count(s), 1)
					tftest.Equal(t, "the writes", len(s.Writes()), 1)
				})
			})
		}
	}
}

func TestInterruptedWaitToResendIsUnconfirmed(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		s := newSales(t, mock.Options{})
		s.Inject(mock.Fault{Match: "^POST", Status: 503, Header: map[string][]string{"Retry-After": {"10"}}})
		ctx, interrupt := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, interrupt)
		requireKind(t, s.addMember(ctx, s.newRun(), user("ana")), failure.Unconfirmed, "may or may not be stored")
	})
}

func TestInterruptedWaitForTheRateLimitLeavesNoDoubt(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		s := newSales(t, mock.Options{})
		s.Inject(mock.Fault{Match: "^POST", Status: 429, Header: map[string][]string{"Retry-After": {"10"}}})
		ctx, interrupt := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, interrupt)
		requireKind(t, s.addMember(ctx, s.newRun(), user("ana")), failure.Interrupted)
	})
}

func TestDomainStoredBetweenTheTwoReadsOfAReadBackIsFound(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		s := newSales(t, mock.Options{})
		s.Inject(mock.Fault{Match: "^POST", StoreLate: 100 * time.Millisecond})
		// The read-back misses the domain on its own route, and the slow list then has it.
		s.Inject(mock.Fault{Match: `^GET /api/v1/admin/domains(\?|$)`, Delay: 200 * time.Millisecond})
		ctx, interrupt := context.WithCancel(t.Context())
		time.AfterFunc(10*time.Second, interrupt)
		bundleID, warning, err := s.newRun().CreateDomain(ctx, iomete.Domain{ID: "ops", Name: "Ops", Owner: user("lead")})
		requireKind(t, errors.Join(warning, err), "")
		stored, _ := s.Domain("ops")
		tftest.Equal(t, "the bundle", bundleID, stored.BundleID)
		tftest.Equal(t, "the writes", len(s.Writes()), 1)
	})
}
