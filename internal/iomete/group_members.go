package iomete

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

const noGroupMembers = "iomete_group_member cannot be used"

var (
	getGroupMembers   = route("iam", http.MethodGet, groupPath+"/users", noGroupMembers).needing(IdentityRole)
	postGroupMember   = route("iam", http.MethodPost, groupPath+"/users", noGroupMembers, Body{JSON: groupMemberBody(someActor)}).needing(IdentityRole)
	deleteGroupMember = route("iam", http.MethodDelete, groupPath+"/users", noGroupMembers, Body{JSON: groupMemberBody(someActor)}).needing(IdentityRole)
)

func groupMemberBody(user access.Actor) []byte { return rest.Encode([]string{user.ID}) }

func (c *Client) groupMembers(group string) memberList[access.Actor] {
	list := func(ctx context.Context, _ bool) (memberships[access.Actor], error) {
		listed, err := shortList[userEntryJSON](ctx, c, getGroupMembers, group)
		all := memberships[access.Actor]{}
		for _, entry := range listed {
			all[access.NewActor(access.User, entry.Username)] = entry.Username
		}
		return all, c.explainMissingGroup(ctx, group, err)
	}
	return memberList[access.Actor]{
		client: c, state: c.membersOfGroup.of(group), keepsMembers: &c.quirks.groupKeepsMembers,
		name: fmt.Sprintf("the group %q", group),
		list: list,
		search: func(ctx context.Context, user access.Actor) (searchResult, error) {
			return c.searchGroupMember(ctx, group, user), nil
		},
		addition: func(user access.Actor) rest.Request { return postGroupMember.at(group).Sending(groupMemberBody(user)) },
		removal: func(user access.Actor, _ string) rest.Request {
			return deleteGroupMember.at(group).Sending(groupMemberBody(user))
		},
	}
}

// searchGroupMember asks from the user's side, which costs one request however large the group is.
func (c *Client) searchGroupMember(ctx context.Context, group string, user access.Actor) searchResult {
	groups, err := c.groupsOfUser.of(user.ID).read(ctx, rightNow, func() ([]string, error) { return c.namesOf(ctx, getUserGroups, user.ID) })
	switch {
	case err != nil:
		return searchResult{} // the group's own list decides
	case slices.Contains(groups, group):
		return searchResult{membership: user.ID, conclusive: true}
	}
	return searchResult{conclusive: true}
}

// GroupMembers returns the usernames of a group's members, in order. NotFound means that the group is confirmed gone.
func (c *Client) GroupMembers(ctx context.Context, group string) ([]string, error) {
	all, err := c.groupMembers(group).all(ctx, thisRun)
	usernames := []string{}
	for _, user := range access.Actors(all) {
		usernames = append(usernames, user.ID)
	}
	return usernames, err
}

// IsGroupMember reports whether a user is in a group. One listing serves all who are.
func (c *Client) IsGroupMember(ctx context.Context, group, username string) (bool, error) {
	return c.groupMembers(group).contains(ctx, access.NewActor(access.User, username))
}

// AddGroupMember adds a user to a group. With the errors Unconfirmed and MembersLost, the user is or may be a member.
func (c *Client) AddGroupMember(ctx context.Context, group, username string) error {
	user := access.NewActor(access.User, username)
	err := c.groupMembers(group).add(ctx, user)
	if failure.Is(err, failure.Refused, failure.NotStored) {
		if _, userErr := c.User(ctx, user.ID); failure.Is(userErr, failure.NotFound) {
			return failure.Errorf(failure.NotFound, "there is no %s", user).
				WithRemedy("Correct the name, or first create the user in IOMETE or in your directory.")
		}
	}
	return err
}

// RemoveGroupMember takes a user out of a group, and confirms it.
func (c *Client) RemoveGroupMember(ctx context.Context, group, username string) error {
	return c.groupMembers(group).remove(ctx, access.NewActor(access.User, username))
}
