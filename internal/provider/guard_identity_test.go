package provider_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

const otherObject = "Error: Another object has this id"

func isDataPolicy(k kind) bool { return strings.HasSuffix(k.name, "_policy") && !k.inDomain }

// onlyPolicy returns the one data policy of an installation, whatever its kind.
func onlyPolicy(t *testing.T, m *mock.Server) mock.Policy {
	t.Helper()
	all := append(append(m.Policies(), m.PoliciesOf(mock.MaskPolicy)...), m.PoliciesOf(mock.FilterPolicy)...)
	tftest.Equal(t, "the number of policies", len(all), 1)
	return all[0]
}

func TestPolicyOfTheSameNumberOnAnotherHostIsLeftAlone(t *testing.T) {
	eachKind(t, isDataPolicy, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		staging := onlyPolicy(t, s.Server)
		production, url := s.production(strings.Replace(k.as("it"), fmt.Sprintf("%q", staging.Name), `"payroll"`, 1))
		tftest.Equal(t, "the id on production", onlyPolicy(t, production).ID, staging.ID)

		s.pointAt(url)
		before := s.State()
		s.applyFails(k.as("it")).Has(otherObject, "IOMETE_HOST")
		s.Exit(1, "destroy", "-auto-approve").Has(otherObject)
		s.applyFails().Has(otherObject)
		s.Exit(1, "apply", "-auto-approve", "-refresh=false").Has(otherObject)
		tftest.Equal(t, "the writes to production", production.Writes(), nil)
		tftest.Equal(t, "the state", s.State(), before)
	})
}

func TestPolicyThatABackupGaveToAnotherIsLeftAlone(t *testing.T) {
	eachKind(t, isDataPolicy, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		ours := onlyPolicy(t, s.Server)
		s.EditPolicy(ours.ID, func(p *mock.Policy) { p.Name = "renamed" })
		s.apply(k.as("it")).Has("1 changed")
		tftest.Equal(t, "the repaired name", onlyPolicy(t, s.Server).Name, ours.Name)

		s.do(0, nil, "plan", "-out=destroy")
		s.EditPolicy(ours.ID, func(p *mock.Policy) {
			p.Name = "payroll"
			if p.Kind == mock.AccessPolicy {
				p.Resources[0].Databases = []string{"hr.payroll"}
			} else {
				p.Targets[0].Database = "hr.payroll"
			}
		})
		s.applyRefused("destroy", otherObject)
		s.applyFails().Has(otherObject)
		s.do(1, []string{k.block("it", k.updated)}, "apply", "-auto-approve", "-refresh=false").Has(otherObject)
		out := s.applyFails(k.as("it")).Has(otherObject, "backup")
		s.wrote()

		s.Run(printedCommand(t, out, "NAME", "it")...)
		s.plan(k.as("it"), pasted(t, out)).Has("1 to import")
		s.apply(k.as("it"))
		s.wrote("POST")
		other, _ := s.Policy(ours.ID)
		tftest.Equal(t, "the other policy", other.Name, "payroll")
	})
}

func TestPlanNamesWhatChangedInABlockThatIsDeleted(t *testing.T) {
	eachKind(t, canBeUpdated, func(t *testing.T, s *guardSite, k kind) {
		s.apply(k.as("it"))
		k.byHand(s.Server)
		changed := map[bool]string{true: `"bo"`, false: "MANAGE_SECRETS"}[strings.Contains(k.arguments, "owner")]
		if isDataPolicy(k) {
			changed = "enabled = false"
		}
		out := s.apply()
		if shown := strings.Join(strings.Fields(out.Text), " "); !strings.Contains(shown, changed) {
			t.Errorf("the plan does not name %s:\n%s", changed, out.Text)
		}
		tftest.Equal(t, "whether it exists", k.exists(s.Server), false)
	})
}

func TestCaseOfTheHostDoesNotCount(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	at := func(host string) { s.pointAt(strings.Replace(s.url, "127.0.0.1", host, 1)) }
	at("LOCALHOST")
	s.do(0, []string{onCallGroup}, "plan", "-out=saved")
	at("localhost")
	s.Run("apply", "saved")
	at("LocalHost")
	s.apply().Has("1 destroyed").Lacks("Warning")
}

func TestTwoBundlesOfOneNameAreToldApart(t *testing.T) {
	s := newGuardSite(t, mock.Options{})
	first, second := s.AddBundle("sales", "jobs", leads), s.AddBundle("sales", "jobs", bo)
	other := strings.Replace(bundle("jobs", bo), `"it"`, `"other"`, 1)
	s.apply(bundle("jobs", leads), other, importBlock(aBundle, first), importBlock("iomete_bundle.other", second)).Has("2 imported, 0 added, 0 changed")
	s.apply(other).Has("1 destroyed")
	tftest.Equal(t, "the bundle that is left", bundleNamed(s.Server, "sales", "jobs").ID, second)
}
