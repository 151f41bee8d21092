package iomete

import (
	"context"
	"fmt"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// CreateDataPolicy creates a policy. The result has an id whenever a policy of the name is known to
// exist: with the error Exists it is someone else's. One that was not stored as it was sent is deleted again.
func (c *Client) CreateDataPolicy(ctx context.Context, want datapolicy.Policy) (got datapolicy.Policy, err error) {
	body, err := dataPolicyJSON{}.changedTo(want)
	if err != nil {
		return got, err
	}
	if got.ID, err = c.requireFreeName(ctx, want.Kind, want.Name); err != nil {
		return got, err
	}
	defer c.dataPolicies.of(want.Kind).names.note(true, want.Name)
	var ours, replyLost bool
	post := dataPolicyRoutes[want.Kind].post
	err = c.commit(ctx, write{
		what: "the creation of " + want.Title(), creates: true,
		send: c.dataPolicies.of(want.Kind).list.sender(c, post.at().Sending(body)),
		readBack: func(ctx context.Context, response writeResponse) (_ readBackResult, err error) {
			var echo dataPolicyJSON
			replyLost = response.lost
			if got, ours = want.Normalized(), response.accepted; ours && rest.Decode(response.reply, &echo) == nil && echo.Key() != "" {
				got.ID = echo.Key()
			} else if got.ID, err = c.dataPolicyNamed(ctx, want.Kind, want.Name); got.ID == "" {
				return unchanged, err
			}
			now, err := c.readBackDataPolicy(ctx, want.Kind, got.ID)
			if failure.Is(err, failure.NotFound) {
				got.ID = ""
				return unchanged, nil
			} else if err != nil {
				return unchanged, err
			}
			if got = now; datapolicy.Same(want, now) {
				return stored, nil
			}
			ours = ours || response.lost && datapolicy.LostExclusion(want, now)
			return different, nil
		},
	})
	if err == nil && replyLost {
		return got, c.deleteTwins(ctx, got)
	}
	if !ours || !failure.Is(err, failure.Conflict, failure.Exists) || datapolicy.Same(want, got) {
		return got, c.explainRefusedPolicy(ctx, want, err)
	}
	// As stored, it may open data that it was meant to close.
	if err := c.DeleteDataPolicy(ctx, want.Kind, got.ID); err != nil {
		return got, storedOtherwise(want, got, fmt.Sprintf("It is in force, because deleting it failed: %v", err))
	}
	return datapolicy.Policy{}, storedOtherwise(want, got, "It was deleted again")
}

// deleteTwins deletes the copies of a new policy that a request made after its reply was given up on.
func (c *Client) deleteTwins(ctx context.Context, kept datapolicy.Policy) error {
	listed, err := c.listDataPolicies(ctx, kept.Kind, rightNow)
	for _, entry := range listed {
		if err != nil || entry.Name != kept.Name || entry.Key() == kept.ID {
			continue
		}
		var twin datapolicy.Policy
		if twin, err = c.DataPolicy(ctx, kept.Kind, entry.Key()); err == nil && datapolicy.Same(kept, twin) {
			err = c.DeleteDataPolicy(ctx, kept.Kind, twin.ID)
		}
	}
	if err != nil {
		return failure.Errorf(failure.Unconfirmed, "the %s policy %s is stored, but a request whose reply was lost may have left a copy of it: %v", kept.Kind, kept.ID, err).
			WithRemedy("In the console, delete any other policy of this name.")
	}
	return nil
}

// DeleteDataPolicy deletes a policy, and confirms it.
func (c *Client) DeleteDataPolicy(ctx context.Context, kind datapolicy.Kind, id string) error {
	rt := dataPolicyRoutes[kind].delete
	return c.commit(ctx, write{
		what: fmt.Sprintf("the deletion of the %s policy %s", kind, id),
		send: c.dataPolicies.of(kind).list.sender(c, rt.at(id)),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			_, err := c.readBackDataPolicy(ctx, kind, id)
			return storedIfGone(err)
		},
	})
}

// explainRefusedPolicy adds to a refusal which other policy is on the same resources, since some installations take only one.
func (c *Client) explainRefusedPolicy(ctx context.Context, want datapolicy.Policy, err error) error {
	if !rest.Rejected(err) {
		return err
	}
	others, _ := c.readDataPolicies(ctx, want.Kind) // the refusal stands without them
	for _, other := range others {
		if other.ID != want.ID && datapolicy.ShareResource(want, other) {
			return failure.Errorf(failure.KindOf(err), "%v. The %s policy %q, with the id %s, is on the same resources", err, other.Kind, other.Name, other.ID).
				WithRemedy("Some installations take only one policy on the same resources. If that is the reason, put these rules into that policy, " +
					"and import it by its id unless a block manages it already.")
		}
	}
	return err
}

func storedOtherwise(want, got datapolicy.Policy, outcome string) error {
	var differences []string
	for _, d := range datapolicy.Differences(want, got) {
		differences = append(differences, d.String())
	}
	detail := strings.Join(differences, "; ")
	if datapolicy.LostExclusion(want, got) {
		detail = "an exclusion became an inclusion: " + detail
	}
	return failure.Errorf(failure.NotStored, "IOMETE accepted %s, but stored something else: %s. %s", want.Title(), detail, outcome).
		WithRemedy("This installation does not store that argument as the provider sends it. Do without it, or manage the policy in the console.")
}
