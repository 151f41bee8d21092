package inventory

import (
	"context"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// askEach asks one question about each actor, side by side, and then passes on the answers in order. Only a fatal failure ends it early.
func askEach[T any](
	ctx context.Context, c *iomete.Client, all []access.Actor, ask func(context.Context, access.Actor) (T, error), use func(access.Actor, T),
) (failed map[access.Actor]error, err error) {
	type reply struct {
		answer T
		err    error
	}
	replies, err := parallel.Map(ctx, c, all, func(ctx context.Context, a access.Actor) (got reply, _ error) {
		got.answer, got.err = ask(ctx, a)
		return got, fatalOnly(got.err)
	})
	if err != nil {
		return nil, err
	}
	failed = map[access.Actor]error{}
	for i, got := range replies {
		if got.err == nil {
			use(all[i], got.answer)
		} else {
			failed[all[i]] = got.err
		}
	}
	return failed, nil
}

func byName(ask func(context.Context, string) ([]string, error)) func(context.Context, access.Actor) ([]string, error) {
	return func(ctx context.Context, a access.Actor) ([]string, error) { return ask(ctx, a.ID) }
}

// withoutMissing moves the actors whose absence is confirmed from failed to Missing.
func (p *People) withoutMissing(failed map[access.Actor]error) map[access.Actor]error {
	for a, err := range failed {
		if failure.Is(err, failure.NotFound) {
			p.MarkMissing(a)
			delete(failed, a)
		}
	}
	return failed
}

// leaveOutEach makes one entry of the failures of one question, of which there may be thousands.
func (inst *Installation) leaveOutEach(part Part, question string, failed map[access.Actor]error) {
	if all := access.Actors(failed); len(all) > 0 {
		inst.leaveOutPart(part, question+" "+access.Name(all), failed[all[0]])
	}
}

// fatalOnly returns err if no further request can succeed after it.
func fatalOnly(err error) error {
	if IsFatal(err) {
		return err
	}
	return nil
}

// actors returns the users or the groups of these names, in order, each once.
func actors(t access.ActorType, names []string) (all []access.Actor) {
	for _, name := range names {
		all = append(all, access.NewActor(t, name))
	}
	slices.SortFunc(all, access.Actor.Compare)
	return slices.Compact(all)
}

func usernames(users []iomete.User) (names []string) {
	for _, u := range users {
		names = append(names, u.Username)
	}
	return names
}
