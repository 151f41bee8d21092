package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
)

type dataPolicyResource struct{}

var _ interface {
	lifecycle.Updater[dataPolicyModel]
	lifecycle.ChangeChecker[dataPolicyModel]
} = dataPolicyResource{}

func (dataPolicyResource) Definition(context.Context) lifecycle.Definition {
	return lifecycle.Definition{
		Type:     kind.DataAccessPolicy,
		FreeText: []string{"description"},
		Renaming: &lifecycle.Renaming{Labels: []string{"name", "description"}, Subject: "resources"},
		Schema:   dataPolicySchema,
	}
}

func (dataPolicyResource) Describe(m dataPolicyModel) plancheck.Object {
	id := m.ID.ValueString()
	object := plancheck.Object{Name: "the data access policy " + id, ID: id, Actors: map[access.Actor]path.Path{}}
	if known(m.Name) {
		object.Name = fmt.Sprintf("the data access policy %q", m.Name.ValueString())
		object.Key = "name:" + m.Name.ValueString()
	}
	addActors := func(argument string, rules types.List) {
		for i, rule := range rulesOf(rules) {
			at := path.Root(argument).AtListIndex(i)
			for _, name := range slices.DeleteFunc(rule.Users, datapolicy.IsPlaceholder) {
				object.Actors[access.NewActor(access.User, name)] = at.AtName("users")
			}
			for _, name := range rule.Groups {
				object.Actors[access.NewActor(access.Group, name)] = at.AtName("groups")
			}
		}
	}
	addActors("allow", m.Allow)
	addActors("deny", m.Deny)
	addActors("allow_exceptions", m.AllowExceptions)
	addActors("deny_exceptions", m.DenyExceptions)
	delete(object.Actors, access.NewActor(access.Group, datapolicy.PublicGroup))
	return object
}

// CheckChange validates only what is new, so that whatever the console accepted can be imported and kept.
// An argument that is not known yet is checked when Terraform plans again, during the apply.
func (dataPolicyResource) CheckChange(diags *diag.Diagnostics, change lifecycle.Change[dataPolicyModel]) {
	if change.Action == lifecycle.Destroy {
		return
	}
	m, before, after := change.After, change.Before.policy(), change.After.policy()
	arguments := map[string]attr.Value{
		"name": m.Name, "validity": m.Validity, "resources": m.Resources,
		"allow": m.Allow, "deny": m.Deny, "allow_exceptions": m.AllowExceptions, "deny_exceptions": m.DenyExceptions,
	}
	var old []datapolicy.Problem
	if change.Action != lifecycle.Create {
		old = before.Problems()
	}
	problems := after.Problems()
	// Blank values, as from variables that were not set, must not pass for a policy that never ends.
	if known(m.Validity) && after.Validity == (datapolicy.Validity{}) {
		problems = append(problems, datapolicy.Problem{Argument: "validity", Message: datapolicy.NoTimes})
	}
	for _, problem := range problems {
		if !slices.Contains(old, problem) && isFullyKnown(context.Background(), arguments[problem.Argument]) {
			diags.AddAttributeError(path.Root(problem.Argument), string(failure.InvalidPolicy), problem.Argument+": "+problem.Message)
		}
	}
	if i := slices.IndexFunc(after.Allow, datapolicy.Rule.IsForEveryone); i >= 0 && !datapolicy.Same(before, after) {
		// Terraform shows only the first warning of each summary, so the name is in it.
		diags.AddAttributeWarning(path.Root("allow").AtListIndex(i), fmt.Sprintf("%s: %.255q", failure.OpenToEveryone, after.Name), fmt.Sprintf(
			"The data access policy %q gives %q to every user of the installation, because the user %s and the group %s mean everyone.\n\n"+
				"If that is not meant, name the groups that need the data.", after.Name, after.AllowedToEveryone(), datapolicy.AnyUser, datapolicy.PublicGroup))
	}
}

func (dataPolicyResource) Create(ctx context.Context, call lifecycle.Call, m dataPolicyModel) (dataPolicyModel, error) {
	got, err := call.Client.CreateDataPolicy(ctx, m.policy())
	switch {
	case got.ID == "":
		return m, err
	case failure.Is(err, failure.Exists):
		m.ID = types.StringValue(got.ID)
		return m, err
	}
	m.take(got)
	return m, lifecycle.Partial(err)
}

func (dataPolicyResource) Read(ctx context.Context, call lifecycle.Call, m dataPolicyModel) (dataPolicyModel, error) {
	got, err := call.Client.DataPolicy(ctx, datapolicy.AccessPolicy, m.ID.ValueString())
	if err == nil {
		m.take(got)
	}
	return m, err
}

func (dataPolicyResource) Update(ctx context.Context, call lifecycle.Call, _, m dataPolicyModel) (dataPolicyModel, error) {
	got, err := call.Client.UpdateDataPolicy(ctx, m.policy())
	if got.ID == "" {
		return m, err
	}
	m.take(got)
	return m, lifecycle.Partial(err)
}

func (dataPolicyResource) Delete(ctx context.Context, call lifecycle.Call, m dataPolicyModel) (dataPolicyModel, error) {
	return m, call.Client.DeleteDataPolicy(ctx, datapolicy.AccessPolicy, m.ID.ValueString())
}

func dataPolicyList() list.ListResource {
	return &listResource{
		of: kind.DataAccessPolicy, doc: "Lists every data access policy",
		find: func(ctx context.Context, c *iomete.Client, diags *diag.Diagnostics, _ string) (all []listed, err error) {
			policies, leftOut, err := inventory.ReadDataPolicies(ctx, c, datapolicy.AccessPolicy)
			warnOfLeftOut(diags, leftOut)
			for _, p := range policies {
				all = append(all, listed{id: p.ID, name: p.Name, fill: edited(dataPolicyResource{}, func(m *dataPolicyModel) { m.take(p) })})
			}
			return all, err
		},
	}
}
