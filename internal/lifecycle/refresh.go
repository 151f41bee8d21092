package lifecycle

import (
	"context"
	"reflect"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-iomete/internal/failure"
)

// Read refreshes one resource. Only confirmed absence drops it.
func (m *managed[M]) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	state := m.codec.decode(ctx, diags, req.State.Raw)
	if diags.HasError() {
		return
	}
	object := m.resource.Describe(state)
	m.Identity.set(ctx, resp.Identity, object.ID)
	forgetPlan(ctx, diags, resp.Private)
	if !m.run.canRefresh(diags) {
		return
	}
	call := m.call(diags)
	call.Importing = loadPrivate[bool](ctx, req.Private, ImportedKey) && loadPrivate[origin](ctx, req.Private, originKey) == origin{}
	now, err := m.resource.Read(ctx, call, state)
	if err != nil && !failure.Is(err, failure.NotFound) {
		fail(diags, "read", object, err)
		return
	}
	found, changed := err == nil, err == nil && !reflect.DeepEqual(now, state)
	current := object
	if changed { // most refreshes find no change, and so need not describe or encode anything again
		current = m.resource.Describe(now)
	}
	if m.refreshOrigin(ctx, diags, resp.Private, object, current, found); diags.HasError() {
		return
	}
	if !found {
		m.run.vanished.Store(m.keyOf(object), true)
		resp.State.RemoveResource(ctx)
		return
	}
	if changed {
		m.store(ctx, diags, &resp.State, resp.Identity, now, req.State.Raw)
	}
	m.labelInstallation(&resp.State, current, loadPrivate[origin](ctx, resp.Private, originKey))
	m.run.ledger.noteExisting(m.keyOf(current), current)
}
