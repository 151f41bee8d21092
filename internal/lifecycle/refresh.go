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
	if !m.run.canRefresh(diags) {
		return
	}
	now, err := m.resource.Read(ctx, m.call(diags), state)
	switch {
	case failure.Is(err, failure.NotFound):
		resp.State.RemoveResource(ctx)
	case err != nil:
		fail(diags, "read", object, err)
	case !reflect.DeepEqual(now, state): // encoding is slow, and most refreshes find no change
		m.store(ctx, diags, &resp.State, resp.Identity, now)
	}
}
