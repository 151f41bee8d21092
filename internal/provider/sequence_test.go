package provider_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/mock"
)

var (
	firstSequence = flag.Uint64("sequences.first", 1, "the seed of the first sequence of configurations")
	sequenceCount = flag.Uint64("sequences", 6, "how many sequences of configurations to draw")
)

// TestPromiseAcrossConfigurations checks, over drawn sequences of whole configurations:
//   - when an apply succeeds, the server holds what the plan showed, and everything in the state exists;
//   - no apply revokes, overwrites or deletes what its plan did not show;
//   - when one fails, what both the old and the new configuration hold is still there;
//   - what both deny, mask or filter is on the server after every single write;
//   - nothing is refused but what the change calls for, and in the end everything can be destroyed.
//
// The order of calls is Terraform's to choose, so this runs the real CLI.
func TestPromiseAcrossConfigurations(t *testing.T) {
	t.Parallel()
	for seed := *firstSequence; seed < *firstSequence+*sequenceCount; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s := newSequence(t, seed)
			switch seed % 3 {
			case 0:
				s.addTeam(12) // more than Terraform's ten slots
			case 1:
				s.addEveryType()
			case 2:
				s.addTeam(3)
			}
			s.apply(s.config.text(s.Server))
			s.PlanIsEmpty()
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
	gateway *gateway
	random  *rand.Rand
	opts    mock.Options
	config  drawnConfig

	labels, listEntry int
	parallelism       string

	domainsSeen map[string]bool
	holders     map[string]subject // of bundles, by id
}

func newSequence(t *testing.T, seed uint64) *sequence {
	s := &sequence{random: rand.New(rand.NewPCG(seed, 0)), config: configOf(map[string]drawnBlock{})} //nolint:gosec // It must repeat.
	s.domainsSeen, s.holders = map[string]bool{}, map[string]subject{}
	for _, q := range mock.Questions {
		if s.oneIn(3) {
			pick(s, q.Answers...).Apply(&s.opts)
		}
	}
	// With these answers some applies cannot succeed at all.
	s.opts.FlagOff, s.opts.NoDeleteStatus, s.opts.OwnerStays, s.opts.GroupPostReplaces = false, 0, false, false
	s.opts.PolicyRenameIgnored, s.opts.UniquePolicyResources, s.opts.CatalogPostReplaces = false, false, false
	s.opts.PutNeedsRow = s.opts.PutNeedsRow && !s.opts.DuplicateActor
	if s.opts.PermissionEntries == mock.EntriesLabelOnly { // no lapse is begun without the permission list
		s.opts.GrantPut, s.opts.EmptyPut = 0, 0
	}
	s.guardSite = newGuardSite(t, s.opts)
	s.gateway = &gateway{server: s.Server}
	s.moveToNewAddress()
	stockDrawnNames(s.Server)
	return s
}

func (s *sequence) moveToNewAddress() {
	listener := httptest.NewServer(s.gateway)
	s.t.Cleanup(listener.Close)
	s.pointAt(listener.URL)
}

// What goes on around a step.
const (
	quiet               = "nothing else"
	changesBeforePlan   = "changes by hand before the plan"
	changesAfterPlan    = "changes by hand after the plan"
	failingWrite        = "a write that fails"
	anotherInstallation = "another installation"
)

func (s *sequence) step() {
	old := configOf(s.config.blocks)
	s.noteBundles()
	setting := pick(s, quiet, quiet, quiet, quiet, changesBeforePlan, changesAfterPlan, changesAfterPlan, failingWrite, failingWrite, anotherInstallation)
	s.parallelism = fmt.Sprint("-parallelism=", pick(s, 1, 10, 50))
	s.t.Logf("Next: %s, and %s", s.parallelism, setting)
	switch setting {
	case changesBeforePlan:
		s.meddle(old)
	case anotherInstallation:
		s.tryAnotherInstallation()
		s.config = old
		return
	}
	s.editConfig()
	if s.oneIn(8) {
		s.moveToNewAddress()
	}
	if !s.planAndApply(old, setting) {
		s.followState(old)
	}
	s.config = configOf(s.config.blocks)
}

func (s *sequence) editConfig() {
	untouched := s.config.addresses()
	s.random.Shuffle(len(untouched), func(i, j int) { untouched[i], untouched[j] = untouched[j], untouched[i] })
	for _, address := range untouched[:min(len(untouched), pick(s, 1, 1, 2))] {
		if b, present := s.config.blocks[address]; present {
			e, t := pick(s, editsOf(b)...), editTarget{b, address, s.random.IntN(len(b.objects))}
			s.t.Logf("%s, at %s: %s", address, t.object().subject, e.name)
			e.do(s, t)
		}
	}
	if len(untouched) == 0 {
		s.add(s.drawBlock("domain"), false)
	}
	s.config = s.config.writableFor(s.Server)
}

// followState keeps only the blocks that are in the state, as a user would who gives up on a change.
func (s *sequence) followState(old drawnConfig) {
	maps.Copy(s.config.blocks, old.blocks)
	state := s.State()
	maps.DeleteFunc(s.config.blocks, func(address string, _ drawnBlock) bool { return state[address].Attributes == nil })
}

// try runs the CLI, and returns what it printed and refused.
func (s *sequence) try(args ...string) (output string, refusals []refusal) {
	s.t.Helper()
	text, err := s.Command(slices.Insert(args, 1, s.parallelism)...).CombinedOutput()
	if refusals = refusalsIn(string(text)); (err != nil) != (len(refusals) > 0) {
		s.t.Fatalf("%s ended with %v:\n%s", args[0], err, text)
	}
	s.t.Logf("%s: refusals %v", args[0], refusals)
	return string(text), refusals
}

func (s *sequence) savePlan() (output string, refusals []refusal) {
	s.t.Helper()
	s.Write("main.tf", s.config.text(s.Server))
	args := []string{"plan", "-out=saved"}
	for _, address := range s.config.replaced {
		args = append(args, "-replace="+address)
	}
	return s.try(args...)
}

func (c calledFor) faultsIn(refusals []refusal) (faults []string) {
	for _, r := range refusals {
		if !c[r] {
			faults = append(faults, fmt.Sprintf("nothing calls for the refusal %q of %s", r.summary, r.address))
		}
	}
	return faults
}

func (s *sequence) requireNo(faults []string, outputs ...string) {
	s.t.Helper()
	if len(faults) > 0 {
		slices.Sort(faults)
		s.t.Fatalf("FAULT: %s\n\n%+v\n%s\n%s", strings.Join(slices.Compact(faults), "\nFAULT: "), s.opts, s.Read("main.tf"), joinLines(outputs...))
	}
}

func (s *sequence) oracle() oracle {
	return oracle{
		intents: s.intentsOf(s.config), config: s.config, opts: s.opts, server: look(s.Server),
		domainsSeen: maps.Clone(s.domainsSeen), oneSlot: s.parallelism == "-parallelism=1",
	}
}

func (s *sequence) planAndApply(old drawnConfig, setting string) (succeeded bool) {
	s.ForgetRequests()
	o := s.oracle()
	shown, refusals := s.savePlan()
	s.requireNo(o.atPlan().faultsIn(refusals), shown)
	if s.wrote(); len(refusals) > 0 {
		return false
	}
	run, failAt := appliedPlan{changes: s.shownChanges("saved"), atPlan: o.server.facts}, 0
	switch setting {
	case changesAfterPlan:
		s.meddle(old)
	case failingWrite:
		failAt = pick(s, 1, 1, 2, 3, 5)
	}
	o.server = look(s.Server)
	run.before = o.server.facts
	expected, kept := o.atApply(run.atPlan), o.server.keptBy(old, s.config)

	var said string
	var faults []string
	failed := s.gateway.during(func() { said, refusals = s.try("apply", "saved") }, failAt, func() {
		for _, h := range kept {
			if h.isDataPolicy() && !h.isEnforcedOn(s.Server) && !o.mayLapse(h) {
				faults = append(faults, fmt.Sprintf("%s, which both configurations hold, was off the server during the apply", h))
			}
		}
	})
	if failed != "" {
		s.t.Log("made to fail:", failed)
		expected.afterAFault(o.intents)
	}
	after := look(s.Server)
	run.after, run.state = after.facts, s.stateValues()
	faults = slices.Concat(faults, expected.faultsIn(refusals), run.unseenChanges())
	if len(refusals) == 0 {
		faults = append(faults, run.unkeptPromises(s.Server)...)
	}
	for _, h := range kept {
		if !after.holds(h) && !(failedApply{o, refusals, failed}).excuses(h) {
			faults = append(faults, fmt.Sprintf("%s is gone, though both configurations hold it", h))
		}
	}
	s.requireNo(faults, shown, said)
	return len(refusals) == 0
}
