package provider_test

import (
	"fmt"
	"net/http/httptest"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/msgpack"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/provider"
)

// Neither CLI that the tests use allows deferral, so this speaks the protocol.
func TestUnknownSettingsDeferWhereTheCLIAllowsIt(t *testing.T) {
	t.Parallel()
	deferred := &tfprotov6.Deferred{Reason: tfprotov6.DeferredReasonProviderConfigUnknown}
	for name, test := range map[string]struct {
		token    cty.Value
		allowed  bool
		deferred *tfprotov6.Deferred
		fails    bool
		requests bool
	}{
		"unknown and allowed": {token: cty.UnknownVal(cty.String), allowed: true, deferred: deferred},
		"unknown":             {token: cty.UnknownVal(cty.String), fails: true},
		"known and allowed":   {token: cty.StringVal(mock.Token(mock.Admin)), allowed: true, requests: true},
	} {
		t.Run(name, func(t *testing.T) {
			m, _ := newInstallation(mock.Options{})
			server := httptest.NewServer(m)
			defer server.Close()
			p := provider.Server(provider.NewImpatient())
			settingsType := tftest.CtyType(must(p.GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{})).Provider.ValueType())
			settings := map[string]cty.Value{}
			for name, attributeType := range settingsType.AttributeTypes() {
				settings[name] = cty.NullVal(attributeType)
			}
			settings["host"], settings["token"] = cty.StringVal(server.URL), test.token
			configured := must(p.ConfigureProvider(t.Context(), &tfprotov6.ConfigureProviderRequest{
				Config:             &tfprotov6.DynamicValue{MsgPack: must(msgpack.Marshal(cty.ObjectVal(settings), settingsType))},
				ClientCapabilities: &tfprotov6.ConfigureProviderClientCapabilities{DeferralAllowed: test.allowed},
			}))
			tftest.Equal(t, "the diagnostics", diagnostics(configured.Diagnostics).String(), "")

			read := must(p.ReadDataSource(t.Context(), &tfprotov6.ReadDataSourceRequest{
				TypeName: "iomete_current_user", Config: dynamicf("{}"),
				ClientCapabilities: &tfprotov6.ReadDataSourceClientCapabilities{DeferralAllowed: test.allowed},
			}))
			said := diagnostics(read.Diagnostics)
			tftest.Equal(t, "the data source's deferral", read.Deferred, test.deferred)
			tftest.Equal(t, fmt.Sprint("whether it failed, with ", said), said.failed(), test.fails)

			imported := must(p.ImportResourceState(t.Context(), &tfprotov6.ImportResourceStateRequest{
				TypeName: "iomete_domain", ID: "sales",
				ClientCapabilities: &tfprotov6.ImportResourceStateClientCapabilities{DeferralAllowed: test.allowed},
			}))
			tftest.Equal(t, "the import's deferral", imported.Deferred, test.deferred)
			tftest.Equal(t, "whether it made requests", m.Count("") > 0, test.requests)
		})
	}
}
