package lifecycle

import (
	"context"
	"fmt"
	"maps"
	"reflect"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-iomete/internal/report"
)

// codec converts between Terraform's values and a resource's model, which lacks the attribute that this package adds.
type codec[M any] struct {
	schema, ownSchema  schema.Schema
	valueType, ownType tftypes.Type
	hasInstallation    bool
	fields             []modelField
}

// modelField is the field of a model that holds one attribute. Its type is the framework's, such as types.String.
type modelField struct {
	attribute string
	valueType attr.Type
	index     []int
}

func newCodec[M any](own schema.Schema, hasInstallation bool) codec[M] {
	c := codec[M]{schema: own, ownSchema: own, hasInstallation: hasInstallation}
	if hasInstallation {
		c.schema.Attributes = maps.Clone(own.Attributes)
		c.schema.Attributes[installationName] = installationAttribute
	}
	c.valueType, c.ownType = c.schema.Type().TerraformType(context.Background()), own.Type().TerraformType(context.Background())
	for _, field := range reflect.VisibleFields(reflect.TypeFor[M]()) {
		if name := field.Tag.Get("tfsdk"); name != "" {
			c.fields = append(c.fields, modelField{attribute: name, valueType: own.Attributes[name].GetType(), index: field.Index})
		}
	}
	return c
}

// own returns a value without the added attribute.
func (c codec[M]) own(value tftypes.Value) tftypes.Value {
	if !c.hasInstallation {
		return value
	}
	attributes := attributesOf(value)
	delete(attributes, installationName)
	return tftypes.NewValue(c.ownType, attributes)
}

// decode returns the zero model for a null value. It avoids the framework's Get, which compiles
// a regular expression for every field at every call: that was the largest cost of an unchanged plan.
func (c codec[M]) decode(ctx context.Context, diags *diag.Diagnostics, value tftypes.Value) (model M) {
	if value.IsNull() {
		return model
	}
	attributes, target := attributesOf(value), reflect.ValueOf(&model).Elem()
	for _, field := range c.fields {
		decoded, err := field.valueType.ValueFromTerraform(ctx, attributes[field.attribute])
		if err != nil {
			diags.AddError(report.Explain(fmt.Errorf("cannot read the attribute %s: %w", field.attribute, err)))
			return model
		}
		target.FieldByIndex(field.index).Set(reflect.ValueOf(decoded))
	}
	return model
}

// encode returns a model as a value, with the added attribute as it is in like.
func (c codec[M]) encode(ctx context.Context, diags *diag.Diagnostics, model M, like tftypes.Value) tftypes.Value {
	state := tfsdk.State{Schema: c.ownSchema}
	if problems := state.Set(ctx, model); problems.HasError() {
		diags.Append(problems...)
		return like
	} else if !c.hasInstallation {
		return state.Raw
	}
	attributes := attributesOf(state.Raw)
	attributes[installationName] = attributesOf(like)[installationName]
	return tftypes.NewValue(c.valueType, attributes)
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
