package lifecycle

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// codec converts between Terraform's values and a resource's model.
type codec[M any] struct{ schema schema.Schema }

func newCodec[M any](own schema.Schema) codec[M] { return codec[M]{schema: own} }

// decode returns the zero model for a null value.
func (c codec[M]) decode(ctx context.Context, diags *diag.Diagnostics, value tftypes.Value) (model M) {
	if !value.IsNull() {
		diags.Append(tfsdk.State{Schema: c.schema, Raw: value}.Get(ctx, &model)...)
	}
	return model
}

func (c codec[M]) encode(ctx context.Context, diags *diag.Diagnostics, model M) tftypes.Value {
	state := tfsdk.State{Schema: c.schema}
	diags.Append(state.Set(ctx, model)...)
	return state.Raw
}

// attributesOf returns a copy of an object's attributes. A null object has none.
func attributesOf(object tftypes.Value) map[string]tftypes.Value {
	attributes := map[string]tftypes.Value{}
	_ = object.As(&attributes) // a resource's value is always a known object
	return maps.Clone(attributes)
}

// withStrings returns an object with some of its attributes set. In a null object, the others become null.
func withStrings(object tftypes.Value, values map[string]string) tftypes.Value {
	attributes := attributesOf(object)
	if objectType, isObject := object.Type().(tftypes.Object); isObject && object.IsNull() {
		for name, attributeType := range objectType.AttributeTypes {
			attributes[name] = tftypes.NewValue(attributeType, nil)
		}
	}
	for name, value := range values {
		attributes[name] = tftypes.NewValue(tftypes.String, value)
	}
	return tftypes.NewValue(object.Type(), attributes)
}
