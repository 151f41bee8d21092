package statefile_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/statefile"
)

const pulled = `{"version": 4, "lineage": "l", "resources": [
  {"mode": "managed", "type": "iomete_domain", "name": "it", "provider": "provider[\"example.com/acme/iomete\"].prod", "instances": [{"attributes": {"id": "sales"}}]},
  {"mode": "data", "type": "iomete_bundle", "name": "seen", "instances": [{"attributes": {"id": "b0"}}]},
  {"mode": "managed", "type": "other_thing", "name": "it", "instances": [{"attributes": {"id": 7, "users": "hunter2"}}]},
  {"module": "module.a[\"x\"].module.b", "mode": "managed", "type": "iomete_bundle_permission", "name": "inner", "instances": [
    {"index_key": 0, "attributes": {"id": "b1/USER/Ana"}}, {"index_key": 1, "attributes": {"id": "b1/GROUP/Équipe/データ"}}]},
  {"mode": "managed", "type": "iomete_bundle_policy", "name": "it", "instances": [{"attributes": {"id": "b2", "users": {"Bo": {}}, "groups": null}}]}
]}`

const shown = `{"format_version": "1.0", "values": {"root_module": {
  "resources": [
    {"mode": "managed", "type": "iomete_domain", "name": "it", "provider_name": "example.com/acme/iomete", "values": {"id": "sales"}},
    {"mode": "data", "type": "iomete_bundle", "name": "seen", "values": {"id": "b0"}},
    {"mode": "managed", "type": "iomete_bundle_policy", "name": "it", "values": {"id": "b2", "users": {"Bo": {}}}}],
  "child_modules": [{"address": "module.a", "child_modules": [{"address": "module.a.module.b", "resources": [
    {"mode": "managed", "type": "iomete_bundle_permission", "name": "inner", "values": {"id": "b1/USER/Ana"}},
    {"mode": "managed", "type": "iomete_bundle_permission", "name": "inner", "values": {"id": "b1/GROUP/Équipe/データ"}}]}]}]
}}}`

func read(text string) (*statefile.State, error) {
	return statefile.Read([]string{statefile.Stdin}, strings.NewReader(text))
}

func TestBothFormatsAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	ana, bo := access.NewActor(access.User, "ana"), access.NewActor(access.User, "bo")
	for _, enc := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		for _, text := range []string{pulled, shown} {
			saved, _ := enc.NewEncoder().String(strings.ReplaceAll(text+"\n", "\n", "\r\n"))
			s, err := read(saved)
			if err != nil {
				t.Fatal(enc, err)
			}
			for what, holds := range map[string]bool{
				"the domain is managed":                s.Manages(kind.Domain, "sales"),
				"a data source manages nothing":        !s.Manages(kind.Bundle, "b0"),
				"a username matches in any case":       s.ManagesGrant("b1", ana, bo),
				"a group matches in any script":        s.ManagesGrant("b1", access.NewActor(access.Group, "Équipe/データ"), bo),
				"a grant manages only its actor":       !s.ManagesGrant("b1", bo, ana),
				"a policy manages the unlisted":        s.ManagesGrant("b2", ana, bo),
				"a policy manages a listed owner":      s.ManagesGrant("b2", bo, bo),
				"a policy leaves an unlisted owner":    !s.ManagesGrant("b2", ana, ana),
				"only one bundle has grant resources":  s.HasGrantsOn("b1") && !s.HasGrantsOn("b2"),
				"the root's labels are taken":          s.HasAddress("iomete_domain.it") && s.HasAddress("data.iomete_bundle.seen"),
				"a module's labels are not":            !s.HasAddress("iomete_bundle_permission.inner"),
				"the provider's address is recognised": s.Source() == "example.com/acme/iomete",
			} {
				tftest.Equal(t, fmt.Sprintf("in %v, %s", enc, what), holds, true)
			}
		}
	}
}

func TestNamesThatPowerShellGarbled(t *testing.T) {
	t.Parallel()
	for _, page := range []*charmap.Charmap{charmap.CodePage437, charmap.CodePage850, charmap.CodePage852, charmap.CodePage866} {
		garbled, _ := page.NewDecoder().String(pulled)
		saved, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(garbled)
		s, err := read(saved)
		tftest.Equal(t, "the error", err, nil)
		tftest.Equal(t, fmt.Sprint("whether the grant is managed after ", page), s.Manages(kind.BundlePermission, "b1/GROUP/Équipe/データ"), true)
	}
}

func TestSeveralStatesAddUp(t *testing.T) {
	t.Parallel()
	s, err := statefile.Read([]string{"../provider/testdata/released/0.1.0/opentofu.tfstate", "-"}, strings.NewReader(shown))
	tftest.Equal(t, "the error", err, nil)
	tftest.Equal(t, "both domains are managed", s.Manages(kind.Domain, "analytics") && s.Manages(kind.Domain, "sales"), true)
	tftest.Equal(t, "the address where they disagree", s.Source(), "")

	s, err = read(`{"format_version":"1.0"}`)
	tftest.Equal(t, "an empty state is one", err == nil && s != nil, true)
}

func TestRefusalsNameTheCauseAndQuoteNothing(t *testing.T) {
	t.Parallel()
	for text, cause := range map[string]string{
		" \n":                                "it is empty",
		"region = hunter2":                   "it is not JSON",
		`{"version" = hunter2}`:              "stops being JSON at byte",
		"PK\x03\x04hunter2":                  "it is a saved plan",
		`["hunter2"]`:                        "not a state",
		`null`:                               "not a state",
		`{"version": "hunter2"}`:             "not a state",
		`{"token": "hunter2"}`:               "not a state",
		pulled[:400]:                         "cut short",
		pulled + pulled:                      "one state, and nothing else",
		`{"a":` + strings.Repeat("[", 20000): "stops being JSON",

		`{"format_version": "1.2", "planned_values": {}}`:               "it is a plan",
		`{"format_version": "1.0", "provider_schemas": {}}`:             "not a state",
		`{"lineage": "l", "encrypted_data": "hunter2"}`:                 "it is encrypted",
		`{"version": 3, "lineage": "l", "backend": {"key": "hunter2"}}`: "a backend's settings",
		`{"version": 3, "lineage": "l", "modules": []}`:                 "not version 4",
		strings.Replace(pulled, "b1/USER/Ana", "hunter2", 1):            "one iomete_bundle_permission in it has no usable id",
		strings.Replace(pulled, "managed", "hunter2", 1):                "neither a resource nor a data source",
		strings.Replace(pulled, "É", "hunter2\xc9", 1):                  "neither UTF-8 nor UTF-16",
	} {
		_, err := read(text)
		tftest.Text(t, fmt.Sprint(err)).Has("standard input", cause, "terraform state pull", "repeat --state").Lacks("hunter2")
	}
}

// spaces never ends, and is never wrong as JSON.
type spaces struct{}

func (spaces) Read(p []byte) (int, error) { return copy(p, strings.Repeat(" ", len(p))), nil }

func TestFilesThatCannotBeRead(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	large := filepath.Join(dir, "large")
	tftest.Equal(t, "the error", os.WriteFile(large, []byte(pulled), 0o600), nil)
	tftest.Equal(t, "the error", os.Truncate(large, 256<<20+1), nil)
	for path, cause := range map[string]string{large: "over 256 MiB", dir: "directory", large + "r": "no such file"} {
		_, err := statefile.Read([]string{path}, nil)
		tftest.Text(t, fmt.Sprint(err)).Has(cause)
	}
	_, err := statefile.ReadText(statefile.Stdin, io.MultiReader(strings.NewReader(pulled), spaces{}), 1<<20)
	tftest.Text(t, fmt.Sprint(err)).Has("over 1 MiB")
}
