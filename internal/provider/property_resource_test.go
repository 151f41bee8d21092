package provider_test

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-iomete/internal/mock"
)

// grantValue is the configuration, plan or state of either grant resource. Nil means that there is none.
type grantValue struct {
	ID          string           `json:"id,omitempty"`
	BundleID    string           `json:"bundle_id"`
	ActorType   string           `json:"actor_type,omitempty"`
	ActorID     string           `json:"actor_id,omitempty"`
	Permissions perms            `json:"permissions,omitzero"`
	Users       map[string]perms `json:"users,omitzero"`
	Groups      map[string]perms `json:"groups,omitzero"`
}

// listed has a key for each actor that v names.
func (v *grantValue) listed() grants {
	all := grants{}
	if v == nil {
		return all
	}
	if v.ActorID != "" {
		all[mock.Actor{ID: v.ActorID, Type: v.ActorType}] = v.Permissions
	}
	for name, p := range v.Users {
		all[mock.User(name)] = p
	}
	for name, p := range v.Groups {
		all[mock.Group(name)] = p
	}
	return all
}

// grantResource makes Terraform's calls about one resource.
type grantResource struct {
	plugin
	typeName string
}

func (r grantResource) decode(value *tfprotov6.DynamicValue) (v *grantValue) {
	err := json.Unmarshal(r.resourceJSON(r.typeName, value), &v)
	return must(v, err)
}

func (r grantResource) refresh(ctx context.Context, state *tfprotov6.DynamicValue, private []byte) (*grantValue, diagnostics) {
	resp := must(r.ReadResource(ctx, &tfprotov6.ReadResourceRequest{TypeName: r.typeName, CurrentState: state, Private: private}))
	if diagnostics(resp.Diagnostics).failed() {
		return nil, resp.Diagnostics
	}
	return r.decode(resp.NewState), resp.Diagnostics
}

func (r grantResource) adopt(ctx context.Context, id string) (*grantValue, diagnostics) {
	resp := must(r.ImportResourceState(ctx, &tfprotov6.ImportResourceStateRequest{TypeName: r.typeName, ID: id}))
	return r.refresh(ctx, resp.ImportedResources[0].State, resp.ImportedResources[0].Private)
}

func (r grantResource) plan(ctx context.Context, state, config *grantValue) (*tfprotov6.DynamicValue, diagnostics) {
	proposed := config
	if state != nil && config != nil {
		proposed = new(*config)
		proposed.ID = state.ID
	}
	resp := must(r.PlanResourceChange(ctx, &tfprotov6.PlanResourceChangeRequest{
		TypeName: r.typeName, PriorState: dynamic(state), ProposedNewState: dynamic(proposed), Config: dynamic(config),
	}))
	return resp.PlannedState, resp.Diagnostics
}

func (r grantResource) apply(ctx context.Context, state, config *grantValue, plan *tfprotov6.DynamicValue) (*grantValue, diagnostics) {
	resp := must(r.ApplyResourceChange(ctx, &tfprotov6.ApplyResourceChangeRequest{
		TypeName: r.typeName, PriorState: dynamic(state), PlannedState: plan, Config: dynamic(config),
	}))
	return r.decode(resp.NewState), resp.Diagnostics
}
