package provider_test

import (
	"net/http/httptest"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/export"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
	"terraform-provider-iomete/internal/review"
	"terraform-provider-iomete/internal/statefile"
)

// TestCommandsTellWhoseStateItIs holds the reader of states to what the provider really writes.
func TestCommandsTellWhoseStateItIs(t *testing.T) {
	s := newSite(t, mock.Options{})
	production, _ := newInstallation(mock.Options{IDSeed: 7})
	elsewhere, moved := httptest.NewServer(production), httptest.NewServer(s.Server)
	defer elsewhere.Close()
	defer moved.Close()
	check := func(saved tftest.Output, host, refusal string) {
		t.Helper()
		state, err := statefile.Read([]string{statefile.Stdin}, strings.NewReader(saved.Text))
		tftest.Equal(t, "the error", err, nil)
		config := rest.Defaults()
		config.Host, config.Token = host, mock.Token(mock.Admin)
		client, err := iomete.New(config)
		tftest.Equal(t, "the error", err, nil)
		defer client.Close()
		_, reviewErr := review.Run(t.Context(), client, review.Options{State: state})
		_, exportErr := export.Run(t.Context(), client, export.Options{State: state, Dir: t.TempDir()})
		for _, err := range []error{reviewErr, exportErr} {
			if (err != nil) != (refusal != "") || err != nil && !strings.Contains(err.Error(), refusal) {
				t.Fatalf("got %v, want the refusal %q", err, refusal)
			}
		}
	}

	s.apply(block("resource", "domain_member", `domain_id = "sales"`, `actor_type = "USER"`, `actor_id = "bo"`))
	for _, saved := range []tftest.Output{s.Run("state", "pull"), s.Run("show", "-json")} {
		check(saved, elsewhere.URL, `its domain "sales" has another bundle`)
		check(saved, moved.URL, "")
	}

	s.apply(block("resource", "group", `name = "new"`))
	for _, saved := range []tftest.Output{s.Run("state", "pull"), s.Run("show", "-json")} {
		check(saved, s.url, "")
		check(saved, moved.URL, "terraform apply -refresh-only")
	}
	s.url = moved.URL
	s.as(mock.Admin)
	s.Run("apply", "-refresh-only", "-auto-approve")
	check(s.Run("state", "pull"), moved.URL, "")
}
