package provider_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/zclconf/go-cty/cty"
	ctyjson "github.com/zclconf/go-cty/cty/json"
	"github.com/zclconf/go-cty/cty/msgpack"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/provider"
)

// must is for the steps that only a broken test can fail.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// plugin is one run of the provider, driven as Terraform drives it, for what no CLI here can do or do quickly.
type plugin struct {
	provider.FullServer
	schemas *tfprotov6.GetProviderSchemaResponse
}

var providerSchemas = sync.OnceValue(func() *tfprotov6.GetProviderSchemaResponse {
	return must(provider.Server(provider.NewImpatient()).GetProviderSchema(context.Background(), &tfprotov6.GetProviderSchemaRequest{}))
})

// startPlugin sends one request at a time, so that a fault always hits the same one.
func startPlugin(ctx context.Context, installation http.Handler) plugin {
	p := plugin{FullServer: provider.Server(provider.NewOver(tftest.InMemory{Handler: installation})), schemas: providerSchemas()}
	settings := dynamicf(`{"host":"http://127.0.0.1","token":%q,"max_concurrent_requests":1,"max_retries":2}`, mock.Token(mock.Admin))
	if said := diagnostics(must(p.ConfigureProvider(ctx, &tfprotov6.ConfigureProviderRequest{Config: settings})).Diagnostics); said.failed() {
		panic(said.String())
	}
	return p
}

// dynamicf returns a value from its JSON. Attributes that are left out are null.
func dynamicf(format string, args ...any) *tfprotov6.DynamicValue {
	return &tfprotov6.DynamicValue{JSON: fmt.Appendf(nil, format, args...)}
}

func dynamic[T any](value T) *tfprotov6.DynamicValue {
	return dynamicf("%s", must(json.Marshal(value)))
}

// jsonOf returns a value as JSON, with null for what is unknown.
func jsonOf(t cty.Type, value *tfprotov6.DynamicValue) []byte {
	return must(ctyjson.Marshal(cty.UnknownAsNull(must(msgpack.Unmarshal(value.MsgPack, t))), t))
}

func (p plugin) resourceJSON(typeName string, value *tfprotov6.DynamicValue) []byte {
	return jsonOf(tftest.CtyType(p.schemas.ResourceSchemas[typeName].ValueType()), value)
}

type diagnostics []*tfprotov6.Diagnostic

func (all diagnostics) failed() bool {
	return slices.ContainsFunc(all, func(d *tfprotov6.Diagnostic) bool { return d.Severity == tfprotov6.DiagnosticSeverityError })
}

func (all diagnostics) say(phrase string) bool { return strings.Contains(all.String(), phrase) }

func (all diagnostics) String() string {
	var text strings.Builder
	for _, d := range all {
		fmt.Fprintf(&text, "%s: %s: %s\n", d.Severity, d.Summary, d.Detail)
	}
	return text.String()
}
