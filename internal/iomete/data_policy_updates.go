package iomete

import (
	"context"
	"fmt"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// CheckDataPolicyUpdate returns the error UnknownField if UpdateDataPolicy would. It writes nothing.
func (c *Client) CheckDataPolicyUpdate(ctx context.Context, want datapolicy.Policy) error {
	current, err := c.dataPolicy(ctx, want.Kind, want.ID, thisRun)
	if err == nil {
		_, err = current.changedTo(want)
	}
	return err
}

// UpdateDataPolicy changes the policy want.ID with one request, so that it is in force throughout, and keeps the fields that the
// client does not know. It returns what the server was last seen to hold, or the zero value. An update that lost a restriction is undone.
func (c *Client) UpdateDataPolicy(ctx context.Context, want datapolicy.Policy) (datapolicy.Policy, error) {
	current, err := c.dataPolicy(ctx, want.Kind, want.ID, rightNow)
	if err != nil {
		return datapolicy.Policy{}, err
	}
	before := current.policy(want.Kind)
	if datapolicy.Same(before, want) {
		return before, nil
	}
	if want.Name != current.name() {
		if id, err := c.requireFreeName(ctx, want.Kind, want.Name); id != "" {
			return before, failure.Of(err).WithRemedy("Choose another name.")
		} else if err != nil {
			return before, err
		}
		defer c.dataPolicies.of(want.Kind).names.note(true, want.Name)
	}
	body, err := current.changedTo(want)
	if err != nil {
		return before, err
	}
	got, err := c.putDataPolicy(ctx, before, want, body)
	underOldName := want
	underOldName.Name = before.Name
	switch isAsBefore, lostRestriction := datapolicy.Same(before, got), datapolicy.LostRestriction(want, got); {
	case failure.Is(err, failure.NotStored, failure.Conflict) && datapolicy.Same(underOldName, got):
		return got, failure.Errorf(failure.NotRenamed, "this installation cannot rename a %s policy: it stored all of the update but the name %q", want.Kind, want.Name)
	case isAsBefore && datapolicy.LostExclusion(want, got) && failure.Is(err, failure.NotStored):
		return got, storedOtherwise(want, got, "The policy is as it was")
	case err == nil, isAsBefore:
		return got, c.explainRefusedPolicy(ctx, want, err)
	case !lostRestriction:
		return got, fmt.Errorf("%w: %v", err, datapolicy.Differences(want, got))
	}
	restored, err := c.putDataPolicy(ctx, got, before, rest.Encode(current))
	if err != nil {
		return restored, storedOtherwise(want, got, fmt.Sprintf("Putting back the earlier version failed: %v", err))
	}
	return restored, storedOtherwise(want, got, "The earlier version was put back")
}

func (c *Client) putDataPolicy(ctx context.Context, before, want datapolicy.Policy, body []byte) (got datapolicy.Policy, err error) {
	got, put := before, dataPolicyRoutes[want.Kind].put
	err = c.commit(ctx, write{
		what: "the update of " + before.Title(),
		send: c.dataPolicies.of(want.Kind).list.sender(c, put.at(want.ID).Sending(body)),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			now, err := c.readBackDataPolicy(ctx, want.Kind, want.ID)
			if err != nil {
				return unchanged, err
			}
			if got = now; !datapolicy.Same(now, want) && !datapolicy.Same(now, before) {
				return different, nil
			}
			return storedIf(datapolicy.Same(now, want)), nil
		},
	})
	return got, err
}
