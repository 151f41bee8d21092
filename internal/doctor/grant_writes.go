package doctor

import (
	"context"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/reconcile"
)

// Every version has these two asset types, with the permissions VIEW and UPDATE.
const (
	compute  = "COMPUTE"
	sparkJob = "SPARK_JOB"
)

var (
	view          = []string{"VIEW"}
	update        = []string{"UPDATE"}
	viewAndUpdate = []string{"UPDATE", "VIEW"}

	oneAssetType  = access.Permissions{compute: view}
	twoAssetTypes = access.Permissions{compute: view, sparkJob: view}
)

// grantChanges has each kind of change that the provider makes to a grant.
var grantChanges = []struct {
	name     string
	from, to access.Permissions
}{
	{name: "grant", to: oneAssetType},
	{name: "add an asset type", from: oneAssetType, to: twoAssetTypes},
	{name: "add a permission", from: twoAssetTypes, to: access.Permissions{compute: viewAndUpdate, sparkJob: view}},
	{name: "remove a permission", from: access.Permissions{compute: viewAndUpdate, sparkJob: view}, to: twoAssetTypes},
	{name: "replace a permission", from: twoAssetTypes, to: access.Permissions{compute: update, sparkJob: view}},
	{name: "remove an asset type", from: access.Permissions{compute: update, sparkJob: view}, to: access.Permissions{compute: update}},
	{name: "revoke", from: access.Permissions{compute: update}},
}

func (s *scratch) ownGrants(ctx context.Context) (iomete.ActorGrants, error) {
	return s.client.ActorGrants(ctx, s.bundle.ID, s.bundle.Owner)
}

// reconcile makes the caller hold want, as an apply would.
func (s *scratch) reconcile(ctx context.Context, want access.Permissions) (warnings []error, err error) {
	held, err := s.ownGrants(ctx)
	if err != nil {
		return nil, err
	}
	me := s.bundle.Owner
	outcome, err := reconcile.Grants(ctx, s.client, s.bundle.ID, iomete.BundleGrants{me: held}, access.Grants{me: want})
	return outcome.Warnings, err
}

// reset makes the caller hold want in the plainest way, by revoking and granting, so that one kind of change that fails spoils no other.
func (s *scratch) reset(ctx context.Context, want access.Permissions) error {
	held, err := s.ownGrants(ctx)
	if err != nil || held.Permissions.Equal(want) && held.HasRows == !want.Empty() {
		return err
	}
	if held.HasRows {
		if _, err := s.client.DeleteGrant(ctx, s.bundle.ID, s.bundle.Owner, held); err != nil {
			return err
		}
	}
	_, err = s.reconcile(ctx, want)
	return err
}

func (s *scratch) checkGrantWrites(ctx context.Context) {
	for _, change := range grantChanges {
		if !change.from.Empty() && s.reset(ctx, change.from) != nil {
			s.add(Check{Status: Unchecked, Name: change.name, Detail: "the grant to start from could not be stored"}.in(writeGroup))
			continue
		}
		var warnings []error
		replies, err := s.traffic.during(func() (err error) {
			warnings, err = s.reconcile(ctx, change.to)
			return err
		})
		c := checkOfWrite(change.name, err, replies)
		switch {
		case err != nil:
		case len(warnings) > 0 && failure.Is(warnings[0], failure.Lapse):
			c.Status, c.Detail = Warning, "it works, but on this installation some of the actor's access lapses for a moment"
		case len(warnings) > 0:
			c = checkOf(Warning, change.name, warnings[0], replies)
		}
		s.add(c.in(writeGroup))
	}
}
