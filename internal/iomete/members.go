package iomete

import (
	"context"
	"fmt"
	"maps"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

type memberIdentityJSON struct {
	Type  access.ActorType `json:"type"`
	Value string           `json:"value"`
}

type memberJSON struct {
	ID       string
	Identity memberIdentityJSON
}

func (m memberJSON) Key() string { return m.ID }

func (m memberJSON) MissingField() string {
	return rest.FirstEmpty("id", m.ID, "identity.type", validType(m.Identity.Type), "identity.value", m.Identity.Value)
}

func memberBody(a access.Actor) []byte { return rest.Encode([]memberIdentityJSON{{a.Type, a.ID}}) }

// Members returns a domain's members, in order. NotFound means that the domain is confirmed gone.
func (c *Client) Members(ctx context.Context, domainID string) ([]access.Actor, error) {
	all, err := c.memberships(ctx, domainID, thisRun)
	return access.Actors(all), err
}

// IsMember reports whether an actor is a member of a domain. One listing serves all who ask.
func (c *Client) IsMember(ctx context.Context, domainID string, a access.Actor) (bool, error) {
	all, err := c.memberships(ctx, domainID, thisRun)
	return all[a] != "", err
}

// memberships maps each member to the id of its membership.
func (c *Client) memberships(ctx context.Context, domainID string, fresh freshness) (map[access.Actor]string, error) {
	return c.members.of(domainID).read(ctx, fresh, func() (map[access.Actor]string, error) {
		listed, err := rest.List[memberJSON](ctx, c.rest, getMembers.at(domainID))
		all := map[access.Actor]string{}
		for _, m := range listed {
			all[access.NewActor(m.Identity.Type, m.Identity.Value)] = m.ID
		}
		return all, c.explainMissingDomain(ctx, domainID, err)
	})
}

// AddMember adds an actor to a domain, and verifies that nobody else left it meanwhile.
// With the errors Unconfirmed and MembersLost, the actor is or may be a member.
func (c *Client) AddMember(ctx context.Context, domainID string, a access.Actor) error {
	before, err := c.memberships(ctx, domainID, rightNow)
	if err != nil {
		return err
	} else if before[a] != "" {
		return failure.Errorf(failure.Exists, "%s is a member of the domain %q", a, domainID)
	}
	after, expected := before, maps.Clone(before)
	err = c.commit(ctx, write{
		what: fmt.Sprintf("the addition of %s to the domain %q", a, domainID), creates: true,
		send: c.members.of(domainID).sender(c, postMember.at(domainID).Sending(memberBody(a))),
		readBack: func(ctx context.Context, _ writeResponse) (seen readBackResult, err error) {
			for _, member := range c.moves.joined(domainID) {
				expected[member] = ""
			}
			after, err = c.memberships(ctx, domainID, rightNow)
			return storedIf(after[a] != ""), err
		},
	})
	if err != nil {
		return err
	}
	c.moves.record(domainID, a, joined)
	var lost []access.Actor
	for _, member := range access.Actors(expected) {
		if after[member] == "" && !c.moves.isLeaving(domainID, member) {
			lost = append(lost, member)
		}
	}
	if len(lost) > 0 {
		// All of them, because this message is the only record of who was there.
		return failure.Errorf(failure.MembersLost, "when %s was added to the domain %q, these stopped being members: %s", a, domainID, lost)
	}
	return nil
}

// RemoveMember takes an actor out of a domain, and confirms it.
func (c *Client) RemoveMember(ctx context.Context, domainID string, a access.Actor) error {
	before, err := c.memberships(ctx, domainID, rightNow)
	if failure.Is(err, failure.NotFound) || err == nil && before[a] == "" {
		return nil
	} else if err != nil {
		return err
	}
	c.moves.record(domainID, a, leaving)
	return c.commit(ctx, write{
		what: fmt.Sprintf("the removal of %s from the domain %q", a, domainID),
		send: c.members.of(domainID).sender(c, deleteMember.at(domainID, before[a])),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			after, err := c.memberships(ctx, domainID, rightNow)
			if err != nil {
				return storedIfGone(err)
			}
			return storedIf(after[a] == ""), nil
		},
	})
}
