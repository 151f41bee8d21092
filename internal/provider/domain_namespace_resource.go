package provider

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/plancheck"
)

type namespaceResource struct{}

var _ lifecycle.ServerChecker[namespaceModel] = namespaceResource{}

type namespaceModel struct {
	ID        types.String `tfsdk:"id"`
	DomainID  types.String `tfsdk:"domain_id"`
	DataPlane types.String `tfsdk:"data_plane"`
	Namespace types.String `tfsdk:"namespace"`
	BundleID  types.String `tfsdk:"bundle_id"`
}

func (m *namespaceModel) namespace() iomete.Namespace {
	return iomete.Namespace{Name: m.Namespace.ValueString(), DataPlane: m.DataPlane.ValueString(), BundleID: m.BundleID.ValueString()}
}

// fromAPI copies what the server holds. The rest is part of the id. An entry that lacks its bundle for a moment keeps the known one.
func (m *namespaceModel) fromAPI(ns iomete.Namespace) {
	m.BundleID = textValue(cmp.Or(ns.BundleID, m.BundleID.ValueString()), m.BundleID)
}

func (namespaceResource) Definition(context.Context) lifecycle.Definition {
	dataPlane := replacingAttribute(validDataPlane, kind.DataPlaneDoc+" Defaults to `default`. Any other needs IOMETE 4.0.")
	dataPlane.Required, dataPlane.Optional, dataPlane.Computed = false, true, true
	dataPlane.Default = stringdefault.StaticString(iomete.DefaultDataPlane)
	return lifecycle.Definition{
		Type:       kind.DomainNamespace,
		DeleteVerb: "unassign",
		Schema: schema.Schema{
			MarkdownDescription: "Assigns a Kubernetes namespace to a domain. Without one, the domain can run no workload. " +
				"The namespace must exist already, and stays when this is destroyed. Managing it needs the admin role `DOMAIN_MANAGER`.\n\n" +
				"People can run workloads in it once they hold `NAMESPACE = [\"USE\"]` on its `bundle_id`.",
			Attributes: map[string]schema.Attribute{
				"id":         computedID("The import id: `<domain_id>/<data_plane>/<namespace>`."),
				"domain_id":  replacingAttribute(validDomainID, "The domain's id."),
				"namespace":  replacingAttribute(validNamespace, kind.NamespaceDoc),
				"data_plane": dataPlane,
				"bundle_id": computedID("The id of the bundle that IOMETE creates for the assignment. " +
					"It is null for an assignment from before IOMETE 3.15 that has not been migrated."),
			},
		},
	}
}

func (namespaceResource) Describe(m namespaceModel) plancheck.Object {
	id := kind.DomainNamespace.ID(m.DomainID.ValueString(), m.DataPlane.ValueString(), m.Namespace.ValueString())
	return plancheck.Object{
		Name:     fmt.Sprintf("the namespace %q of %s", m.Namespace.ValueString(), domainName(m.DomainID.ValueString())),
		ID:       id,
		Key:      id,
		Parent:   plancheck.Domain.Named(m.DomainID.ValueString()),
		Provides: []plancheck.Parent{plancheck.Bundle.Named(m.BundleID.ValueString())},
	}
}

// CheckOnServer looks for a new namespace among those that exist. Failing to find out blocks nothing.
func (namespaceResource) CheckOnServer(ctx context.Context, call lifecycle.Call, change lifecycle.Change[namespaceModel]) {
	m := change.After
	if change.Action != lifecycle.Create || !known(m.Namespace, m.DataPlane) {
		return
	}
	ns := m.namespace()
	if ns.DataPlane != iomete.DefaultDataPlane && known(m.DomainID) {
		if err := call.Client.CheckDataPlane(ctx, m.DomainID.ValueString(), ns); failure.Is(err, failure.NoDataPlanes) {
			refuseCreation(call, change, path.Root("data_plane"), err)
			return
		}
	}
	if exists, err := call.Client.NamespaceExists(ctx, ns); err != nil || exists {
		return
	}
	if all, err := call.Client.AllNamespaces(ctx); err == nil {
		at, err := explainMissingNamespace(ns, all)
		refuseCreation(call, change, at, err)
	}
}

func explainMissingNamespace(ns iomete.Namespace, all []iomete.Namespace) (path.Path, error) {
	var planes, neighbours, planesWithName []string
	for _, other := range all {
		planes = append(planes, other.DataPlane)
		if other.DataPlane == ns.DataPlane {
			neighbours = append(neighbours, other.Name)
		} else if other.Name == ns.Name {
			planesWithName = append(planesWithName, other.DataPlane)
		}
	}
	switch {
	case len(neighbours) == 0 && ns.DataPlane != iomete.DefaultDataPlane:
		return path.Root("data_plane"), failure.Errorf(failure.NotFound, "IOMETE has no namespace on a data plane %q. %s",
			ns.DataPlane, suggestion(ns.DataPlane, planes)).WithRemedy("Correct data_plane. Any but default needs IOMETE 4.0 or later.")
	case len(planesWithName) > 0:
		return path.Root("data_plane"), failure.Errorf(failure.NotFound, "IOMETE has no %s, but has one on %q", ns, strings.Join(planesWithName, ", ")).
			WithRemedy("Set data_plane to the one that you mean.")
	}
	return path.Root("namespace"), failure.Errorf(failure.NotFound, "IOMETE has no %s. %s", ns, suggestion(ns.Name, neighbours)).
		WithRemedy("Correct the name, or first add the namespace to IOMETE's data plane in Kubernetes.")
}

func (namespaceResource) Create(ctx context.Context, call lifecycle.Call, m namespaceModel) (namespaceModel, error) {
	got, err := call.Client.AssignNamespace(ctx, m.DomainID.ValueString(), m.namespace())
	m.BundleID = types.StringValue(got.BundleID)
	return m, partialIfUnconfirmed(err)
}

func (namespaceResource) Read(ctx context.Context, call lifecycle.Call, m namespaceModel) (namespaceModel, error) {
	got, err := call.Client.AssignedNamespace(ctx, m.DomainID.ValueString(), m.namespace())
	m.fromAPI(got)
	// An import needs some sign of the namespace, which its bundle is.
	if failure.Is(err, failure.NamespacesHidden) && (!call.Importing || got.BundleID != "") {
		call.Warn(err)
		return m, nil
	}
	return m, err
}

func (namespaceResource) Delete(ctx context.Context, call lifecycle.Call, m namespaceModel) (namespaceModel, error) {
	warning, err := call.Client.UnassignNamespace(ctx, m.DomainID.ValueString(), m.namespace())
	call.Warn(warning)
	return m, err
}

func namespaceList() list.ListResource {
	const doc = "Lists the namespaces that are assigned to domains"
	return domainContentsList(kind.DomainNamespace, doc, inventory.Request{Namespaces: true}, func(d inventory.Domain) (all []listed) {
		for _, ns := range d.Namespaces {
			id := kind.DomainNamespace.ID(d.ID, ns.DataPlane, ns.Name)
			all = append(all, listed{id: id, name: id, fill: edited(namespaceResource{}, func(m *namespaceModel) { m.fromAPI(ns) })})
		}
		return all
	})
}
