package iomete

import (
	"context"
	"fmt"
	"slices"
	"strings"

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

func membershipsOf(listed []memberJSON) memberships[access.Actor] {
	all := make(memberships[access.Actor], len(listed))
	for _, m := range listed {
		all[access.NewActor(m.Identity.Type, m.Identity.Value)] = m.ID
	}
	return all
}

func memberBody(a access.Actor) []byte {
	return rest.Encode([]memberIdentityJSON{{Type: a.Type, Value: a.ID}})
}

func (c *Client) domainMembers(domainID string) memberList[access.Actor] {
	return memberList[access.Actor]{
		client: c, state: c.members.of(domainID), keepsMembers: &c.quirks.domainKeepsMembers,
		name: fmt.Sprintf("the domain %q", domainID),
		list: func(ctx context.Context, onePass bool) (memberships[access.Actor], error) {
			r := getMembers.at(domainID)
			if onePass {
				r = r.OnePass(rest.AllPages)
			}
			listed, err := rest.List[memberJSON](ctx, c.rest, r)
			return membershipsOf(listed), c.explainMissingDomain(ctx, domainID, err)
		},
		search: func(ctx context.Context, a access.Actor) (searchResult, error) {
			return c.searchMember(ctx, domainID, a)
		},
		addition: func(a access.Actor) rest.Request { return postMember.at(domainID).Sending(memberBody(a)) },
		removal:  func(_ access.Actor, membership string) rest.Request { return deleteMember.at(domainID, membership) },
	}
}

// searchMember reads the members whose names contain the actor's. The server may refuse or ignore the filters.
func (c *Client) searchMember(ctx context.Context, domainID string, a access.Actor) (searchResult, error) {
	r := getMembers.at(domainID).Where("searchText", a.ID).Where("type", string(a.Type))
	first, err := rest.GetPage[memberJSON](ctx, c.rest, r, 0, rest.PageSize)
	if rest.Rejected(err) || rest.IsRouteMissing(err) {
		return searchResult{}, nil // the whole list will tell why
	} else if err != nil {
		return searchResult{}, err
	}
	if membership := membershipsOf(first.Items)[a]; membership != "" || first.IsWholeList() {
		return searchResult{membership: membership, conclusive: true}, nil
	}
	isNoMatch := func(m memberJSON) bool {
		return !strings.Contains(strings.ToLower(m.Identity.Value), strings.ToLower(a.ID))
	}
	if len(first.Items) >= rest.SmallestCap && slices.ContainsFunc(first.Items, isNoMatch) {
		return searchResult{}, nil
	}
	matches, err := withoutWrites(ctx, &c.members.of(domainID).listing, func() ([]memberJSON, error) { return rest.List[memberJSON](ctx, c.rest, r) })
	return searchResult{membership: membershipsOf(matches)[a], conclusive: true}, c.explainMissingDomain(ctx, domainID, err)
}

// Members returns a domain's members, in order. NotFound means that the domain is confirmed gone.
func (c *Client) Members(ctx context.Context, domainID string) ([]access.Actor, error) {
	all, err := c.domainMembers(domainID).all(ctx, thisRun)
	return access.Actors(all), err
}

// IsMember reports whether an actor is a member of a domain. One listing serves all who ask.
func (c *Client) IsMember(ctx context.Context, domainID string, a access.Actor) (bool, error) {
	return c.domainMembers(domainID).contains(ctx, a)
}

// AddMember adds an actor to a domain. With the errors Unconfirmed and MembersLost, the actor is or may
// be a member. A membership that a grant of this run has made counts as added, and any other as Exists.
func (c *Client) AddMember(ctx context.Context, domainID string, a access.Actor) error {
	err := c.domainMembers(domainID).add(ctx, a)
	if failure.Is(err, failure.Exists) && c.members.of(domainID).grantedAsOutsider.of(a).Load() {
		return nil
	}
	return err
}

// RemoveMember takes an actor out of a domain, and confirms it.
func (c *Client) RemoveMember(ctx context.Context, domainID string, a access.Actor) error {
	return c.domainMembers(domainID).remove(ctx, a)
}

// noteOutsiders is called before actors get a grant, and the result after it. On some servers, a grant on a domain's own
// bundle makes the actor a member. A block for that membership must tell it from one that was made by hand.
func (c *Client) noteOutsiders(ctx context.Context, bundleID string, actors []access.Actor) (granted func()) {
	b, _ := c.CachedBundle(ctx, bundleID) // failing to find out blocks nothing
	if b.Type != DomainBundle {
		return func() {}
	}
	l := c.domainMembers(b.Domain)
	members, err := l.known(ctx)
	for _, a := range actors {
		if err == nil && !members[a] {
			l.state.grantedAsOutsider.of(a).Store(true)
		}
	}
	return func() {
		l.state.listing.forget()
		c.myDomains.forget()
	}
}
