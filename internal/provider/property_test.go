package provider_test

import (
	"maps"
	"regexp"
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/mock"
)

// TestPromise checks, over drawn servers, configurations, outside changes and faults: when an apply
// succeeds, the server holds what the plan showed; when it fails, the state says what the
// server holds, the message says what to do, and the next apply finishes the job.
func TestPromise(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) { rapid.SyncTest(t, keepsPromise) }) // on a fake clock, so that no wait takes time
}

func keepsPromise(t *rapid.T) {
	w := &world{t: t, opts: drawSwitches(t), typeName: oneOf(t, "resource", "iomete_bundle_permission", aPolicyType)}
	w.server, w.bundle = newInstallation(w.opts)
	w.server.AddUser(stranger.ID)
	for range rapid.IntRange(2, 8).Draw(t, "steps") {
		w.step()
	}
}

const aPolicyType = "iomete_bundle_policy"

// The configuration names some of the first. It never names the stranger, nor the bundle's owner.
var (
	configurable = []mock.Actor{ana, bo, team, mock.Group("ana")}
	stranger     = mock.User("stranger")
	everyone     = append(slices.Clone(configurable), stranger, leads)
)

// world is one installation, and one resource on its bundle.
type world struct {
	t                *rapid.T
	opts             mock.Options
	server           *mock.Server
	bundle, typeName string
	state            *grantValue
	watcher          atomic.Pointer[watcher] // of the latest apply
}

func (w *world) injectFault() { w.server.Inject(drawFault(w.t)) }

func (w *world) start() grantResource {
	return grantResource{startPlugin(w.t.Context(), w), w.typeName}
}

func (w *world) drawConfig() *grantValue {
	config := &grantValue{BundleID: w.bundle}
	switch {
	case oneOf(w.t, "destroy", false, false, false, false, false, true):
		return nil
	case w.typeName != aPolicyType:
		config.ActorType, config.ActorID, config.Permissions = ana.Type, ana.ID, drawPermissions(w.t)
		return config
	}
	config.Users, config.Groups = map[string]perms{}, map[string]perms{}
	for _, a := range configurable {
		if oneOf(w.t, "list "+a.ID, false, true, true) {
			map[string]map[string]perms{"USER": config.Users, "GROUP": config.Groups}[a.Type][a.ID] = drawPermissions(w.t)
		}
	}
	return config
}

func (w *world) step() {
	config := w.drawConfig()
	if sometimes(w.t, "change by hand") {
		w.server.SetGrant(w.bundle, oneOf(w.t, "actor", everyone...), drawPermissions(w.t))
	}
	said := w.run(config, true)
	w.server.Heal()
	if !said.failed() || !oneOf(w.t, "finish", true, true, false) {
		return
	}
	// A refusal that the faults had hidden may come first, and each kind has its one remedy.
	followed := map[string]bool{}
	w.follow(said)
	for said = w.run(config, false); said.failed(); said = w.run(config, false) {
		remedy := w.follow(said)
		if remedy == "" || followed[remedy] {
			w.t.Fatalf("with no fault left, the apply still fails:\n%s", said)
		}
		followed[remedy] = true
	}
}

var importID = regexp.MustCompile(`import \{\n.*\n +id = "(.*)"`)

// follow does what a message asks for, beyond applying again, and names it.
func (w *world) follow(said diagnostics) (remedy string) {
	var next diagnostics
	switch id := importID.FindStringSubmatch(said.String()); {
	case id != nil:
		remedy = "import"
		w.state, next = w.start().adopt(w.t.Context(), id[1])
	case said.say("apply, and add it again") && w.opts.DuplicateActor && w.opts.PutNeedsRow:
		remedy, next = "remove", w.run(nil, false)
	case said.say("apply with -replace") && w.opts.PermissionEntries == mock.EntriesLabelOnly:
		remedy, next = "replace", w.run(nil, false)
	}
	if next.failed() {
		w.t.Fatalf("the remedy %q fails:\n%s", remedy, next)
	}
	return remedy
}

// run refreshes, plans and applies, as "terraform apply" does.
func (w *world) run(config *grantValue, disturbed bool) (said diagnostics) {
	ctx, r := w.t.Context(), w.start()
	if disturbed && oneOf(w.t, "fault in the plan", false, false, false, true) {
		w.injectFault()
	}
	if w.state != nil {
		refreshed, said := r.refresh(ctx, dynamic(w.state), nil)
		if said.failed() {
			return said
		}
		w.state = refreshed
		w.same("after the refresh, the state", w.state, w.managed(config))
	}
	if w.state == nil && config == nil {
		return nil
	}
	plan, said := r.plan(ctx, w.state, config)
	if said.failed() {
		return said
	}
	managed := w.managed(config)
	watch := w.watch(managed, r.decode(plan).listed())
	if disturbed {
		w.disturb(watch)
	}
	w.state, said = w.start().apply(ctx, w.state, config, plan)
	w.t.Logf("applied %v, and heard:\n%s", config.listed(), said)
	watch.check(w.t, said, w.opts.GrantPut == mock.PutReplacesActor)

	switch {
	case !said.failed():
		w.same("after the apply, the plan", r.decode(plan), managed)
		w.same("after the apply, the state", w.state, managed)
	case said.say(string(failure.Unconfirmed)), said.say(string(failure.Exists)) && w.state == nil:
		// The provider could not see the outcome, or whose it is, and said so.
	case w.state != nil || watch.writes > 0:
		w.same("after the failure, the state", w.state, slices.DeleteFunc(managed, func(a mock.Actor) bool { return watch.meddled[a] }))
	}
	return said
}

// managed returns the actors for whom the resource answers.
func (w *world) managed(config *grantValue) []mock.Actor {
	switch {
	case w.typeName != aPolicyType:
		return []mock.Actor{ana}
	case config == nil:
		return slices.Collect(maps.Keys(w.state.listed()))
	}
	return append(slices.Clone(configurable), stranger)
}

func (w *world) disturb(watch *watcher) {
	meddle := func(candidates ...mock.Actor) func() {
		a, p := oneOf(w.t, "actor", candidates...), drawPermissions(w.t)
		return func() { watch.outsiderSets(a, p); w.server.SetGrant(w.bundle, a, p) }
	}
	switch oneOf(w.t, "meddling", "never", "never", "after the plan", "before a write") {
	case "after the plan":
		meddle(everyone...)()
	case "before a write":
		// No client can see a change to an actor that it has finished with, so a policy's own are spared.
		candidates := []mock.Actor{stranger, leads}
		if w.typeName != aPolicyType {
			candidates = everyone
		}
		w.server.Inject(mock.Fault{Match: "^[PD]", Skip: oneOf(w.t, "skip", 0, 1, 2), Times: 1, Meanwhile: meddle(candidates...)})
	}
	for range oneOf(w.t, "faults", 0, 1, 1, 2) {
		w.injectFault()
	}
}

// same requires that v says what the server holds for the actors.
func (w *world) same(what string, v *grantValue, actors []mock.Actor) {
	held := w.server.Grants(w.bundle)
	for _, a := range actors {
		if says, holds := namesIn(v.listed()[a]), namesIn(held[a]); !maps.Equal(says, holds) {
			w.t.Fatalf("%s says that %v holds %v, and the server that it holds %v", what, a, says, holds)
		}
	}
}
