package provider

import (
	"testing"

	"terraform-provider-iomete/internal/rest"
)

func TestMaxRetriesAlsoHoldsBeforeTheFirstAnswer(t *testing.T) {
	config := rest.Defaults()
	settings{MaxRetries: new(20)}.applyTo(&config)
	if config.MaxRetries != 20 || config.MaxConnectRetries != 20 {
		t.Errorf("the limits are %d, and %d before the first answer", config.MaxRetries, config.MaxConnectRetries)
	}
}
