// Package provider is the Terraform side: schemas, plans and CRUD. It turns
// configuration into the values of package access, and leaves the API to package iomete.
package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-log/tflog"

	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/lifecycle"
	"terraform-provider-iomete/internal/report"
	"terraform-provider-iomete/internal/rest"
)

// Address is where the provider installs itself. It works under any other address too.
const Address = "terraform.local/community/iomete"

type iometeProvider struct {
	version string
	tune    func(*rest.Config) // lets tests shorten the waits
}

var _ provider.ProviderWithListResources = (*iometeProvider)(nil)

// New returns the provider.
func New(version string) provider.Provider {
	return &iometeProvider{version: version, tune: func(*rest.Config) {}}
}

func (p *iometeProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "iomete", p.version
}

func (p *iometeProvider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = settingsSchema
}

func (p *iometeProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	run := lifecycle.NewRun()
	resp.ResourceData = run
	// No client until the apply: the environment could name another installation.
	if !req.Config.Raw.IsFullyKnown() {
		if req.ClientCapabilities.DeferralAllowed {
			resp.Deferred = &provider.Deferred{Reason: provider.DeferredReasonProviderConfigUnknown}
		}
		return
	}
	var s settings
	if !report.OK(&resp.Diagnostics, req.Config.Get(ctx, &s)) {
		return
	}
	config, err := rest.FromEnvironment(p.version)
	if err != nil {
		failSettings(&resp.Diagnostics, err)
		return
	}
	s.applyTo(&config)
	config.Log = logExchange
	p.tune(&config)
	client, err := iomete.New(config)
	if err != nil {
		failSettings(&resp.Diagnostics, err)
		return
	}
	report.Warnings(&resp.Diagnostics, client.Warnings()...)

	run.Client, run.ValidatePermissions = client, s.ValidatePermissions == nil || *s.ValidatePermissions
	run.RequireExistingActors = s.RequireExistingActors != nil && *s.RequireExistingActors
	resp.DataSourceData, resp.ListResourceData = client, client
}

func logExchange(ctx context.Context, e rest.Exchange) {
	tflog.Debug(ctx, "IOMETE request", map[string]any{
		"method": e.Method, "uri": e.URI, "status": e.Status, "duration_ms": e.Duration.Milliseconds(),
	})
}

func (p *iometeProvider) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{
		lifecycle.New(domainResource{}),
		lifecycle.New(domainMemberResource{}),
		lifecycle.New(bundleResource{}),
		lifecycle.New(bundlePermissionResource{}),
		lifecycle.New(bundlePolicyResource{}),
		lifecycle.New(namespaceResource{}),
		lifecycle.New(domainCatalogResource{}),
		lifecycle.New(groupResource{}),
		lifecycle.New(groupMemberResource{}),
		lifecycle.New(dataAccessPolicyResource),
		lifecycle.New(dataMaskPolicyResource),
		lifecycle.New(rowFilterPolicyResource),
	}
}

func (p *iometeProvider) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{
		accessDataSource, dataAccessDataSource,
		availablePermissionsDataSource, bundleDataSource, bundleMembersDataSource, currentUserDataSource,
		domainDataSource, domainsDataSource, effectiveAccessDataSource, modulesDataSource,
		bundlesDataSource, domainMembersDataSource, groupDataSource, userDataSource,
	}
}

func (p *iometeProvider) ListResources(context.Context) []func() list.ListResource {
	return []func() list.ListResource{
		domainList, domainMemberList, bundleList, bundlePermissionList, bundlePolicyList,
		namespaceList, domainCatalogList, groupList, groupMemberList,
		dataAccessPolicyResource.list, dataMaskPolicyResource.list, rowFilterPolicyResource.list,
	}
}
