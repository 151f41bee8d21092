package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-iomete/internal/dev/tftest"
)

var update = flag.Bool("update", false, "record what is new in the schema; a break is never recorded")

// There is one snapshot for each release. That of 0.1.0 has no version in its name.
const snapshots = "testdata/released*.json"

// outline maps the path of each block and attribute to its type and use: "string, required".
type outline map[string]entry

type entry struct {
	Type string `json:"type"`
	Use  string `json:"use,omitempty"` // required, optional or computed
}

func (o outline) addAttributes(at string, attributes map[string]*tfjson.SchemaAttribute) {
	for name, a := range attributes {
		e := entry{Use: "computed"}
		if a.Required {
			e.Use = "required"
		} else if a.Optional {
			e.Use = "optional"
		}
		if nested := a.AttributeNestedType; nested != nil {
			e.Type = string(nested.NestingMode) + " object"
			o.addAttributes(at+"."+name, nested.Attributes)
		} else {
			e.Type = a.AttributeType.FriendlyName()
		}
		o[at+"."+name] = e
	}
}

func outlineOf(s *tfjson.ProviderSchema) outline {
	o := outline{}
	for kind, schemas := range map[string]map[string]*tfjson.Schema{
		"provider": {"iomete": s.ConfigSchema}, "resource": s.ResourceSchemas, "data": s.DataSourceSchemas, "list": s.ListResourceSchemas,
	} {
		for name, schema := range schemas {
			o[kind+" "+name] = entry{Type: "block"}
			o.addAttributes(kind+" "+name, schema.Block.Attributes)
		}
	}
	for name, identity := range s.ResourceIdentitySchemas {
		o["identity "+name] = entry{Type: "block"}
		for part, a := range identity.Attributes {
			o["identity "+name+"."+part] = entry{a.IdentityType.FriendlyName(), map[bool]string{true: "required", false: "optional"}[a.RequiredForImport]}
		}
	}
	return o
}

// breaks lists what would fail a configuration that was written for released.
func breaks(released, now outline) (found []string) {
	for path, was := range released {
		switch is, kept := now[path]; {
		case !kept:
			found = append(found, path+" is gone")
		case is.Type != was.Type:
			found = append(found, fmt.Sprintf("%s was %s and is %s", path, was.Type, is.Type))
		case is.Use != was.Use && is.Use != "optional":
			found = append(found, fmt.Sprintf("%s was %s and is %s", path, was.Use, is.Use))
		}
	}
	for path, is := range now {
		_, old := released[path]
		if _, oldParent := released[parent(path)]; is.Use == "required" && !old && oldParent {
			found = append(found, path+" is new and required")
		}
	}
	slices.Sort(found)
	return found
}

func parent(path string) string { return path[:max(0, strings.LastIndex(path, "."))] }

func TestSchemaKeepsWhatWasReleased(t *testing.T) {
	schema, err := describe(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	now, recorded := outlineOf(schema), false
	files, _ := filepath.Glob(snapshots) // only a bad pattern fails
	for _, file := range files {
		var released outline
		text, err := os.ReadFile(file) //nolint:gosec // The project's own files.
		if err := errors.Join(err, json.Unmarshal(text, &released)); err != nil {
			t.Fatal(err)
		}
		tftest.Equal(t, "the breaking changes since "+file, breaks(released, now), nil)
		recorded = recorded || maps.Equal(released, now)
	}
	switch {
	case recorded:
	case *update:
		record(t, now)
	default:
		t.Fatal("The schema has grown. Start the next version's section in CHANGELOG.md, and run: go test ./internal/dev/schemajson -update")
	}
}

// record writes the snapshot of the newest version in the changelog.
func record(t *testing.T, now outline) {
	t.Helper()
	changelog, err := os.ReadFile("../../../CHANGELOG.md")
	version := regexp.MustCompile(`(?m)^## (\d\S*)`).FindSubmatch(changelog)
	if version == nil {
		t.Fatal("cannot find a version in CHANGELOG.md:", err)
	}
	text, err := json.MarshalIndent(now, "", " ")
	if err := errors.Join(err, os.WriteFile(fmt.Sprintf("testdata/released-%s.json", version[1]), append(text, '\n'), 0o600)); err != nil { //nolint:gosec // The version is from the project's own changelog.
		t.Fatal(err)
	}
}

func TestBreaksAreRecognised(t *testing.T) {
	optional, required := entry{"string", "optional"}, entry{"string", "required"}
	released := outline{"r": {Type: "block"}, "r.gone": optional, "r.retyped": optional, "r.stricter": optional, "r.looser": required}
	now := outline{
		"r": {Type: "block"}, "r.retyped": {"bool", "optional"}, "r.stricter": required, "r.looser": optional,
		"r.demanded": required, "r.offered": optional, "r.offered.part": required,
	}
	tftest.Equal(t, "the breaks", breaks(released, now), []string{
		"r.demanded is new and required", "r.gone is gone", "r.retyped was string and is bool", "r.stricter was optional and is required",
	})
}
