package lifecycle

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/plancheck"
)

// Create never adopts an object that exists, and never loses one that it has made.
func (m *managed[M]) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	m.run.applying.Store(true)
	diags := &resp.Diagnostics
	planned := m.codec.decode(ctx, diags, req.Plan.Raw)
	if diags.HasError() || !RequireClient(diags, m.run.Client) {
		return
	}
	object := m.resource.Describe(planned)
	defer m.run.nameBundle(ctx, diags, nil, object)
	created, err := m.createInTurn(ctx, m.call(diags), m.run.lockOf(m.Type, object.Key), planned)
	made := m.resource.Describe(created)
	if err != nil {
		fail(diags, "create", object, err, m.creationAdvice(err, cmp.Or(made.ID, object.ID)))
	}
	if err != nil && !isPartial(err) {
		return
	}
	m.store(ctx, diags, &resp.State, resp.Identity, created, req.Plan.Raw)
	current, _ := m.run.installationOf(ctx, made) // the address alone still protects it, and the next refresh asks again
	if m.codec.hasInstallation && !attributesOf(resp.State.Raw)[installationName].IsKnown() {
		resp.State.Raw = withInstallation(resp.State.Raw, made, current)
	}
	savePrivate(ctx, diags, resp.Private, installationKey, current)
}

// createInTurn tries again if an object was in the way, and another block deletes or renames it a moment later.
// The wait only spares an error: if the deletion comes later still, the lock keeps the object.
func (m *managed[M]) createInTurn(ctx context.Context, call Call, l *lock, planned M) (M, error) {
	freed := m.run.keysFreed.count()
	l.Lock()
	defer l.Unlock()
	created, err := m.create(ctx, call, l, planned)
	if isInTheWay(err) {
		l.Unlock()
		m.run.keysFreed.await(ctx, l.freed.Load)
		l.Lock()
		if l.freed.Load() || m.run.keysFreed.count() > freed {
			created, err = m.create(ctx, call, l, planned)
		}
	}
	if made := err == nil || isPartial(err); made || isInTheWay(err) {
		l.created, l.wanted = made, m.resource.Describe(created).ID
	}
	return created, err
}

func isInTheWay(err error) bool { return failure.Is(err, failure.Exists) && !isPartial(err) }

func (m *managed[M]) create(ctx context.Context, call Call, l *lock, planned M) (M, error) {
	if l.created {
		return planned, failure.Errorf(failure.Duplicate, "another block of this configuration has just created it. Merge the two blocks into one")
	}
	call.Recreating = l.freed.Load()
	found, err := m.resource.Create(ctx, call, planned)
	if !isInTheWay(err) || call.Recreating || l.doomed == "" || l.doomed != m.resource.Describe(found).ID {
		return found, err
	}
	// The plan destroys what is in the way, and Terraform has not come to that yet.
	if found, err = m.resource.Read(ctx, call, found); err == nil {
		_, err = m.resource.Delete(ctx, call, found)
	}
	if err != nil && !failure.Is(err, failure.NotFound) {
		return planned, failure.Errorf(failure.KindOf(err), "the one that this plan destroys is still in the way: %v", err)
	}
	return m.resource.Create(ctx, call, planned)
}

func (m *managed[M]) creationAdvice(err error, id string) string {
	switch {
	case isPartial(err):
		return "The resource is in the state, marked as tainted. Run \"terraform untaint\" on it to have the next " +
			"apply finish it in place; otherwise that apply removes it first and creates it again."
	case failure.Is(err, failure.Exists, failure.Unconfirmed) && id != "":
		return plancheck.ImportAdvice(m.Type, id)
	}
	return ""
}
