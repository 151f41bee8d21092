package lifecycle

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/failure"
)

// ImportedKey is set in the private state of a resource that was imported.
const ImportedKey = "imported"

// ImportState starts an import from an id or an identity. Read fills in the rest.
func (m *managed[M]) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	diags, id := &resp.Diagnostics, req.ID
	if id == "" && req.Identity != nil {
		id = m.Identity.join(ctx, diags, req.Identity)
	}
	if err := m.Identity.check(id); err != nil {
		diags.AddError(string(failure.InvalidImportID), fmt.Sprintf("%s\n\nThe id of %s is %s. Example: %q",
			failure.Sentence(err), m.TypeName, m.Identity.pattern(), m.Identity.Example))
		return
	}
	if !RequireClient(diags, m.run.Client) {
		return
	}
	// The resource knows how its id is spelled: a username, for one, is in lower case.
	id = m.resource.Describe(m.codec.decode(ctx, diags, m.withID(id))).ID
	resp.State.Raw = m.withID(id)
	if m.codec.hasInstallation {
		resp.State.Raw = withStrings(resp.State.Raw, map[string]string{installationName: ""})
	}
	m.Identity.set(ctx, resp.Identity, id)
	diags.Append(resp.Private.SetKey(ctx, ImportedKey, []byte("true"))...)
}

// withID returns a state that holds nothing but an id and its parts.
func (m *managed[M]) withID(id string) tftypes.Value {
	attributes := m.Identity.attributes(id)
	attributes["id"] = id
	return withStrings(tftypes.NewValue(m.codec.valueType, nil), attributes)
}

// FillResult completes one result of a list resource with the identity of id and, if the request
// asks for it, the state. fill gets a model that holds only the id and its parts, as after an import.
func FillResult[M any](ctx context.Context, r Resource[M], req list.ListRequest, result *list.ListResult, id string, fill func(*M)) {
	m := newManaged(r)
	m.Identity.set(ctx, result.Identity, id)
	if req.IncludeResource {
		model := m.codec.decode(ctx, &result.Diagnostics, m.withID(id))
		fill(&model)
		result.Resource.Raw = m.codec.encode(ctx, &result.Diagnostics, model, m.withID(id))
	}
}
