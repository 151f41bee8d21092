package provider_test

import (
	"bytes"
	"os"
	"sync"
	"testing"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
)

// interruptCreation presses Ctrl-C while the server holds a POST, which it stores that much later.
func (s *site) interruptCreation(config string, late time.Duration) tftest.Output {
	s.t.Helper()
	stored := make(chan struct{})
	s.Inject(mock.Fault{Match: "^POST", Times: 1, StoreLate: late, Afterwards: func() { close(stored) }})
	defer func() { <-stored }()
	return s.interruptAt("^POST", config)
}

// interruptAt applies a configuration, and presses Ctrl-C once a request like the pattern has arrived.
func (s *site) interruptAt(pattern, config string) tftest.Output {
	s.t.Helper()
	s.Write("main.tf", config)
	s.ForgetRequests()
	var output bytes.Buffer
	cmd := s.Command("apply", "-auto-approve")
	cmd.Stdout, cmd.Stderr = &output, &output
	if err := cmd.Start(); err != nil {
		s.t.Fatal(err)
	}
	for deadline := time.Now().Add(time.Minute); s.Count(pattern) == 0 && time.Now().Before(deadline); {
		time.Sleep(5 * time.Millisecond)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		s.t.Fatal(err)
	}
	_ = cmd.Wait() // the CLIs differ in whether an interrupted apply fails
	return tftest.Text(s.t, output.String())
}

func TestInterruptedCreationIsNeverLost(t *testing.T) {
	t.Parallel()
	for name, config := range map[string]string{
		"domain": domain(leads), "member": member(ana), "bundle": bundle("jobs", leads), "grant": grant(ana, list),
		"policy": policy(`users = { ana = ` + list + ` }`),
	} {
		t.Run(name, func(t *testing.T) {
			s := newInstalledSite(t)
			s.interruptCreation(config, 100*time.Millisecond)
			tftest.Equal(t, "the resources in the state", len(s.State()), 1)
			if name == "policy" { // its last check, that nobody else was granted anything, was cut off
				s.Run("untaint", "iomete_bundle_policy.it")
			}
			s.PlanIsEmpty()
		})
	}
}

// A bundle's id comes from the server, so only the next run can print its import block.
func TestInterruptedCreationThatStaysUnconfirmed(t *testing.T) {
	s := newInstalledSite(t)
	config := bundle("jobs", leads)
	s.interruptCreation(config, 4*time.Second).Has("Change not confirmed", "may or may not be stored", "import block")
	s.apply(config, pasted(t, s.applyFails(config))).Has("1 imported, 0 added")
	tftest.Equal(t, "the bundles, with the domain's own", len(s.Bundles("sales")), 2)
}

func TestInterruptionLeavesNoGapOpen(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		opts  mock.Options
		opens string // the request that revokes what should stay
	}{
		"removed to be granted again": {mock.Options{GrantPut: mock.PutRefused}, "^DELETE"},
		"revoked by a PUT":            {mock.Options{GrantPut: mock.PutReplacesActor}, "^PUT"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := siteIn(t, tftest.Installed(t), c.opts)
			s.Run("init")
			s.apply(grant(ana, `{ DOMAIN = ["LIST_SECRETS"], COMPUTE = ["VIEW"] }`))
			s.Inject(mock.Fault{Match: c.opens, Times: 1, StoreLate: 100 * time.Millisecond})
			s.interruptAt(c.opens, grant(ana, `{ DOMAIN = ["LIST_SECRETS", "VIEW_SECRETS"], COMPUTE = ["VIEW"] }`))
			s.holds(grants{ana: {"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}, "COMPUTE": {"VIEW"}}})
			s.PlanIsEmpty()
		})
	}
}

func TestBundleMadeDuringTheApplyIsFound(t *testing.T) {
	s := newSite(t, mock.Options{})
	s.AddBundle("sales", "early", leads)
	s.Inject(mock.Fault{Match: "^POST .*/permissions", Meanwhile: sync.OnceFunc(func() { s.AddBundle("sales", "late", leads) })})
	s.apply(member(ana), `
data "iomete_bundle" "early" {
  domain_id  = "sales"
  name       = "early"
  depends_on = [iomete_domain_member.it]
}
data "iomete_bundle" "late" {
  domain_id  = "sales"
  name       = "late"
  depends_on = [iomete_bundle_permission.it]
}
output "found" { value = data.iomete_bundle.late.name }`,
		block("resource", "bundle_permission", "bundle_id = data.iomete_bundle.early.id", actorArguments(ana), `permissions = { COMPUTE = ["VIEW"] }`))
	tftest.Equal(t, "the bundle", s.OutputJSON("found"), `"late"`)
}
