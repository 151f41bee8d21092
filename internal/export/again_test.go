package export_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/export"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/statefile"
)

var importBlock = regexp.MustCompile(`to = (.*)\n  id = "(.*)"`)

// addresses maps each import id to the address of its block.
func (m module) addresses() map[string]string {
	all := map[string]string{}
	for _, match := range importBlock.FindAllStringSubmatch(m.Text, -1) {
		all[match[2]] = match[1]
	}
	return all
}

func stateOf(t *testing.T, text string) *statefile.State {
	t.Helper()
	state, err := statefile.Read([]string{statefile.Stdin}, strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return state
}

func (m module) remove(t *testing.T, name string) {
	t.Helper()
	tftest.Equal(t, "the error", os.Remove(filepath.Join(m.Dir, name)), nil)
}

// dropIn copies the files of another export into m, and requires that none overwrites a file.
func (m module) dropIn(t *testing.T, other module) {
	t.Helper()
	for _, name := range other.files {
		tftest.Equal(t, "the earlier "+name, m.Read(name), "")
		m.Write(name, other.Read(name))
	}
}

func TestALabelDependsOnlyOnItsObject(t *testing.T) {
	s := newSite(t, mock.Options{})
	bundle := s.AddBundle("analytics", "b", mock.User("engineer"))
	actors := []mock.Actor{
		mock.Group("data-eng"), mock.Group("data_eng"), mock.User("data_eng"), mock.Group("データ"), mock.Group("Аналитики"), mock.Group("हिन्दी"), mock.Group("🙂"), mock.Group("🙃"),
	}
	for _, a := range actors {
		s.SetGrant(bundle, a, use)
	}
	first := s.export(export.Options{})
	first.Has(`"analytics_b_data_eng_`, `"analytics_b_データ_`, `"analytics_b_аналитики_`, `"analytics_b_हिन्दी_`)
	want := first.addresses()
	for _, a := range actors {
		s.SetGrant(bundle, a, nil)
		delete(want, bundle+"/"+a.Type+"/"+a.ID)
		tftest.Equal(t, "the addresses without "+a.ID, s.export(export.Options{}).addresses(), want)
	}
}

func TestWithoutTheImportsFileARevokedGrantIsRestored(t *testing.T) {
	s := newSite(t, mock.Options{})
	m := s.export(export.Options{Domains: []string{"analytics"}})
	m.Run("init")
	m.Run("apply", "-auto-approve")
	m.remove(t, m.ImportsFile)
	d, _ := s.Domain("analytics")
	before := s.Grants(d.BundleID)
	s.SetGrant(d.BundleID, mock.User("etl-bot"), nil)
	m.Run("apply", "-refresh-only", "-auto-approve")
	m.Run("apply", "-auto-approve").Has("1 added, 0 changed, 0 destroyed")
	tftest.Equal(t, "the grants", s.Grants(d.BundleID), before)
}

func TestASecondExportFitsBesideEditedFiles(t *testing.T) {
	bothWays(t, func(t *testing.T, opts export.Options) {
		s := newSite(t, mock.Options{})
		first := s.export(opts)
		// The user gives the domain the label that a later domain would get.
		for _, name := range first.files {
			first.Write(name, strings.NewReplacer("iomete_domain.analytics", "iomete_domain.ops", `"iomete_domain" "analytics"`, `"iomete_domain" "ops"`).Replace(first.Read(name)))
		}
		first.Run("init")
		first.Run("apply", "-auto-approve")

		s.AddDomain(mock.Domain{ID: "ops"}, mock.User("engineer"))
		s.AddMember("analytics", mock.User("analyst"))
		s.GrantCatalog("finance", "analytics")
		for _, b := range s.Bundles("analytics") {
			s.SetGrant(b.ID, b.Owner, use) // which a policy leaves alone
		}
		// The new bundle and domain each get a policy; the three that have one do not.
		s.SetGrant(s.AddBundle("analytics", "new", mock.User("engineer")), mock.User("analyst"), use)
		imports := map[bool]int{false: 8, true: 9}[opts.Authoritative]
		opts.State = stateOf(t, first.Run("state", "pull").Text)
		second := s.export(opts)
		second.Lacks("terraform {", "etl-bot", `bundle_id = "`)
		first.dropIn(t, second)
		first.Run("fmt", "-check", "-diff")
		first.Run("apply", "-auto-approve").Has(fmt.Sprintf("%d imported, 0 added, 0 changed, 0 destroyed", imports))

		s.AddMember("analytics", mock.User("engineer"))
		opts.State = stateOf(t, first.Run("show", "-json").Text)
		first.dropIn(t, s.export(opts))
		first.Run("apply", "-auto-approve").Has("1 imported, 0 added, 0 changed, 0 destroyed")

		opts.State = stateOf(t, first.Read("terraform.tfstate"))
		tftest.Equal(t, "the files once all is managed", s.export(opts).files, nil)
		tftest.Equal(t, "the writes", s.Writes(), nil)
	})
}

// inModule is a state with one resource, in a child module and under another provider address.
func inModule(t *testing.T, resourceType, values string) *statefile.State {
	return stateOf(t, `{"format_version": "1.0", "values": {"root_module": {"child_modules": [{"address": "module.team", "resources": [
		{"mode": "managed", "type": "`+resourceType+`", "name": "it", "provider_name": "example.com/acme/iomete", "values": `+values+`}]}]}}}`)
}

func TestAPolicyAndGrantsNeverOverlap(t *testing.T) {
	s := newSite(t, mock.Options{})
	d, _ := s.Domain("analytics")
	policy := inModule(t, kind.BundlePolicy.Name, `{"id": "`+d.BundleID+`"}`)
	s.export(export.Options{State: policy}).Lacks(d.BundleID).Has(`source = "example.com/acme/iomete"`)

	grant := inModule(t, kind.BundlePermission.Name, `{"id": "`+d.BundleID+`/USER/etl-bot"}`)
	m := s.export(export.Options{State: grant, Authoritative: true, Source: export.DefaultSource})
	m.Has(d.BundleID+"/GROUP/analysts-group", "already manages grants on it").Lacks(d.BundleID+`"`, d.BundleID+"/USER/etl-bot")
	// The override file serves alone, and beside a module that requires the provider itself.
	m.onlyImports(14).Write("main.tf", s.export(export.Options{}).Read("main.tf"))
	m.Run("validate")

	_, err := s.run(export.Options{Dir: t.TempDir(), State: inModule(t, kind.Domain.Name, `{"id": "analytics", "bundle_id": "staging"}`)})
	tftest.Text(t, fmt.Sprint(err)).Has("another installation")
}
