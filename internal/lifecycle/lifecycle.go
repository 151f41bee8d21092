// Package lifecycle does what every resource does alike: identity, import, the checks
// across blocks, runs and installations, and what goes into the state after a failure.
// A resource supplies its schema, its model and its calls, and New adds the rest.
package lifecycle

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"

	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/plancheck"
	"terraform-provider-iomete/internal/report"
)

// Resource is what differs from one type of resource to the next. M is its model.
//
// The calls return errors and leave the diagnostics to this package. Each returns
// the model as the server holds it, in the spelling of the model that it was given.
type Resource[M any] interface {
	// Definition returns the resource's type and schema.
	Definition(context.Context) Definition
	// Describe says which object a model stands for. Any value in it may be null or unknown.
	Describe(M) plancheck.Object

	// Create fails with failure.Exists if the object is someone else's, and returns enough to name its import id.
	Create(ctx context.Context, call Call, planned M) (M, error)
	// Read fails with failure.NotFound only if the object is confirmed gone. After an import, only the identity is set.
	Read(ctx context.Context, call Call, state M) (M, error)
	// Delete may fail with failure.NotFound if the object is gone already.
	Delete(ctx context.Context, call Call, state M) (M, error)
}

// Updater is a resource with arguments that change in place.
type Updater[M any] interface {
	Update(ctx context.Context, call Call, state, planned M) (M, error)
}

// Comparer is a resource whose configuration can say one thing in several ways, such as in another order.
type Comparer[M any] interface {
	MeanTheSame(state, planned M) bool
}

// Validator is a resource with rules for its configuration that its schema cannot state.
type Validator[M any] interface {
	Validate(diags *diag.Diagnostics, config M)
}

// ChangeChecker is a resource that checks each planned change, without the server.
type ChangeChecker[M any] interface {
	CheckChange(diags *diag.Diagnostics, change Change[M])
}

// ServerChecker is a resource that checks a planned creation or update against the server. Terraform
// plans again during the apply, just before it writes, so the check can skip what is unknown.
type ServerChecker[M any] interface {
	CheckOnServer(ctx context.Context, call Call, change Change[M])
}

// DestroyChecker is a resource that asks the server what a planned destruction or replacement would cost.
type DestroyChecker[M any] interface {
	CheckDestroy(ctx context.Context, call Call, state M)
}

// Definition is what never varies about a type of resource.
type Definition struct {
	Type   *kind.Type
	Schema schema.Schema

	// DeleteVerb is for messages, such as "revoke". It defaults to "delete".
	DeleteVerb string
	// UniqueID says that the object's id is found on no other installation, as with a bundle's.
	UniqueID bool
	// UpdateChecksServer says that Update reads the server anyway, and itself refuses to undo what its plan did not show.
	UpdateChecksServer bool
	// FreeText names the attributes, at any depth, that are not names, and so may hold line breaks.
	FreeText []string
	// Renaming is set for a type whose Key changes in place.
	Renaming *Renaming
}

// Renaming describes a type that keeps its id under a new name. That id is a mere number, which a
// restored backup or another installation may have given to another object.
type Renaming struct {
	// Labels are the attributes that change nothing about anyone's access, such as the name.
	Labels []string
	// Subject is the attribute that says what the object applies to.
	Subject string
}

// Call is what a resource works with during one call from Terraform.
type Call struct {
	*Run
	Diagnostics *diag.Diagnostics
	// Importing is set for the Read that completes an import, where the state holds only the id and its parts.
	Importing bool
	// Recreating is set for the Create of an object that this apply has just deleted.
	Recreating bool
}

// Warn reports each error that is not nil as a warning.
func (c Call) Warn(warnings ...error) { report.Warnings(c.Diagnostics, warnings...) }

// New returns r as a Terraform resource, with every check.
func New[M any](r Resource[M]) func() resource.Resource {
	// The framework asks for a new value for every call, so the schemas are built once, here.
	template := newManaged(r)
	return func() resource.Resource {
		m := template
		m.run = NewRun()
		return &m
	}
}

// managed is a Resource as the framework sees it.
type managed[M any] struct {
	Definition
	resource Resource[M]
	codec    codec[M]
	run      *Run
}

func newManaged[M any](r Resource[M]) managed[M] {
	definition := r.Definition(context.Background())
	var none M
	inBundle := r.Describe(none).Parent.Kind == plancheck.Bundle
	return managed[M]{Definition: definition, resource: r, codec: newCodec[M](definition.Schema, !inBundle)}
}

var _ interface {
	resource.ResourceWithConfigure
	resource.ResourceWithIdentity
	resource.ResourceWithImportState
	resource.ResourceWithModifyPlan
	resource.ResourceWithValidateConfig
} = (*managed[struct{}])(nil)

func (m *managed[M]) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = m.Type.Name
}

func (m *managed[M]) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	resp.Schema = m.codec.schema
}

func (m *managed[M]) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	if run, configured := req.ProviderData.(*Run); configured {
		m.run = run
	}
}

func (m *managed[M]) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	if validator, validates := m.resource.(Validator[M]); validates {
		if config := m.codec.decode(ctx, &resp.Diagnostics, req.Config.Raw); !resp.Diagnostics.HasError() {
			validator.Validate(&resp.Diagnostics, config)
		}
	}
}
