package lifecycle

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"terraform-provider-iomete/internal/failure"
)

func (m *managed[M]) call(diags *diag.Diagnostics) Call { return Call{Run: m.run, Diagnostics: diags} }

func (m *managed[M]) keyOf(object Object) objectKey {
	return objectKey{typeName: m.TypeName, key: object.Key}
}

// store puts a model into the state, with its id. identity may be nil.
func (m *managed[M]) store(ctx context.Context, diags *diag.Diagnostics, state *tfsdk.State, identity *tfsdk.ResourceIdentity, model M) {
	id := m.resource.Describe(model).ID
	state.Raw = withStrings(m.codec.encode(ctx, diags, model), map[string]string{"id": id})
	if identity != nil {
		m.Identity.set(ctx, identity, id)
	}
}

// Create never adopts an object that exists, and never loses one that it has made.
func (m *managed[M]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	diags := &resp.Diagnostics
	planned := m.codec.decode(ctx, diags, req.Plan.Raw)
	if diags.HasError() || !RequireClient(diags, m.run.Client) {
		return
	}
	object := m.resource.Describe(planned)
	claim := m.run.claims.lock(m.keyOf(object))
	defer claim.Unlock()
	if claim.created {
		diags.AddError(string(failure.Duplicate), "Another block of this configuration has just created "+object.Name+". Merge the two blocks into one.")
		return
	}
	created, err := m.resource.Create(ctx, m.call(diags), planned)
	if err != nil {
		fail(diags, "create", object, err, m.creationAdvice(err, cmp.Or(m.resource.Describe(created).ID, object.ID)))
	}
	if err == nil || isPartial(err) {
		claim.created = true
		m.store(ctx, diags, &resp.State, resp.Identity, created)
	}
}

func (m *managed[M]) creationAdvice(err error, id string) string {
	switch {
	case isPartial(err):
		return taintAdvice
	case failure.Is(err, failure.Exists, failure.Unconfirmed) && id != "":
		return ImportAdvice(m.TypeName, id)
	}
	return ""
}

// Update changes an object in place.
func (m *managed[M]) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	diags := &resp.Diagnostics
	state, planned := m.codec.decode(ctx, diags, req.State.Raw), m.codec.decode(ctx, diags, req.Plan.Raw)
	if diags.HasError() || !RequireClient(diags, m.run.Client) {
		return
	}
	updated, err := planned, error(nil)
	if updater, updates := m.resource.(Updater[M]); updates {
		updated, err = updater.Update(ctx, m.call(diags), state, planned)
	}
	if err != nil {
		fail(diags, "update", m.resource.Describe(planned), err)
	}
	if err != nil && !isPartial(err) {
		updated = state
	}
	m.store(ctx, diags, &resp.State, resp.Identity, updated)
}

// Delete removes an object, unless another block has just created it.
func (m *managed[M]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	diags := &resp.Diagnostics
	state := m.codec.decode(ctx, diags, req.State.Raw)
	if diags.HasError() || !RequireClient(diags, m.run.Client) {
		return
	}
	object := m.resource.Describe(state)
	claim := m.run.claims.lock(m.keyOf(object))
	defer claim.Unlock()
	if claim.created {
		return
	}
	left, err := m.resource.Delete(ctx, m.call(diags), state)
	if err == nil || failure.Is(err, failure.NotFound) {
		return
	}
	fail(diags, cmp.Or(m.DeleteVerb, "delete"), object, err)
	if isPartial(err) {
		m.store(ctx, diags, &resp.State, nil, left)
	}
}
