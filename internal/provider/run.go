package provider

import (
	"context"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"terraform-provider-iomete/internal/iomete"
)

// run is what all resources share during one plan or apply.
type run struct {
	client        *iomete.Client
	validateNames bool
	claims        sync.Map // an import id → *claim
	plans         sync.Map // a type and an id → the first plan for that object
}

// claim keeps two blocks that name one object from overwriting each other.
type claim struct {
	sync.Mutex
	created bool // by a block, in this run
}

// claim waits until no other block works on the object. The caller unlocks.
func (r *run) claim(id string) *claim {
	value, _ := r.claims.LoadOrStore(id, &claim{})
	c := value.(*claim) //nolint:forcetypeassert // Only claims are stored.
	c.Lock()
	return c
}

// taken reports, as an error, that another block has created the object.
func (c *claim) taken(diags *diag.Diagnostics, what string) bool {
	if c.created {
		diags.AddError(summaryDuplicate, "Another block of this configuration has just created "+what+". Merge the two blocks into one.")
	}
	return c.created
}

// connected is what every resource and data source embeds. Its run is nil while a provider argument is unknown.
type connected struct {
	*run
	typeName string
}

func named(name string) connected { return connected{typeName: "iomete_" + name} }

func (c *connected) Metadata(_ context.Context, _ resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = c.typeName
}

func (c *connected) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	c.run, _ = req.ProviderData.(*run)
}

const unknownSettings = "A provider argument, such as host or token, is not known until the apply"

// ready reports whether there is a client, and adds an error if not.
func (c *connected) ready(diags *diag.Diagnostics) bool {
	if c.run == nil {
		diags.AddError(summaryUnknownSettings, unknownSettings+", so nothing can be looked up or imported. "+
			"Apply what it depends on first, with -target.")
	}
	return c.run != nil
}

// canRefresh reports whether there is a client, and adds a warning if not.
func (c *connected) canRefresh(diags *diag.Diagnostics) bool {
	if c.run == nil {
		diags.AddWarning(summaryUnknownSettings, unknownSettings+", so this plan trusts the state and cannot show drift.")
	}
	return c.run != nil
}
