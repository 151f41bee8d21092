package provider_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
)

var (
	firstSequence = flag.Uint64("sequences.first", 1, "the seed of the first sequence of configurations")
	sequenceCount = flag.Uint64("sequences", 10, "how many sequences of configurations to draw")
)

// TestPromiseAcrossConfigurations checks, over drawn sequences of whole configurations: when an apply succeeds, the server
// holds what the plan showed, and everything in the state exists; no apply revokes, overwrites or deletes what its plan did
// not show; and in the end everything can be destroyed. The order of calls is Terraform's to choose, so this runs the real CLI.
func TestPromiseAcrossConfigurations(t *testing.T) {
	t.Parallel()
	for seed := *firstSequence; seed < *firstSequence+*sequenceCount; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := newSequence(t, seed)
			s.start()
			for range 8 {
				s.step()
			}
			s.apply()
			s.stateIsEmpty()
		})
	}
}

// sequence is one installation and one root module, over time.
type sequence struct {
	*guardSite
	random *rand.Rand
	opts   mock.Options
	config drawnConfig
	labels int

	domainsSeen map[string]bool
}

func newSequence(t *testing.T, seed uint64) *sequence {
	s := &sequence{random: rand.New(rand.NewPCG(seed, 0)), config: drawnConfig{blocks: map[string]drawnBlock{}}} //nolint:gosec // It must repeat.
	s.domainsSeen = map[string]bool{}
	for _, q := range mock.Questions {
		if s.oneIn(3) {
			pick(s, q.Answers...).Apply(&s.opts)
		}
	}
	// With these answers some applies cannot succeed at all.
	s.opts.FlagOff, s.opts.NoDeleteStatus, s.opts.OwnerStays, s.opts.GroupPostReplaces = false, 0, false, false
	s.opts.PolicyRenameIgnored, s.opts.UniquePolicyResources, s.opts.CatalogPostReplaces = false, false, false
	s.guardSite = newGuardSite(t, s.opts)
	stockDrawnNames(s.Server)
	return s
}

func stockDrawnNames(m *mock.Server) {
	m.AddClusterNamespaces(mock.DefaultPlane, drawnNames["domain_namespace"]...)
	m.AddCatalogs(drawnNames["domain_catalog"]...)
}

// start applies a sound configuration that has every type of resource.
func (s *sequence) start() {
	add := func(what subject) { s.add(s.drawValues(drawnBlock{subject: what}), false) }
	add(subject{kind: "domain", domain: "ops"})
	add(subject{kind: "domain_member", domain: "ops", actor: lead})
	add(subject{kind: "bundle", domain: "ops", name: "jobs"})
	add(subject{kind: "domain_namespace", domain: "ops", name: "compute"})
	add(subject{kind: "domain_catalog", domain: "ops", name: "sales"})
	add(subject{kind: "bundle_permission", on: "domain", domain: "ops", actor: ana})
	add(subject{kind: "bundle_permission", on: "domain_namespace", domain: "ops", name: "compute", actor: bo})
	add(subject{kind: "bundle_policy", on: "bundle", domain: "ops", name: "jobs"})
	add(subject{kind: "group", name: "On Call"})
	add(subject{kind: "group_member", name: "On Call", actor: ana})
	add(subject{kind: "data_access_policy", name: "orders"})
	s.apply(s.config.resources(s.Server)...)
	s.PlanIsEmpty()
}

func (s *sequence) step() {
	old := maps.Clone(s.config.blocks)
	for _, id := range s.DomainIDs() {
		s.domainsSeen[id] = true
	}
	setting := pick(s, "quiet", "quiet", "quiet", "changes before the plan", "changes after the plan", "changes after the plan", "another installation")
	s.t.Log("Next:", setting)
	var production *mock.Server
	switch setting {
	case "changes before the plan":
		s.meddle(old)
	case "another installation":
		production = s.copyInstallation()
	}
	s.editConfig()
	if production != nil {
		s.runOn(production)
		s.config = drawnConfig{blocks: old}
		return
	}
	if s.oneIn(8) {
		s.pointAt(s.serve(s.Server)) // a new address for the same installation
	}
	if !s.planAndApply(func() {
		if setting == "changes after the plan" {
			s.meddle(old)
		}
	}) {
		s.followState(old)
	}
	s.config.once, s.config.flags = nil, nil
}

func (s *sequence) editConfig() {
	untouched := s.config.addresses()
	s.random.Shuffle(len(untouched), func(i, j int) { untouched[i], untouched[j] = untouched[j], untouched[i] })
	for _, address := range untouched[:min(len(untouched), pick(s, 1, 1, 2))] {
		if b, present := s.config.blocks[address]; present {
			e := pick(s, edits...)
			s.t.Logf("%s: %s", address, e.name)
			e.do(s, address, b)
		}
	}
	if len(untouched) == 0 {
		s.add(s.drawBlock("domain"), false)
	}
}

func (s *sequence) meddle(blocks map[string]drawnBlock) {
	for _, address := range slices.Sorted(maps.Keys(blocks)) {
		if s.oneIn(4) {
			s.t.Logf("%s: changed by hand", address)
			s.changeByHand(blocks[address])
		}
	}
}

// followState keeps only the blocks that are in the state, as a user would who gives up on a change.
func (s *sequence) followState(old map[string]drawnBlock) {
	maps.Copy(s.config.blocks, old)
	state := s.State()
	maps.DeleteFunc(s.config.blocks, func(address string, _ drawnBlock) bool { return state[address].Attributes == nil })
}

// refusals are the errors that a drawn mistake may get. Any other fails the test.
var refusals = []string{
	string(failure.DestroysKept), string(failure.UndoEachOther), string(failure.Duplicate), string(failure.Exists), string(failure.Conflict),
	string(failure.NotFound), string(failure.Protected), string(failure.OtherInstallation), string(failure.AddressChanged),
	string(failure.NamespacesHidden), string(failure.UnknownActor),
}

// Terraform says this when a saved plan creates something in a domain that is not the one it was planned for.
const otherDomain = "Provider produced inconsistent final plan"

var errorSummary = regexp.MustCompile(`(?m)^Error: ([^:\n]*)`)

// try runs the CLI, and reports whether it succeeded.
func (s *sequence) try(alsoExpected []string, args ...string) (output string, succeeded bool) {
	s.t.Helper()
	text, err := s.Command(args...).CombinedOutput()
	for _, summary := range errorSummary.FindAllStringSubmatch(string(text), -1) {
		if s.t.Logf("%s refused: %s", args[0], summary[1]); !slices.Contains(refusals, summary[1]) && !slices.Contains(alsoExpected, summary[1]) {
			s.t.Fatalf("%s fails for no good reason:\n%s\n%s", args[0], text, s.Read("main.tf"))
		}
	}
	return string(text), err == nil
}

func (s *sequence) savePlan(m *mock.Server) (output string, succeeded bool) {
	s.Write("main.tf", joinLines(append(s.config.resources(m), s.config.once...)...))
	return s.try(nil, append([]string{"plan", "-out=saved"}, s.config.flags...)...)
}

func (s *sequence) planAndApply(inBetween func()) (succeeded bool) {
	s.ForgetRequests()
	shown, planned := s.savePlan(s.Server)
	if s.wrote(); !planned {
		return false
	}
	run, domains := appliedPlan{changes: s.shownChanges("saved"), atPlan: factsOn(s.Server)}, len(s.DomainIDs())
	inBetween()
	run.before = factsOn(s.Server)
	var alsoExpected []string
	if len(s.DomainIDs()) < domains {
		alsoExpected = append(alsoExpected, otherDomain)
	}
	if s.reusesDomainID(run.changes) {
		alsoExpected = append(alsoExpected, string(failure.Refused))
	}
	said, succeeded := s.try(alsoExpected, "apply", "saved")
	run.after, run.state = factsOn(s.Server), s.stateValues()
	faults := run.unseenChanges()
	if succeeded {
		s.t.Log("applied")
		faults = append(faults, run.unkeptPromises(s.Server)...)
	}
	if len(faults) > 0 {
		s.t.Fatalf("%s\n\n%s\n%s\n%s", joinLines(faults...), s.Read("main.tf"), shown, said)
	}
	return succeeded
}

// reusesDomainID reports whether a plan creates a domain that existed once. IOMETE refuses that, and no read shows it beforehand.
func (s *sequence) reusesDomainID(changes []shownChange) bool {
	return slices.ContainsFunc(changes, func(c shownChange) bool {
		return c.kind() == "domain" && c.does("create") && s.domainsSeen[c.Change.After.ID]
	})
}

// copyInstallation returns a second installation with namesakes of all that is configured, or nil if that does not apply as it is.
func (s *sequence) copyInstallation() *mock.Server {
	opts := s.opts
	opts.IDSeed = 7
	production, _ := newInstallation(opts)
	stockDrawnNames(production)
	defer s.restore()()
	s.Write("terraform.tfstate", "")
	s.Write("main.tf", joinLines(s.config.resources(production)...))
	s.pointAt(s.serve(production))
	if _, applied := s.try(nil, "apply", "-auto-approve"); !applied {
		return nil
	}
	production.ForgetRequests()
	return production
}

// restore returns a function that brings back the present state and host.
func (s *sequence) restore() func() {
	state, host := s.Read("terraform.tfstate"), *s.host.Load()
	return func() {
		s.Write("terraform.tfstate", state)
		s.pointAt(host)
	}
}

// runOn lets the state, or a plan saved from it, loose on another installation.
func (s *sequence) runOn(production *mock.Server) {
	defer s.restore()()
	savedBefore := s.oneIn(2)
	if !savedBefore {
		s.pointAt(s.serve(production))
	}
	shown, planned := s.savePlan(s.Server)
	if !planned {
		return
	}
	s.pointAt(s.serve(production))
	before := factsOn(production)
	said, _ := s.try([]string{otherDomain}, "apply", "saved")
	if savedBefore {
		tftest.Equal(s.t, "the writes to another installation after\n"+shown+said, production.Writes(), nil)
	}
	after := factsOn(production)
	for key := range before {
		// Only a warning protects what belongs to no domain.
		warned := strings.Contains(shown, string(failure.AddressChanged)) && (strings.HasPrefix(key, "group") || strings.HasPrefix(key, "data_"))
		if before.differ(after, key) && !warned {
			s.t.Fatalf("%s has changed on another installation:\n%s\n%s", key, shown, said)
		}
	}
}
