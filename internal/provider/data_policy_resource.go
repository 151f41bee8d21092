package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

// dataPolicyResource is the resource of each kind of data policy. The kinds differ in their schemas, and in their lists of rules.
type dataPolicyResource[M any] struct {
	kind   datapolicy.Kind
	schema schema.Schema
	parts  func(*M) (*policyArguments, ruleLists)
}

var _ interface {
	lifecycle.Updater[accessPolicyModel]
	lifecycle.Comparer[accessPolicyModel]
	lifecycle.ChangeChecker[accessPolicyModel]
	lifecycle.ServerChecker[accessPolicyModel]
	lifecycle.DestroyChecker[accessPolicyModel]
} = dataAccessPolicyResource

func (r dataPolicyResource[M]) model(m *M) dataPolicyModel {
	arguments, lists := r.parts(m)
	return dataPolicyModel{kind: r.kind, policyArguments: arguments, lists: lists}
}

func (r dataPolicyResource[M]) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		Type:     r.kind.Type(),
		Schema:   r.schema,
		FreeText: []string{"description", "expression", "filter"},
		Renaming: &lifecycle.Renaming{Labels: []string{"name", "description"}, Subject: "resources"},
	}
}

func (r dataPolicyResource[M]) Describe(model M) plancheck.Object {
	m := r.model(&model)
	id := m.ID.ValueString()
	object := plancheck.Object{Name: fmt.Sprintf("the %s policy %s", r.kind, id), ID: id, Actors: map[access.Actor]path.Path{}}
	if known(m.Name) {
		object.Name = datapolicy.Policy{Kind: r.kind, Name: m.Name.ValueString()}.Title()
		object.Key = policyKey(m.Name.ValueString())
	}
	for _, list := range (&datapolicy.Policy{Kind: r.kind}).RuleLists() {
		for i, entry := range m.lists[list.Argument].Elements() {
			rule, at := ruleOf(entry), path.Root(list.Argument).AtListIndex(i)
			for _, name := range rule.Users {
				if !datapolicy.IsPlaceholder(name) {
					object.Actors[access.NewActor(access.User, name)] = at.AtName("users")
				}
			}
			for _, name := range rule.Groups {
				object.Actors[access.NewActor(access.Group, name)] = at.AtName("groups")
			}
		}
	}
	delete(object.Actors, access.NewActor(access.Group, datapolicy.PublicGroup))
	return object
}

// policyKey never equals a policy's id, even if the name is a number.
func policyKey(name string) string { return "name:" + name }

func (r dataPolicyResource[M]) MeanTheSame(state, planned M) bool {
	m := r.model(&planned)
	return datapolicy.Same(r.model(&state).policy(), m.policy()) && len(m.blanks()) == 0
}

func (r dataPolicyResource[M]) Create(ctx context.Context, call lifecycle.Call, m M) (M, error) {
	got, err := call.Client.CreateDataPolicy(ctx, r.model(&m).policy())
	switch {
	case got.ID == "":
		return m, err
	case failure.Is(err, failure.Exists):
		r.model(&m).ID = types.StringValue(got.ID)
		return m, err
	}
	call.DataPolicies.Plan(got, got) // it is in force, so a deletion that follows exposes nothing
	r.model(&m).fromAPI(got)
	return m, lifecycle.Partial(err)
}

func (r dataPolicyResource[M]) Read(ctx context.Context, call lifecycle.Call, m M) (M, error) {
	got, err := call.Client.DataPolicy(ctx, r.kind, r.model(&m).ID.ValueString())
	if err == nil {
		r.model(&m).fromAPI(got)
	}
	return m, err
}

func (r dataPolicyResource[M]) Update(ctx context.Context, call lifecycle.Call, _, m M) (M, error) {
	got, err := call.Client.UpdateDataPolicy(ctx, r.model(&m).policy())
	if got.ID == "" {
		return m, err
	}
	call.DataPolicies.Plan(got, got)
	r.model(&m).fromAPI(got)
	return m, lifecycle.Partial(err)
}

func (r dataPolicyResource[M]) Delete(ctx context.Context, call lifecycle.Call, m M) (M, error) {
	policy := r.model(&m).policy()
	err := call.Client.DeleteDataPolicy(ctx, r.kind, policy.ID)
	if err == nil {
		call.DataPolicies.Plan(policy, datapolicy.Policy{}) // for the blocks that Terraform plans again after this
	}
	return m, err
}

func (r dataPolicyResource[M]) list() list.ListResource {
	return &listResource{
		of: r.kind.Type(), doc: fmt.Sprintf("Lists every %s policy", r.kind),
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, _ string) (all []listed, err error) {
			policies, leftOut, err := inventory.ReadDataPolicies(ctx, c, r.kind)
			report.Warnings(diags, leftOutWarning(leftOut))
			for _, p := range policies {
				all = append(all, listed{id: p.ID, name: p.Name, fill: edited(r, func(m *M) { r.model(m).fromAPI(p) })})
			}
			return all, err
		},
	}
}
