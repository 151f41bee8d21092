package inventory

import (
	"context"
	"strings"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// ReadPolicies adds the data policies of some kinds to a reading. What it cannot read goes into LeftOut.
func (inst *Installation) ReadPolicies(ctx context.Context, c *iomete.Client, kinds []datapolicy.Kind) error {
	r := &reader{client: c, request: Request{DataPolicies: true, PolicyKinds: kinds, SurviveFaults: true}}
	return r.readDataPolicies(ctx, inst)
}

// readDataPolicies reads each kind on its own, so that one that is refused leaves the others whole.
func (r *reader) readDataPolicies(ctx context.Context, inst *Installation) error {
	if !r.request.DataPolicies {
		return nil
	}
	kinds := r.request.PolicyKinds
	if kinds == nil {
		kinds = datapolicy.Kinds
	}
	type result struct {
		policies []datapolicy.Policy
		err      error
	}
	results, err := parallel.Map(ctx, r.client, kinds, func(ctx context.Context, kind datapolicy.Kind) (result, error) {
		policies, err := r.client.DataPolicies(ctx, kind)
		return result{policies: policies, err: err}, r.unlessSurvivable(err)
	})
	if err != nil {
		return err
	}
	var unread []string
	var why error // the kinds need the same role, so the first reason stands for all
	for i, result := range results {
		inst.DataPolicies = append(inst.DataPolicies, result.policies...)
		if result.err == nil {
			continue
		}
		inst.UnreadKinds, unread = append(inst.UnreadKinds, kinds[i]), append(unread, "the "+kinds[i].String()+" policies")
		if why == nil {
			why = withRemedy(result.err)
		}
	}
	if why != nil {
		inst.leaveOutPart(DataPoliciesPart, strings.Join(unread, ", "), why)
	}
	return nil
}
