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
	m.setIdentity(ctx, resp.Identity, object.ID)
	forgetPlan(ctx, diags, resp.Private)
	if !m.run.canRefresh(diags) {
		return
	}
	defer m.run.nameBundle(ctx, diags, req.Private, object)
	call := m.call(diags)
	if call.Importing = loadPrivate[bool](ctx, req.Private, importingKey); call.Importing {
		diags.Append(resp.Private.SetKey(ctx, importingKey, nil)...)
	}
	now, err := m.resource.Read(ctx, call, state)
	err = m.unlessFlagOff(ctx, req.Private, object, err)
	found, current := err == nil, object
	changed := found && !reflect.DeepEqual(now, state)
	if changed { // most refreshes find no change, and so need not describe or encode anything again
		current = m.resource.Describe(now)
		m.store(ctx, diags, &resp.State, resp.Identity, now, req.State.Raw)
		err = m.compareObject(ctx, req.Private, object, current, req.State.Raw, resp.State.Raw)
	}
	if err != nil && !failure.Is(err, failure.NotFound) {
		fail(diags, "read", object, err)
	} else {
		m.refreshInstallation(ctx, diags, resp.Private, object, current, found)
	}
	switch {
	case diags.HasError():
		resp.State.Raw = req.State.Raw
		return
	case !found:
		m.run.vanished.Store(objectKey{of: m.Type, key: object.Key}, true)
		resp.State.RemoveResource(ctx)
		return
	case call.Importing && m.codec.hasInstallation:
		resp.State.Raw = withInstallation(resp.State.Raw, current, loadPrivate[installation](ctx, resp.Private, installationKey))
	case changed && !call.Importing && m.run.index.Destroys(m.Type, object.ID):
		m.warnOfStaleDestruction(ctx, diags, object, req.State.Raw, resp.State.Raw)
	}
	m.markRefreshed(ctx, diags, resp.Private)
	m.run.index.NoteExisting(m.Type, current)
}
