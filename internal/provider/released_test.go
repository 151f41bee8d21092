package provider_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/provider"
)

// Each folder holds a configuration, and the states that a release wrote for it against the
// sample data. They are never edited: a new state format or resource gets a new folder.
const releasedStates = "testdata/released/*/*.tfstate"

func TestReleasedStatesPlanClean(t *testing.T) {
	t.Parallel()
	for _, path := range must(filepath.Glob(releasedStates)) {
		t.Run(path, func(t *testing.T) {
			s := newExample(t, "../internal/provider/"+filepath.Dir(path), "main.tf")
			s.Write("terraform.tfstate", readFile(path))
			before := s.State()
			s.Run("plan", "-detailed-exitcode", "-refresh=false")
			first := s.Run("apply", "-auto-approve").Has("No changes")
			if strings.Contains(path, "0.1.0") {
				first.Lacks("Warning")
			} else { // the mock has another port now, and only the private state can tell
				first.Has(string(failure.AddressChanged), "it was last seen on http://127.0.0.1:")
			}
			s.PlanIsEmpty().Lacks("Warning")
			s.wrote()
			for address, instance := range before {
				for attribute := range instance.Attributes {
					s.stateHas(address, attribute, instance.JSON(attribute))
				}
			}
		})
	}
}

func TestReleasedStatesHaveEveryResource(t *testing.T) {
	t.Parallel()
	var states strings.Builder
	for _, path := range must(filepath.Glob(releasedStates)) {
		states.WriteString(readFile(path))
	}
	schemas := must(provider.Server(provider.New("test")).GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{}))
	for typeName := range schemas.ResourceSchemas {
		tftest.Text(t, states.String()).Has(`"type": "` + typeName + `"`)
	}
}
