package provider

import (
	"time"

	"github.com/hashicorp/terraform-plugin-framework/provider"

	"terraform-provider-iomete/internal/rest"
)

// NewImpatient returns the provider with waits short enough for tests.
func NewImpatient() provider.Provider {
	return &iometeProvider{version: "test", tune: func(c *rest.Config) { c.RetryWait = 200 * time.Microsecond }}
}

// NewImpatientAt returns that provider with the host that host names when a run starts, as if it came from IOMETE_HOST.
func NewImpatientAt(host func() string) provider.Provider {
	return &iometeProvider{version: "test", tune: func(c *rest.Config) { c.RetryWait, c.Host = 200*time.Microsecond, host() }}
}
