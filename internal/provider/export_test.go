package provider

import (
	"net/http"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/provider"

	"terraform-provider-iomete/internal/rest"
)

// NewImpatient returns the provider with waits short enough for tests.
func NewImpatient() provider.Provider {
	return &iometeProvider{version: "test", tune: func(c *rest.Config) { c.RetryWait = 200 * time.Microsecond }}
}

// NewOver returns the provider with its real waits, and transport in place of the network.
func NewOver(transport http.RoundTripper) provider.Provider {
	return &iometeProvider{version: "test", tune: func(c *rest.Config) { c.Transport = transport }}
}

// NewImpatientAt returns the impatient provider with the host that host names when a run starts, as if it came from IOMETE_HOST.
func NewImpatientAt(host func() string) provider.Provider {
	return &iometeProvider{version: "test", tune: func(c *rest.Config) { c.RetryWait, c.Host = 200*time.Microsecond, host() }}
}
