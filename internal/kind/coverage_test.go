package kind_test

import (
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/export"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/provider"
	"terraform-provider-iomete/internal/rest"
	"terraform-provider-iomete/internal/statefile"
)

// A new type passes once the mock's sample data has an object of it.
func TestEveryTypeIsServedListedExportedAndReadFromStates(t *testing.T) {
	schemas, err := provider.Server(provider.New("test")).GetProviderSchema(t.Context(), &tfprotov6.GetProviderSchemaRequest{})
	tftest.Equal(t, "the error", err, nil)
	tftest.Equal(t, "the number of resources", len(schemas.ResourceSchemas), len(kind.All))
	exported := exportSample(t, false) + exportSample(t, true)
	for _, of := range kind.All {
		t.Run(of.Name, func(t *testing.T) {
			tftest.Equal(t, "whether it is a resource", schemas.ResourceSchemas[of.Name] != nil, true)
			tftest.Equal(t, "whether it has a list resource", schemas.ListResourceSchemas[of.Name] != nil, true)
			tftest.Equal(t, "whether export writes it", strings.Contains(exported, fmt.Sprintf("resource %q", of)), of.NotExported == "")

			state, err := statefile.Read([]string{"-"}, strings.NewReader(fmt.Sprintf(`{"format_version": "1.0", "values": {"root_module":
				{"resources": [{"mode": "managed", "type": %q, "name": "it", "values": {"id": %q}}]}}}`, of, of.Example)))
			tftest.Equal(t, "the error", err, nil)
			for _, other := range kind.All {
				tftest.Equal(t, "whether its state manages an "+other.Name, state.Manages(other, of.Example), other == of)
			}
		})
	}
}

func exportSample(t *testing.T, authoritative bool) string {
	t.Helper()
	sample := mock.New(mock.Options{})
	sample.AddSample()
	server := httptest.NewServer(sample)
	defer server.Close()
	config := rest.Defaults()
	config.Host, config.Token = server.URL, mock.Token(mock.Admin)
	client, err := iomete.New(config)
	tftest.Equal(t, "the error", err, nil)
	defer client.Close()

	dir := t.TempDir()
	_, err = export.Run(t.Context(), client, export.Options{Dir: dir, Authoritative: authoritative, Progress: func(int, int) {}})
	tftest.Equal(t, "the error", err, nil)
	paths, _ := filepath.Glob(filepath.Join(dir, "*.tf"))
	var all strings.Builder
	for _, path := range paths {
		content, err := os.ReadFile(filepath.Clean(path))
		tftest.Equal(t, "the error", err, nil)
		all.Write(content)
	}
	return all.String()
}
