package iomete

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

var (
	postDataPolicy   = route("iam", http.MethodPost, dataPoliciesPath, noDataPolicies, sampleDataPolicy("")).needing(DataSecurityRole)
	putDataPolicy    = route("iam", http.MethodPut, dataPoliciesPath+"/{policy}", noDataPolicies, sampleDataPolicy("1")).needing(DataSecurityRole)
	deleteDataPolicy = route("iam", http.MethodDelete, dataPoliciesPath+"/{policy}", noDataPolicies).needing(DataSecurityRole)
)

func sampleDataPolicy(id json.Number) Body {
	var existing dataPolicyJSON
	existing.known.ID = id
	all := datapolicy.Selection{Names: []string{"*"}}
	body, _ := existing.changedTo(datapolicy.Policy{ // it fails only over entries that exist
		Name: "sales-read", Enabled: true,
		Validity:  datapolicy.Validity{Start: "2027-01-01 00:00:00", End: "2027-06-30 23:59:59", TimeZone: "UTC"},
		Resources: []datapolicy.Resource{{Databases: datapolicy.Selection{Names: []string{"sales.orders"}}, Tables: all, Columns: all}},
		Allow:     []datapolicy.Rule{{Users: []string{someActor.ID}, Accesses: []string{"SELECT"}}},
	})
	return Body{JSON: body}
}

const storedOtherwiseRemedy = "This installation does not store that argument as the provider sends it. Do without it, or manage the policy in the console."

func storedOtherwise(want, got datapolicy.Policy, outcome string) error {
	var differences []string
	for _, d := range datapolicy.Differences(want, got) {
		differences = append(differences, d.String())
	}
	detail := strings.Join(differences, "; ")
	if datapolicy.LostExclusion(want, got) {
		detail = "an exclusion became an inclusion: " + detail
	}
	return failure.Errorf(failure.NotStored, "IOMETE accepted the data access policy %q, but stored something else: %s. %s", want.Name, detail, outcome).
		WithRemedy(storedOtherwiseRemedy)
}

// CreateDataPolicy creates a data access policy. The result has an id whenever a policy of the name is known
// to exist: with the error Exists it is someone else's. One that was not stored as it was sent is deleted again.
func (c *Client) CreateDataPolicy(ctx context.Context, want datapolicy.Policy) (got datapolicy.Policy, err error) {
	body, err := dataPolicyJSON{}.changedTo(want)
	if err != nil {
		return got, err
	}
	// The server may store a second policy of one name.
	if got.ID, err = c.dataPolicyNamed(ctx, want.Name); err != nil {
		return got, err
	} else if got.ID != "" {
		return got, failure.Errorf(failure.Exists, "the data access policy %s is named %q", got.ID, want.Name)
	}
	var ours, replyLost bool
	err = c.commit(ctx, write{
		what: fmt.Sprintf("the creation of the data access policy %q", want.Name), creates: true,
		send: postDataPolicy.explaining(c.dataPolicies.sender(c, postDataPolicy.at().Sending(body))),
		readBack: func(ctx context.Context, response writeResponse) (_ readBackResult, err error) {
			var echo dataPolicyJSON
			replyLost = response.lost
			if got, ours = want.Normalized(), response.accepted; ours && json.Unmarshal(response.reply, &echo) == nil && echo.Key() != "" {
				got.ID = echo.Key()
			} else if got.ID, err = c.dataPolicyNamed(ctx, want.Name); got.ID == "" {
				return unchanged, err
			}
			now, err := c.DataPolicy(ctx, got.ID)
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
		return got, err
	}
	// As stored, it may open data that it was meant to close.
	if err := c.DeleteDataPolicy(ctx, got.ID); err != nil {
		return got, storedOtherwise(want, got, fmt.Sprintf("It is in force, because deleting it failed: %v", err))
	}
	return datapolicy.Policy{}, storedOtherwise(want, got, "It was deleted again")
}

// deleteTwins deletes the copies of a new policy that a request made after its reply was given up on.
func (c *Client) deleteTwins(ctx context.Context, kept datapolicy.Policy) error {
	listed, err := c.listDataPolicies(ctx, rightNow)
	for _, entry := range listed {
		if err != nil || entry.known.Name != kept.Name || entry.Key() == kept.ID {
			continue
		}
		var twin datapolicy.Policy
		if twin, err = c.DataPolicy(ctx, entry.Key()); err == nil && datapolicy.Same(kept, twin) {
			err = c.DeleteDataPolicy(ctx, twin.ID)
		}
	}
	if err != nil {
		return failure.Errorf(failure.Unconfirmed, "the data access policy %s is stored, but a request whose reply was lost may have left a copy of it: %v", kept.ID, err).
			WithRemedy("In the console, delete any other policy of this name.")
	}
	return nil
}

// UpdateDataPolicy changes the policy want.ID, and keeps the fields that the client does not know. It returns
// what the server was last seen to hold, or the zero value. An update that lost an exclusion is undone.
func (c *Client) UpdateDataPolicy(ctx context.Context, want datapolicy.Policy) (datapolicy.Policy, error) {
	current, err := c.dataPolicy(ctx, want.ID, rightNow)
	if err != nil {
		return datapolicy.Policy{}, err
	}
	before := current.policy()
	if datapolicy.Same(before, want) {
		return before, nil
	}
	if want.Name != before.Name {
		if id, err := c.dataPolicyNamed(ctx, want.Name); err != nil {
			return before, err
		} else if id != "" {
			return before, failure.Errorf(failure.Exists, "the data access policy %s is named %q", id, want.Name).WithRemedy("Choose another name.")
		}
	}
	body, err := current.changedTo(want)
	if err != nil {
		return before, err
	}
	got, err := c.putDataPolicy(ctx, before, want, body)
	switch isAsBefore, lostExclusion := datapolicy.Same(before, got), datapolicy.LostExclusion(want, got); {
	case isAsBefore && lostExclusion && failure.Is(err, failure.NotStored):
		return got, storedOtherwise(want, got, "The policy is as it was")
	case err == nil, isAsBefore:
		return got, err
	case !lostExclusion:
		return got, fmt.Errorf("%w: %v", err, datapolicy.Differences(want, got))
	}
	restored, err := c.putDataPolicy(ctx, got, before, rest.Encode(current.all))
	if err != nil {
		return restored, storedOtherwise(want, got, fmt.Sprintf("Putting back the earlier version failed: %v", err))
	}
	return restored, storedOtherwise(want, got, "The earlier version was put back")
}

func (c *Client) putDataPolicy(ctx context.Context, before, want datapolicy.Policy, body []byte) (got datapolicy.Policy, err error) {
	got = before
	err = c.commit(ctx, write{
		what: fmt.Sprintf("the update of the data access policy %q", before.Name),
		send: putDataPolicy.explaining(c.dataPolicies.sender(c, putDataPolicy.at(want.ID).Sending(body))),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			now, err := c.DataPolicy(ctx, want.ID)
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

// DeleteDataPolicy deletes a data access policy, and confirms it.
func (c *Client) DeleteDataPolicy(ctx context.Context, id string) error {
	return c.commit(ctx, write{
		what: "the deletion of the data access policy " + id,
		send: deleteDataPolicy.explaining(c.dataPolicies.sender(c, deleteDataPolicy.at(id))),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			_, err := c.DataPolicy(ctx, id)
			return storedIfGone(err)
		},
	})
}
