package lifecycle

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/failure"
)

func (m *managed[M]) call(diags *diag.Diagnostics) Call { return Call{Run: m.run, Diagnostics: diags} }

func (m *managed[M]) keyOf(object Object) objectKey {
	return objectKey{typeName: m.TypeName, key: object.Key}
}

// store puts a model into the state, with its id. from is the plan or state that it came from. identity may be nil.
func (m *managed[M]) store(ctx context.Context, diags *diag.Diagnostics, state *tfsdk.State, identity *tfsdk.ResourceIdentity, model M, from tftypes.Value) {
	id := m.resource.Describe(model).ID
	state.Raw = withStrings(m.codec.encode(ctx, diags, model, from), map[string]string{"id": id})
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
	created, err := m.createAfterDeletions(ctx, diags, object, planned)
	made := m.resource.Describe(created)
	if err != nil {
		fail(diags, "create", object, err, m.creationAdvice(err, cmp.Or(made.ID, object.ID)))
	}
	if err != nil && !isPartial(err) {
		return
	}
	m.store(ctx, diags, &resp.State, resp.Identity, created, req.Plan.Raw)
	m.run.learn(made)
	current, _ := m.run.originNow(ctx, made) // the address alone still protects it, and the next refresh asks again
	m.labelInstallation(&resp.State, made, current)
	savePrivate(ctx, diags, resp.Private, originKey, current)
}

// createAfterDeletions tries again if what was in the way may have been another block's, and this apply has destroyed it since.
// Terraform does not order the two when a block is renamed without a moved block, or when count indexes shift.
func (m *managed[M]) createAfterDeletions(ctx context.Context, diags *diag.Diagnostics, object Object, planned M) (M, error) {
	claim, deletions := m.run.claims.of(m.keyOf(object)), m.run.deletions.count()
	created, err := m.createOnce(ctx, diags, claim, planned)
	if !failure.Is(err, failure.Exists) || isPartial(err) {
		return created, err
	}
	if m.run.deletions.await(ctx, claim.deleted.Load) || m.run.deletions.count() > deletions {
		return m.createOnce(ctx, diags, claim, planned)
	}
	return created, err
}

func (m *managed[M]) createOnce(ctx context.Context, diags *diag.Diagnostics, claim *claim, planned M) (M, error) {
	claim.Lock()
	defer claim.Unlock()
	if claim.created {
		return planned, failure.Errorf(failure.Duplicate, "another block of this configuration has just created it. Merge the two blocks into one")
	}
	created, err := m.resource.Create(ctx, m.call(diags), planned)
	claim.created = err == nil || isPartial(err)
	return created, err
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
	object := m.resource.Describe(state)
	m.Identity.set(ctx, resp.Identity, object.ID)
	forgetPlan(ctx, diags, resp.Private)
	if !m.requireSameInstallation(ctx, diags, req.Private, "update", object) {
		return
	}
	// Two blocks that agree on an object must not take each other's half-made change for someone else's.
	claim := m.run.claims.of(m.keyOf(object))
	claim.Lock()
	defer claim.Unlock()
	updated, err := m.update(ctx, diags, req, state, planned)
	if err != nil {
		fail(diags, "update", object, err)
	}
	if err == nil || isPartial(err) {
		m.store(ctx, diags, &resp.State, resp.Identity, updated, req.State.Raw)
	}
}

// Delete removes an object, unless another block has just created it.
func (m *managed[M]) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	defer m.run.deletions.begin()()
	diags := &resp.Diagnostics
	state := m.codec.decode(ctx, diags, req.State.Raw)
	if diags.HasError() || !RequireClient(diags, m.run.Client) {
		return
	}
	object, verb := m.resource.Describe(state), cmp.Or(m.DeleteVerb, "delete")
	if !m.requireSameInstallation(ctx, diags, req.Private, verb, object) {
		return
	}
	claim := m.run.claims.of(m.keyOf(object))
	claim.Lock()
	defer claim.Unlock()
	if claim.created {
		return
	}
	left, err := m.resource.Delete(ctx, m.call(diags), state)
	if err == nil || failure.Is(err, failure.NotFound) {
		claim.deleted.Store(true)
		return
	}
	fail(diags, verb, object, err)
	if isPartial(err) {
		m.store(ctx, diags, &resp.State, nil, left, req.State.Raw)
	}
}
