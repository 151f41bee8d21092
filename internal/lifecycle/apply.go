package lifecycle

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/report"
)

func (m *managed[M]) call(diags *diag.Diagnostics) Call { return Call{Run: m.run, Diagnostics: diags} }

// store puts a model into the state, with its id. from is the plan or state that it came from. identity may be nil.
func (m *managed[M]) store(ctx context.Context, diags *diag.Diagnostics, state *tfsdk.State, identity *tfsdk.ResourceIdentity, model M, from tftypes.Value) {
	id := m.resource.Describe(model).ID
	state.Raw = withStrings(m.codec.encode(ctx, diags, model, from), map[string]string{"id": id})
	if identity != nil {
		m.setIdentity(ctx, identity, id)
	}
}

// Update changes an object in place.
func (m *managed[M]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	state, planned := m.codec.decode(ctx, diags, req.State.Raw), m.codec.decode(ctx, diags, req.Plan.Raw)
	if diags.HasError() || !RequireClient(diags, m.run.Client) {
		return
	}
	object, newKey := m.resource.Describe(state), m.resource.Describe(planned).Key
	defer m.run.nameBundle(ctx, diags, req.Private, object)
	m.setIdentity(ctx, resp.Identity, object.ID)
	forgetPlan(ctx, diags, resp.Private)
	if !m.requireSameInstallation(ctx, diags, req.Private, "update", object) {
		return
	}
	// Two blocks that agree on an object must not take each other's half-made change for someone else's.
	l := m.run.lockOf(m.Type, newKey)
	l.Lock()
	defer l.Unlock()
	if newKey != object.Key {
		defer m.run.keysFreed.begin()()
	}
	updated, err := m.update(ctx, diags, req, state, planned)
	if err != nil {
		fail(diags, "update", object, err)
	}
	if err == nil || isPartial(err) {
		m.store(ctx, diags, &resp.State, resp.Identity, updated, req.State.Raw)
	}
}

// Delete removes an object, unless another block of this apply wants it.
func (m *managed[M]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	defer m.run.keysFreed.begin()()
	diags := &resp.Diagnostics
	state := m.codec.decode(ctx, diags, req.State.Raw)
	if diags.HasError() || !RequireClient(diags, m.run.Client) {
		return
	}
	object, verb := m.resource.Describe(state), cmp.Or(m.DeleteVerb, "delete")
	defer m.run.nameBundle(ctx, diags, req.Private, object)
	if !m.requireSameInstallation(ctx, diags, req.Private, verb, object) {
		return
	}
	m.run.learnHandOvers(ctx, req.Private)
	l := m.run.lockOf(m.Type, object.Key)
	l.Lock()
	defer l.Unlock()
	if l.wanted == object.ID {
		if !l.created {
			report.Warnings(diags, failure.Errorf(failure.Exists, "%s stays on IOMETE, because another block has just failed to create it", object.Name).
				WithRemedy("Import it into that block, as the error says."))
		}
		return
	}
	left, err := state, m.requireSameObject(ctx, req.Private, req.State.Raw, state)
	if err == nil {
		left, err = m.resource.Delete(ctx, m.call(diags), state)
	}
	if err = m.unlessFlagOff(ctx, req.Private, object, err); err == nil || failure.Is(err, failure.NotFound) {
		l.freed.Store(true)
		return
	}
	fail(diags, verb, object, err)
	if isPartial(err) {
		m.store(ctx, diags, &resp.State, nil, left, req.State.Raw)
	}
}
