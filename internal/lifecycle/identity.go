package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// Identity is how a resource is named. Its id, its import id and its resource identity are all the same parts.
type Identity struct {
	Parts   []Part
	Example string // of an import id
	// Split takes an id apart. By default the last part is all that follows the others, slashes included.
	Split func(id string) []string
}

// Part is one string attribute of the resource that is part of its id.
type Part struct {
	Name, Doc string
	Check     func(string) error
}

func (i Identity) split(id string) []string {
	if i.Split != nil {
		return i.Split(id)
	}
	return strings.SplitN(id, "/", len(i.Parts))
}

// check reports why id cannot be an import id.
func (i Identity) check(id string) error {
	values := i.split(id)
	if len(values) != len(i.Parts) {
		return fmt.Errorf("%q does not have %d parts", id, len(i.Parts))
	}
	var problems []error
	for n, part := range i.Parts {
		problems = append(problems, part.Check(values[n]))
	}
	return errors.Join(problems...)
}

// attributes returns the parts of an id by their names.
func (i Identity) attributes(id string) map[string]string {
	attributes := map[string]string{}
	for n, value := range i.split(id) {
		attributes[i.Parts[n].Name] = value
	}
	return attributes
}

func (i Identity) set(ctx context.Context, identity *tfsdk.ResourceIdentity, id string) {
	identity.Raw = withStrings(tftypes.NewValue(identity.Schema.Type().TerraformType(ctx), nil), i.attributes(id))
}

func (i Identity) join(ctx context.Context, diags *diag.Diagnostics, identity *tfsdk.ResourceIdentity) string {
	var values []string
	for _, part := range i.Parts {
		var value types.String
		diags.Append(identity.GetAttribute(ctx, path.Root(part.Name), &value)...)
		values = append(values, value.ValueString())
	}
	return strings.Join(values, "/")
}

// pattern spells the form of an id, such as <domain_id>/<catalog>.
func (i Identity) pattern() string {
	var names []string
	for _, part := range i.Parts {
		names = append(names, "<"+part.Name+">")
	}
	return strings.Join(names, "/")
}

func (m *managed[M]) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	attributes := map[string]identityschema.Attribute{}
	for _, part := range m.Identity.Parts {
		attributes[part.Name] = identityschema.StringAttribute{RequiredForImport: true, Description: part.Doc}
	}
	resp.IdentitySchema = identityschema.Schema{Attributes: attributes}
}
