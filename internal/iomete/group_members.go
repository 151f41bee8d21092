package iomete

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"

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

// additionCheck finds out, once a run, whether adding a member to a group keeps the others. Until that is
// known, additions run alone, each between two listings of the group. Afterwards none needs a listing of its own.
type additionCheck struct {
	alone       sync.RWMutex // removals share it, so that none of them passes for a loss
	keepsOthers atomic.Bool
	lostMembers bool // needs alone
}

// GroupMembers returns the usernames of a group's members, in order. It asks once a run for each group.
// NotFound means that the group is confirmed gone.
func (c *Client) GroupMembers(ctx context.Context, group string) ([]string, error) {
	return c.groupMembers(ctx, group, thisRun)
}

func (c *Client) groupMembers(ctx context.Context, group string, fresh freshness) ([]string, error) {
	return c.groupState.members.of(group).read(ctx, fresh, func() ([]string, error) {
		usernames, err := sortedKeys(adminList[userEntryJSON](ctx, c, getGroupMembers, group))
		return usernames, c.explainMissingGroup(ctx, group, err)
	})
}

// IsGroupMember reports whether a user is in a group. One listing serves all who are.
func (c *Client) IsGroupMember(ctx context.Context, group, username string) (bool, error) {
	read := func(ctx context.Context, fresh freshness) ([]string, error) { return c.groupMembers(ctx, group, fresh) }
	_, found, err := readUntil(ctx, read, containing(access.NewActor(access.User, username).ID))
	return found, err
}

// hasGroup asks from the user's side, which costs one request however large the group is.
func (c *Client) hasGroup(ctx context.Context, user access.Actor, group string) (bool, error) {
	groups, err := c.groups.of(user.ID).read(ctx, rightNow, func() ([]string, error) { return c.namesOf(ctx, getUserGroups, user.ID) })
	return slices.Contains(groups, group), err
}

// AddGroupMember adds a user to a group, and verifies that additions keep the other members.
// With the errors Unconfirmed and MembersLost, the user is or may be a member.
func (c *Client) AddGroupMember(ctx context.Context, group, username string) error {
	user, check := access.NewActor(access.User, username), &c.groupState.additions
	if !check.keepsOthers.Load() {
		check.alone.Lock()
		if !check.keepsOthers.Load() {
			defer check.alone.Unlock()
			return c.addAndCheckOthers(ctx, group, user)
		}
		check.alone.Unlock()
	}
	before, err := c.groupMembers(ctx, group, thisRun)
	if slices.Contains(before, user.ID) {
		before, err = c.groupMembers(ctx, group, rightNow)
	}
	if err != nil {
		return err
	}
	return c.addGroupMember(ctx, group, user, before, func(ctx context.Context) (bool, error) { return c.hasGroup(ctx, user, group) })
}

func (c *Client) addAndCheckOthers(ctx context.Context, group string, user access.Actor) error {
	check := &c.groupState.additions
	before, err := c.groupMembers(ctx, group, rightNow)
	if err != nil {
		return err
	} else if check.lostMembers && len(before) > 0 {
		return failure.Errorf(failure.NotStored, "%s was not added to the group %q, because an earlier addition in this run cost a group its other members", user, group).
			WithRemedy(manageMembersInConsole)
	}
	var after []string
	err = c.addGroupMember(ctx, group, user, before, func(ctx context.Context) (_ bool, err error) {
		after, err = c.groupMembers(ctx, group, rightNow)
		return slices.Contains(after, user.ID), err
	})
	if err != nil {
		return err
	}
	lost := slices.DeleteFunc(slices.Clone(before), func(member string) bool {
		_, kept := slices.BinarySearch(after, member)
		return kept
	})
	if len(lost) > 0 {
		check.lostMembers = check.lostMembers || len(after) == 1
		// All of them, because this message is the only record of who was there.
		return failure.Errorf(failure.MembersLost, "when %s was added to the group %q, these stopped being members: %q", user, group, lost).
			WithRemedy("Unless someone removed them on purpose, add them again in the console. " + manageMembersInConsole)
	}
	check.keepsOthers.Store(len(before) > 0)
	return nil
}

const manageMembersInConsole = "If this installation replaces a group's members at each addition, manage them in the console."

func (c *Client) addGroupMember(ctx context.Context, group string, user access.Actor, before []string, isMember func(context.Context) (bool, error)) error {
	if slices.Contains(before, user.ID) {
		return failure.Errorf(failure.Exists, "%s is a member of the group %q", user, group)
	}
	err := c.commit(ctx, write{
		what: fmt.Sprintf("the addition of %s to the group %q", user, group), creates: true,
		send: c.adminSender(postGroupMember, postGroupMember.at(group).Sending(groupMemberBody(user))),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			found, err := isMember(ctx)
			if failure.Is(err, failure.NotFound) {
				return unchanged, nil
			}
			return storedIf(found), err
		},
	})
	if failure.Is(err, failure.Refused, failure.NotStored) {
		if _, userErr := c.User(ctx, user.ID); failure.Is(userErr, failure.NotFound) {
			return failure.Errorf(failure.NotFound, "there is no %s to add to the group %q", user, group).
				WithRemedy("Correct the name, or create the user in IOMETE or in your directory first.")
		}
	}
	return err
}

// RemoveGroupMember takes a user out of a group, and confirms it.
func (c *Client) RemoveGroupMember(ctx context.Context, group, username string) error {
	c.groupState.additions.alone.RLock()
	defer c.groupState.additions.alone.RUnlock()
	user := access.NewActor(access.User, username)
	return c.commit(ctx, write{
		what: fmt.Sprintf("the removal of %s from the group %q", user, group),
		send: c.adminSender(deleteGroupMember, deleteGroupMember.at(group).Sending(groupMemberBody(user))),
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			if found, err := c.hasGroup(ctx, user, group); err == nil && !found {
				return stored, nil
			}
			// The user may be gone, or have the group through a sub-group. The group's own list decides.
			after, err := c.groupMembers(ctx, group, rightNow)
			if err != nil {
				return storedIfGone(err)
			}
			return storedIf(!slices.Contains(after, user.ID)), nil
		},
	})
}
