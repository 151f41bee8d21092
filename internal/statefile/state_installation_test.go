package statefile_test

import (
	"encoding/base64"
	"fmt"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
	"terraform-provider-iomete/internal/statefile"
)

func TestAStateOfAnotherInstallation(t *testing.T) {
	t.Parallel()
	s := mock.New(mock.Options{})
	sales, ops := s.AddDomain(mock.Domain{ID: "sales"}, mock.User(mock.Admin)), s.AddDomain(mock.Domain{ID: "ops"}, mock.User(mock.Admin))
	server := httptest.NewServer(s)
	defer server.Close()
	config := rest.Defaults()
	config.Host, config.Token = server.URL, mock.Token(mock.Admin)
	client, err := iomete.New(config)
	tftest.Equal(t, "the error", err, nil)
	defer client.Close()
	inst, err := inventory.Read(t.Context(), client, inventory.Request{Domains: []string{"sales"}, Bundles: true, Grants: true})
	tftest.Equal(t, "the error", err, nil)

	encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	object := func(resourceType, id, installation, lastSeenOn string) string {
		private := encode(`{"origin": "` + encode(`{"host": "`+lastSeenOn+`"}`) + `"}`)
		return fmt.Sprintf(`{"mode": "managed", "type": %q, "instances": [{"attributes": {"id": %q, "installation": %q}, "private": %q}]}`,
			resourceType, id, installation, private)
	}
	grant := func(bundleID, host string) string {
		return object("iomete_bundle_permission", bundleID+"/USER/ana", "", host)
	}
	const elsewhere = "https://staging.example.com"
	group := object("iomete_group", "team", elsewhere, "")
	for name, c := range map[string]struct {
		states  []string
		refusal string
	}{
		"a member of this domain":           {states: []string{object("iomete_domain_member", "sales/USER/ana", "bundle "+sales, "")}},
		"a member of another domain sales":  {states: []string{object("iomete_domain_member", "sales/USER/ana", "bundle b9", "")}, refusal: `its domain "sales" has another bundle`},
		"a catalog of another domain ops":   {states: []string{object("iomete_domain_catalog", "ops/c", "bundle b9", "")}, refusal: "none of its bundles"},
		"a grant outside the reading":       {states: []string{grant(ops, elsewhere)}},
		"a grant elsewhere":                 {states: []string{grant("b9", "")}, refusal: "none of its bundles"},
		"a grant on a deleted bundle":       {states: []string{grant("b9", server.URL)}},
		"a group elsewhere":                 {states: []string{group}, refusal: "last seen on " + elsewhere},
		"a data policy elsewhere":           {states: []string{object("iomete_data_mask_policy", "1", server.URL, elsewhere)}, refusal: "last seen on"},
		"a group that was refreshed here":   {states: []string{object("iomete_group", "team", elsewhere, strings.ToUpper(server.URL))}},
		"a group beside a bundle of ours":   {states: []string{group + "," + grant(sales, "")}},
		"a host that another state has too": {states: []string{group, grant(sales, elsewhere)}},
		"one of two states":                 {states: []string{grant(sales, server.URL), group}, refusal: `1.json" belongs to another installation`},
		"an empty state":                    {states: []string{""}},
	} {
		var paths []string
		for i, resources := range c.states {
			paths = append(paths, filepath.Join(t.TempDir(), fmt.Sprint(i, ".json")))
			tftest.Equal(t, "the error", os.WriteFile(paths[i], []byte(`{"version": 4, "lineage": "l", "resources": [`+resources+`]}`), 0o600), nil)
		}
		state, err := statefile.Read(paths, nil)
		tftest.Equal(t, "the error", err, nil)
		err = state.CheckInstallation(t.Context(), client, inst)
		if (err != nil) != (c.refusal != "") || !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("%s: got %v, want %q", name, err, c.refusal)
		}
	}
}
