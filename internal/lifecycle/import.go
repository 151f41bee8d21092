package lifecycle

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/failure"
)

const (
	// ImportedKey is set in the private state of a resource that came from an import, until the resource clears it.
	ImportedKey = "imported"
	// importingKey is set from the start of an import to the end of its Read.
	importingKey = "importing"
)

// ImportState starts an import from an id or an identity. Read fills in the rest.
func (m *managed[M]) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	diags, id := &resp.Diagnostics, req.ID
	if id == "" && req.Identity != nil {
		id = m.idOf(ctx, diags, req.Identity)
	}
	parts, err := m.Type.Parse(id)
	if err != nil {
		diags.AddError(string(failure.InvalidImportID), fmt.Sprintf("%s\n\nThe id of %s is %s. Example: %q",
			failure.Sentence(err), m.Type, m.Type.Pattern(), m.Type.Example))
		return
	}
	if !RequireClient(diags, m.run.Client) {
		return
	}
	id = m.Type.ID(parts...)
	resp.State.Raw = m.withID(id)
	m.setIdentity(ctx, resp.Identity, id)
	savePrivate(ctx, diags, resp.Private, ImportedKey, true)
	savePrivate(ctx, diags, resp.Private, importingKey, true)
}

// withID returns a state that holds nothing but an id and its parts.
func (m *managed[M]) withID(id string) tftypes.Value {
	attributes := m.partsOf(id)
	attributes["id"] = id
	return withStrings(tftypes.NewValue(m.codec.valueType, nil), attributes)
}

// FillResult completes one result of a list resource with the identity of id and, if the request
// asks for it, the state. fill gets a model that holds only the id and its parts, as after an import.
func FillResult[M any](ctx context.Context, r Resource[M], req list.ListRequest, result *list.ListResult, id string, fill func(*M)) {
	m := newManaged(r)
	m.setIdentity(ctx, result.Identity, id)
	if req.IncludeResource {
		model := m.codec.decode(ctx, &result.Diagnostics, m.withID(id))
		fill(&model)
		result.Resource.Raw = m.codec.encode(ctx, &result.Diagnostics, model, m.withID(id))
	}
}
