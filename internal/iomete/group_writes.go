package iomete

import (
	"context"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/rest"
)

// CreateGroup creates a group. With the error Unconfirmed, it may exist.
func (c *Client) CreateGroup(ctx context.Context, name, description string) error {
	if _, err := c.Group(ctx, name); err == nil {
		return failure.Errorf(failure.Exists, "the group %q exists", name)
	} else if !failure.Is(err, failure.NotFound) {
		return err
	}
	err := c.commit(ctx, write{
		what: fmt.Sprintf("the creation of the group %q", name), creates: true,
		send: func(ctx context.Context) ([]byte, error) {
			return c.rest.Do(ctx, postGroup.at().Sending(groupBody(name, description)))
		},
		readBack: func(ctx context.Context, _ writeResponse) (readBackResult, error) {
			got, err := c.unconfirmedGroup(ctx, name)
			switch {
			case rest.SaysMissing(err):
				return unchanged, nil
			case err != nil:
				return unchanged, err
			case got.Description != nil && *got.Description != description:
				return different, nil
			}
			return stored, nil
		},
	})
	c.noteGroup(Group{Name: name, Origin: LocalOrigin, Description: &description}, true, err)
	return err
}

// DeleteGroup deletes a group with its memberships and admin roles, and confirms it.
func (c *Client) DeleteGroup(ctx context.Context, name string) error {
	c.deleted.of(access.NewActor(access.Group, name)).Store(true)
	err := c.commit(ctx, write{
		what: fmt.Sprintf("the deletion of the group %q", name),
		send: func(ctx context.Context) ([]byte, error) { return c.rest.Do(ctx, deleteGroup.at(name)) },
		readBack: func(ctx context.Context, response writeResponse) (readBackResult, error) {
			_, err := c.unconfirmedGroup(ctx, name)
			if response.accepted && rest.SaysMissing(err) {
				return stored, nil
			}
			return storedIfGone(c.explainMissingGroup(ctx, name, err))
		},
	})
	c.noteGroup(Group{Name: name}, false, err)
	return err
}

// noteGroup brings the cache up to date after the creation or deletion of a group, which may have failed.
func (c *Client) noteGroup(g Group, exists bool, writeErr error) {
	a := access.NewActor(access.Group, g.Name)
	c.exists.forget(a)
	c.directories.of(access.Group).note(exists && writeErr == nil, a)
	c.membersOfGroup.forget(g.Name)
	if !exists {
		c.groupsOfUser.forgetAll()
	}
	if writeErr != nil {
		c.groups.forget()
		return
	}
	c.groups.correct(func(all []Group) []Group {
		all = slices.DeleteFunc(slices.Clone(all), func(other Group) bool { return other.Name == g.Name })
		if i, _ := searchGroups(all, g.Name); exists {
			return slices.Insert(all, i, g)
		}
		return all
	})
}
