package provider

import (
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
)

// identity is how a resource is named. Its id, its import id and its resource
// identity are all the same parts: a domain or bundle, and perhaps an actor in it.
type identity struct {
	scope     string // the attribute that holds the first part
	scopeDoc  string
	check     func(string) error
	withActor bool
	example   string
}

const exampleBundleID = "7f2a8b3c-1234-5678-abcd-ef9012345678"

var (
	domainIdentity     = identity{"id", "The domain's id.", access.CheckDomainID, false, "marketing-dept"}
	memberIdentity     = identity{"domain_id", "The domain's id.", access.CheckDomainID, true, "marketing-dept/USER/ana"}
	bundleIdentity     = identity{"id", "The bundle's id.", access.CheckBundleID, false, exampleBundleID}
	policyIdentity     = identity{"bundle_id", "The bundle's id.", access.CheckBundleID, false, exampleBundleID}
	permissionIdentity = identity{"bundle_id", "The bundle's id.", access.CheckBundleID, true, exampleBundleID + "/GROUP/analysts-group"}
)

func (i identity) parts() []string {
	if i.withActor {
		return []string{i.scope, "actor_type", "actor_id"}
	}
	return []string{i.scope}
}

func (i identity) schema() identityschema.Schema {
	docs := []string{i.scopeDoc, actorTypeDoc, actorNameDoc}
	attributes := map[string]identityschema.Attribute{}
	for n, name := range i.parts() {
		attributes[name] = identityschema.StringAttribute{RequiredForImport: true, Description: docs[n]}
	}
	return identityschema.Schema{Attributes: attributes}
}

type attributeSetter interface {
	SetAttribute(ctx context.Context, at path.Path, value any) diag.Diagnostics
}

// set writes the parts of id into a resource identity or a state.
func (i identity) set(ctx context.Context, into attributeSetter, id string) (diags diag.Diagnostics) {
	names := i.parts()
	for n, part := range strings.SplitN(id, "/", len(names)) {
		diags.Append(into.SetAttribute(ctx, path.Root(names[n]), part)...)
	}
	return diags
}

// parse checks an import id, and returns it as the resource's id spells it.
func (i identity) parse(id string) (string, error) {
	if !i.withActor {
		return id, i.check(id)
	}
	scope, actor, err := access.ParseScopedID(id, i.check)
	return access.ScopedID(scope, actor), err
}

func (i identity) join(ctx context.Context, from *tfsdk.ResourceIdentity, diags *diag.Diagnostics) string {
	var parts []string
	for _, name := range i.parts() {
		var part types.String
		diags.Append(from.GetAttribute(ctx, path.Root(name), &part)...)
		parts = append(parts, part.ValueString())
	}
	return strings.Join(parts, "/")
}

// identified is what every managed resource embeds. It gives it its identity and its import.
type identified struct {
	connected
	identity identity
}

func (c *identified) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = c.identity.schema()
}

// ImportState starts an import from an id or an identity. Read fills in the rest.
func (c *identified) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	i := c.identity
	if req.ID == "" && req.Identity != nil {
		req.ID = i.join(ctx, req.Identity, &resp.Diagnostics)
	}
	id, err := i.parse(req.ID)
	if err != nil {
		resp.Diagnostics.AddError(summaryImportID, fmt.Sprintf("%s\n\nThe id of %s is <%s>. Example: %q",
			failure.Sentence(err), c.typeName, strings.Join(i.parts(), ">/<"), i.example))
	} else if c.ready(&resp.Diagnostics) {
		ok(&resp.Diagnostics, resp.State.SetAttribute(ctx, path.Root("id"), id), i.set(ctx, &resp.State, id), i.set(ctx, resp.Identity, id))
	}
}

func computedID(doc string) schema.StringAttribute {
	return schema.StringAttribute{
		Computed: true, MarkdownDescription: doc,
		PlanModifiers: []planmodifier.String{stringplanmodifier.UseStateForUnknown()},
	}
}

// fixed is a required argument whose change makes it another object.
func fixed(f form, doc string, first ...planmodifier.String) schema.StringAttribute {
	return schema.StringAttribute{
		Required: true, MarkdownDescription: doc + " A change replaces the resource.", Validators: f.alone(),
		PlanModifiers: append(first, stringplanmodifier.RequiresReplace()),
	}
}
