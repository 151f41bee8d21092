package doctor

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/datapolicy"
)

func (d *doctor) checkDataPolicies(ctx context.Context) {
	var set datapolicy.Set
	for _, kind := range datapolicy.Kinds {
		var policies []datapolicy.Policy
		replies, err := d.traffic.during(func() (err error) {
			policies, err = d.client.DataPolicies(ctx, kind)
			return err
		})
		if set.Policies = append(set.Policies, policies...); err != nil {
			set.Unread = append(set.Unread, kind)
		}
		managed := slices.Contains(datapolicy.ManagedKinds, kind)
		if managed || len(policies) > 0 || err != nil { // few installations have tag policies
			d.addRead(dataPolicyArea, fmt.Sprint(kind, " policies"), nonEmpty(policies, err), replies)
		}
		if managed {
			d.checkOnePolicy(ctx, kind, policies)
		} else if err == nil && len(replies) > 0 {
			d.settle(tagLists, cmp.Or(absence(replies[0]), "exist"))
		}
	}
	d.answerFromPolicies(set)
	d.checkAccess(ctx, set)
}

func (d *doctor) checkOnePolicy(ctx context.Context, kind datapolicy.Kind, policies []datapolicy.Policy) {
	read(d, dataPolicyArea, fmt.Sprint("one ", kind, " policy"), policies, func(p datapolicy.Policy) error {
		replies, err := d.traffic.during(func() error {
			_, err := d.client.DataPolicy(ctx, kind, p.ID)
			return err
		})
		if err == nil && len(replies) > 0 {
			d.settle(policyByID, cmp.Or(absence(replies[0]), refusal(replies[0]), "works"))
		}
		return emptyIfGone(err)
	})
}

// answerFromPolicies looks for two policies on the same resources, which show that the installation stores the second.
func (d *doctor) answerFromPolicies(set datapolicy.Set) {
	seen := map[string]bool{}
	for _, p := range set.OfKind(datapolicy.ManagedKinds...) {
		key := fmt.Sprintf("%s %#v", p.Kind, p.Resources)
		if seen[key] {
			d.settle(sameResources, "stored")
		}
		seen[key] = true
	}
}
