package statefile_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/statefile"
)

func readPlan(text string) (*statefile.Plan, error) {
	return statefile.ReadPlan(statefile.Stdin, strings.NewReader(text))
}

func mustReadPlan(t *testing.T, text string) *statefile.Plan {
	t.Helper()
	plan, err := readPlan(text)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// planWith has a secret in a variable, which no error may quote.
func planWith(changes ...string) string {
	return `{"format_version":"1.2","variables":{"token":{"value":"hunter2"}},"planned_values":{},"resource_changes":[` + strings.Join(changes, ",") + "]}"
}

func changeOf(resourceType, actions, values string) string {
	return fmt.Sprintf(`{"address":"%s.x","mode":"managed","type":%[1]q,"change":{"actions":[%s],"before":%s,"after":%[3]s}}`, resourceType, actions, values)
}

func savedPlans(tb testing.TB) (texts []string) {
	paths, _ := filepath.Glob("testdata/plan-*.json")
	for _, path := range paths {
		text, err := os.ReadFile(path) //nolint:gosec // The test's own data.
		if err != nil {
			tb.Fatal(err)
		}
		texts = append(texts, string(text))
	}
	tftest.Equal(tb, "the number of saved plans", len(texts), 2)
	return texts
}

func TestPlansOfBothCLIs(t *testing.T) {
	for _, text := range savedPlans(t) {
		plan := mustReadPlan(t, text)
		var got []string
		for _, b := range plan.Blocks {
			line := fmt.Sprint(b.Address, " ", b.After.Unknown)
			for actor, held := range b.After.Grants {
				line += fmt.Sprint(" ", actor.ID, held["DOMAIN"])
			}
			for _, maker := range b.NewBundles {
				line += " on " + maker.Address
			}
			got = append(got, plan.Sensitive.Redact(line))
		}
		tftest.Equal(t, "the blocks", got, []string{
			`iomete_bundle_permission.team [permissions] (sensitive value)[(known after apply) VIEW_SECRETS] on iomete_domain.team["sales"]`,
			`iomete_data_access_policy.team [allow]`,
			`iomete_domain.team["sales"] []`,
		})
		tftest.Equal(t, "partial", plan.IsPartial, false)
		tftest.Equal(t, "the groups of the rule", plan.Blocks[1].After.Policy.Allow[0].Groups, []string{"Équipe 数据"})
	}
}

func TestActionsOfAPlan(t *testing.T) {
	for actions, want := range map[string][4]bool{
		`"no-op"`: {}, `"create"`: {1: true}, `"update"`: {2: true}, `"delete"`: {0: true}, `"forget"`: {3: true},
		`"delete","create"`: {true, true}, `"create","delete"`: {true, true}, `"create","forget"`: {1: true, 3: true}, `"forget","create"`: {1: true, 3: true},
	} {
		b := mustReadPlan(t, planWith(changeOf("aws_vpc", `"explode"`, "[]"), changeOf(kind.Group.Name, actions, `{"name":"a"}`))).Blocks[0]
		tftest.Equal(t, actions, [4]bool{b.Deletes, b.Creates, b.Updates, b.Forgets}, want)
	}
}

func TestEveryTypeSaysWhatBearsOnAccess(t *testing.T) {
	for _, of := range kind.All {
		if _, err := readPlan(planWith(changeOf(of.Name, `"create"`, "{}"))); err == nil || !strings.Contains(err.Error(), "has no ") {
			t.Errorf("an %s without values gives %v", of, err)
		}
	}
}

func TestWhatIsNoPlan(t *testing.T) {
	whole := planWith(changeOf(kind.Group.Name, `"create"`, `{"name":"a"}`))
	for text, want := range map[string]string{
		"":                                       "it is empty",
		"PK\x03\x04hunter2":                      "a saved plan, not its JSON",
		"Plan: hunter2":                          "it is not JSON",
		whole[:len(whole)/2]:                     "cut short",
		whole[:len(whole)-1]:                     "cut short",
		whole + whole:                            "one plan, and nothing else",
		whole + "x":                              "one plan, and nothing else",
		"[command]/bin/terraform show\n" + whole: "terraform_wrapper",
		`{"@level":"info","@message":"hunter2"}` + "\n{}":         `"terraform plan -json"`,
		`{"format_version":"1.0"}`:                                "it is a state",
		`{"format_version":"1.0","values":{"outputs":"hunter2"}}`: "it is a state",
		`{"version":4,"lineage":"hunter2"}`:                       "it is a state",
		`{"encrypted_data":"hunter2"}`:                            "encrypted",
		`{"format_version":"1.0","provider_schemas":{}}`:          "not a plan",
		`{"format_version":"1.2","resource_changes":"hunter2"}`:   "not a plan",
		`["hunter2"]`:                           "not a plan",
		`null`:                                  "not a plan",
		strings.Replace(whole, "1.2", "2.0", 1): "not version 1",
		strings.Replace(whole, "{", `{"errored":true,`, 1):           "planning ended with an error",
		strings.Replace(whole, `"create"`, `"adopt"`, 1):             `the actions ["adopt"]`,
		strings.Replace(whole, `"create"`, `"read"`, 1):              `the actions ["read"]`,
		strings.Replace(whole, `"create"`, ``, 1):                    `the actions []`,
		strings.ReplaceAll(whole, kind.Group.Name, "iomete_cluster"): `"iomete_cluster.x" is of a type that this release does not know`,
		strings.ReplaceAll(whole, `"a"`, `["hunter2"]`):              "cannot read",
		strings.ReplaceAll(whole, `{"name":"a"}`, "null"):            "has no values",
		strings.ReplaceAll(whole, `"a"`, "\"\xc9quipe hunter2\""):    "neither UTF-8 nor UTF-16",
	} {
		if _, err := readPlan(text); err == nil {
			t.Errorf("%q was read", text)
		} else {
			tftest.Text(t, err.Error()).Has("cannot use standard input as a plan", want).Lacks("hunter2")
		}
	}
}

func TestAPlanOverTheLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plan.json")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, 256<<20+1); err != nil {
		t.Fatal(err)
	}
	_, err := statefile.ReadPlan(path, nil)
	tftest.Text(t, fmt.Sprint(err)).Has("over 256 MiB")
}

func TestPlansAsPeopleSaveThem(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	for _, c := range []struct {
		name             string
		console, savedAs encoding.Encoding
	}{
		{"Équipe 数据", encoding.Nop, unicode.UTF8BOM},
		{"Équipe 数据", encoding.Nop, utf16},
		{"Équipe 数据", encoding.Nop, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"Équipe", charmap.CodePage437, utf16},
		{"Отдел", charmap.CodePage866, utf16},
		{"сад", encoding.Nop, encoding.Nop}, // which, in code page 866, is valid UTF-8 too
	} {
		text, _ := c.console.NewDecoder().String(planWith(changeOf(kind.Group.Name, `"create"`, `{"name":"`+c.name+`"}`)) + "\r\n")
		text, _ = c.savedAs.NewEncoder().String(text)
		tftest.Equal(t, "the name", mustReadPlan(t, text).Blocks[0].After.Name, c.name)
	}
}

func TestAPartialPlanOfOpenTofu(t *testing.T) {
	listed := changeOf(kind.Group.Name, `"no-op"`, `{"name":"a"}`)
	const state = `{"prior_state":{"values":{"root_module":{"resources":[{"address":"iomete_group.%s","mode":"managed","type":"iomete_group"}]}}},`
	for start, want := range map[string]bool{
		fmt.Sprintf(state, "x"): false, fmt.Sprintf(state, "y"): true, `{"deferred_changes":[{}],`: true,
		`{"configuration":{"root_module":{"resources":[{"address":"iomete_group.y"}]}},`:                       true,
		`{"configuration":{"root_module":{"resources":[{"address":"iomete_group.y","count_expression":{}}]}},`: false,
	} {
		tftest.Equal(t, start, mustReadPlan(t, start+planWith(listed)[1:]).IsPartial, want)
	}
}

func FuzzReadPlan(f *testing.F) {
	for _, text := range savedPlans(f) {
		f.Add([]byte(text))
	}
	f.Add([]byte(planWith(changeOf(kind.DataMaskPolicy.Name, `"update"`, `{"name":"a","resources":[{"table":"t"}],"rules":[{"users":["a"],"mask":"MASK"}]}`))))
	f.Fuzz(func(t *testing.T, text []byte) {
		plan, err := statefile.ReadPlan(statefile.Stdin, bytes.NewReader(text))
		if err != nil {
			if strings.ContainsAny(err.Error(), "\n\x1b") || len(err.Error()) > 3000 {
				t.Fatalf("the error quotes the input: %q", err)
			}
			return
		}
		for _, b := range plan.Blocks {
			if b.Type == nil || b.Before == nil && (b.Deletes || b.Updates) || b.After == nil && (b.Creates || b.Updates) {
				t.Fatalf("%+v lacks what its actions need", b)
			}
			plan.Sensitive.Redact(b.Address)
		}
	})
}
