package whocan

import (
	"cmp"
	"context"
	"sync/atomic"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// verify replaces each person's answer with the installation's, where it gives one.
func (r *Report) verify(ctx context.Context, c *iomete.Client, q *datapolicy.Question, people []datapolicy.Person) error {
	var refusal atomic.Value // once the installation shows that it has no check for this token, nobody else is asked about
	type reply struct {
		check iomete.AccessCheck
		err   error
	}
	replies, err := parallel.Map(ctx, c, people, func(ctx context.Context, person datapolicy.Person) (reply, error) {
		if refused, isRefused := refusal.Load().(reply); isRefused {
			return refused, nil
		}
		check, err := c.CheckAccess(ctx, person.Name, r.options.Database, r.options.Table)
		if inventory.IsFatal(err) {
			return reply{}, err
		} else if failure.Is(err, failure.NoAccessCheck, failure.Forbidden) {
			refusal.Store(reply{err: err})
		}
		return reply{check, err}, nil
	})
	if err != nil {
		return err
	}
	var unverified []string
	var why error
	for i, got := range replies {
		wasInDoubt := len(r.People[i].Doubts) > 0
		if r.People[i].Verified = new(false); got.err == nil {
			r.People[i], got.err = Verify(q, people[i], got.check)
		}
		if got.err != nil {
			unverified, why = append(unverified, people[i].Name), cmp.Or(why, got.err)
		} else if wasInDoubt {
			r.settled++
		}
	}
	if why != nil {
		r.LeftOut = append(r.LeftOut, inventory.LeftOut{What: "the installation's own answer for " + someOf(unverified), Why: why})
	}
	return nil
}
