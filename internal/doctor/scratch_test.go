package doctor_test

import (
	"context"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/mock"
)

const creation = `^POST /api/v1/bundles$`

func isScratch(b mock.Bundle) bool { return strings.HasPrefix(b.Name, "terraform-doctor-") }

// contents is what a run must leave as it was.
type contents struct {
	Bundles []mock.Bundle
	Grants  map[string]map[mock.Actor]mock.Permissions
	Members []mock.Actor
}

func (s *site) contents() contents {
	c := contents{
		Bundles: slices.DeleteFunc(s.Bundles("analytics"), isScratch),
		Grants:  map[string]map[mock.Actor]mock.Permissions{},
		Members: s.Members("analytics"),
	}
	for _, b := range c.Bundles {
		c.Grants[b.ID] = s.Grants(b.ID)
	}
	return c
}

var bundleWrite = regexp.MustCompile(`^/api/v1/bundles/([^/]+)(/permissions)?$`)

// tryWrites also requires that every write is to one new bundle, and every grant to the caller.
func (s *site) tryWrites(ctx context.Context, t *testing.T) doctor.Report {
	t.Helper()
	before := s.contents()
	s.Watch(func(a mock.Actor, _ mock.Permissions) {
		if mock.Token(a.ID) != s.config.Token || a.Type != "USER" {
			t.Errorf("the grants of %v were changed", a)
		}
	})
	report := s.run(ctx, t, doctor.Options{WriteDomain: "analytics"})
	tftest.Equal(t, "the rest of the domain", s.contents(), before)

	written := map[string]bool{}
	for _, w := range s.Writes() {
		if w.Method == http.MethodPost && w.URI == "/api/v1/bundles" {
			continue
		}
		match := bundleWrite.FindStringSubmatch(w.URI)
		if match == nil || before.Grants[match[1]] != nil {
			t.Fatalf("%s %s is not a write to the scratch bundle", w.Method, w.URI)
		}
		written[match[1]] = true
	}
	if len(written) > 1 {
		t.Fatalf("more than one bundle was written to: %v", written)
	}
	return report
}

func (s *site) scratchBundles() []mock.Bundle {
	return slices.DeleteFunc(s.Bundles("analytics"), func(b mock.Bundle) bool { return !isScratch(b) })
}

func (s *site) requireNothingLeft(t *testing.T, report doctor.Report) {
	t.Helper()
	tftest.Equal(t, "the scratch bundles", s.scratchBundles(), nil)
	tftest.Equal(t, "what is said to be left", report.LeftBehind, "")
}

func TestWritesAsAUserWithNoAdminRole(t *testing.T) {
	t.Parallel()
	s := newSite(mock.Options{})
	s.config.Token = mock.Token("engineer")
	var scratch mock.Bundle
	var lastGrants map[mock.Actor]mock.Permissions
	s.Inject(mock.Fault{Match: `^DELETE /api/v1/bundles/[^/]+$`, Meanwhile: func() {
		scratch = s.scratchBundles()[0]
		lastGrants = s.Grants(scratch.ID)
	}})
	report := s.tryWrites(t.Context(), t)
	requireSound(t, report)
	everyCheck(t, report).Has("ok create a bundle", "ok grant:", "ok add an asset type", "ok add a permission", "ok remove a permission",
		"ok replace a permission", "ok remove an asset type", "ok revoke", "ok update the bundle", "ok archive the bundle")
	tftest.Equal(t, "the creations", s.Count(creation), 1)
	tftest.Equal(t, "the owner", scratch.Owner, mock.User("engineer"))
	tftest.Equal(t, "the grants when it was archived", lastGrants, nil)
	s.requireNothingLeft(t, report)
}

func TestALapseIsAWarning(t *testing.T) {
	t.Parallel()
	report := newSite(mock.Options{EmptyPut: mock.EmptyRefused}).tryWrites(t.Context(), t)
	everyCheck(t, report).Has("warn remove an asset type", "lapses", "ok remove a permission")
}

func TestAFailureLeavesNothing(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		fault mock.Fault
		want  []string
	}{
		"creation denied":          {mock.Fault{Match: creation, Status: 403}, []string{"FAIL create a bundle", "CREATE_RESOURCE_BUNDLE"}},
		"creation's reply lost":    {mock.Fault{Match: creation, Drop: true, Commit: true}, []string{"ok create a bundle", "ok archive"}},
		"created in spite of 500":  {mock.Fault{Match: creation, Status: 500, Commit: true}, []string{"FAIL create a bundle", "ok archive"}},
		"created in spite of 400":  {mock.Fault{Match: creation, Status: 400, Commit: true}, []string{"FAIL create a bundle", "ok archive"}},
		"grants refused":           {mock.Fault{Match: "^(POST|PUT) .*/permissions", Status: 400}, []string{"FAIL grant:", "skip revoke", "ok update the bundle"}},
		"grants not stored":        {mock.Fault{Match: "^(POST|PUT) .*/permissions", Status: 200, Body: "{}"}, []string{"FAIL grant:", "did not store it"}},
		"revoking refused":         {mock.Fault{Match: "^DELETE .*/permissions", Status: 400}, []string{"FAIL revoke", "ok archive"}},
		"update refused":           {mock.Fault{Match: `^PUT /api/v1/bundles/[^/]+$`, Status: 400}, []string{"FAIL update the bundle", "ok archive"}},
		"archiving refused, first": {mock.Fault{Match: `^DELETE /api/v1/bundles/[^/]+$`, Status: 500, Times: 1}, []string{"ok archive"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(mock.Options{})
			s.Inject(c.fault)
			report := s.tryWrites(t.Context(), t)
			everyCheck(t, report).Has(c.want...)
			s.requireNothingLeft(t, report)
		})
	}
}

func TestAReplyThatNamesAnotherBundleTurnsNoWriteOnIt(t *testing.T) {
	t.Parallel()
	s := newSite(mock.Options{})
	other := s.AddBundle("analytics", "reports", mock.User(mock.Admin))
	s.Inject(mock.Fault{Match: creation, Commit: true, Status: 200, Body: `{"bundleId":"` + other + `"}`})
	report := s.tryWrites(t.Context(), t)
	everyCheck(t, report).Has("FAIL create a bundle", "ok archive")
	s.requireNothingLeft(t, report)
}

func TestWhatIsLeftIsNamed(t *testing.T) {
	t.Parallel()
	for name, prepare := range map[string]func(*site){
		"archiving refused": func(s *site) { s.Inject(mock.Fault{Match: `^DELETE /api/v1/bundles/[^/]+$`, Status: 400}) },
		"the server goes away": func(s *site) {
			s.Inject(mock.Fault{Match: creation, Drop: true, Commit: true, Meanwhile: func() { s.Inject(mock.Fault{Status: 503}) }})
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(mock.Options{})
			prepare(s)
			report := s.tryWrites(t.Context(), t)
			left := s.scratchBundles()
			tftest.Equal(t, "the scratch bundles", len(left), 1)
			tftest.Equal(t, "its grants", s.Grants(left[0].ID), nil)
			tftest.Equal(t, "what is said to be left", report.LeftBehind, left[0].Name)
			tftest.Text(t, report.Text()).Has("FAIL left behind: the bundle " + left[0].Name + ` may still exist in the domain "analytics"`)
		})
	}
}

func TestACreationThatMayStillArriveIsNamed(t *testing.T) {
	t.Parallel()
	s := newSite(mock.Options{})
	s.Inject(mock.Fault{Match: creation, Status: http.StatusGatewayTimeout})
	report := s.tryWrites(t.Context(), t)
	tftest.Text(t, report.Text()).Has("FAIL left behind: the bundle " + report.LeftBehind + " may still exist")
}

func TestAMissingDomainGetsNoWrite(t *testing.T) {
	t.Parallel()
	s := newSite(mock.Options{})
	report := s.run(t.Context(), t, doctor.Options{WriteDomain: "sales"})
	everyCheck(t, report).Has("FAIL create a bundle", `the domain "sales" exists`)
	asJSON(t, report).Lacks("sales", "left_behind")
	tftest.Equal(t, "the writes", s.Writes(), nil)
}

func TestAnInterruptAtAnyWriteLeavesNothing(t *testing.T) {
	t.Parallel()
	whole := newSite(mock.Options{})
	whole.tryWrites(t.Context(), t)
	for skip := range whole.Writes() {
		synctest.Test(t, func(t *testing.T) { interruptAfter(t, skip) }) // an interrupted write is read back for some seconds
	}
}

func interruptAfter(t *testing.T, writes int) {
	s := newSite(mock.Options{})
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s.Inject(mock.Fault{Match: "^(POST|PUT|DELETE) ", Skip: writes, Times: 1, Meanwhile: interrupt})
	report := s.tryWrites(ctx, t)
	everyCheck(t, report).Has("FAIL interrupted", "ok archive the bundle")
	tftest.Equal(t, "the failures", report.Count(doctor.Failed), 1)
	s.requireNothingLeft(t, report)
	// An answer that was found before the interrupt is right, and none is made up after it.
	for q, answer := range answersOf(report) {
		if answer != unknown && answer != readAnswers(mock.Options{})[q] {
			tftest.Equal(t, q, answer, writeAnswers(mock.Options{})[q])
		}
	}
}

func TestAnInterruptDuringTheReadsWritesNothing(t *testing.T) {
	t.Parallel()
	s := newServedSite(t, mock.Options{})
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s.Inject(mock.Fault{Match: "/members", Meanwhile: interrupt})
	report := s.tryWrites(ctx, t)
	everyCheck(t, report).Has("FAIL interrupted")
	tftest.Equal(t, "the failures", report.Count(doctor.Failed), 1)
	tftest.Equal(t, "the writes", s.Writes(), nil)
}

func TestTheRemedyForADeniedCreationWorks(t *testing.T) {
	t.Parallel()
	s := newSite(mock.Options{})
	s.config.Token = mock.Token("analyst")
	denied := s.tryWrites(t.Context(), t)
	everyCheck(t, denied).Has("FAIL create a bundle", "CREATE_RESOURCE_BUNDLE")
	s.requireNothingLeft(t, denied)

	domain, _ := s.Domain("analytics")
	s.SetGrant(domain.BundleID, mock.User("analyst"), mock.Permissions{"DOMAIN": {"CREATE_RESOURCE_BUNDLE"}})
	requireSound(t, s.tryWrites(t.Context(), t))
}

func TestWritesWhereASmallerInferenceIsWrong(t *testing.T) {
	t.Parallel()
	for _, opts := range []mock.Options{
		{NoBundleRoute: true}, {NoBundleRoute: true, Archived: mock.ArchivedBadInput}, {NarrowDomainScope: true, NoScopeAll: true},
		{AdminListsNoRole: true}, {IdleRevokeSucceeds: true}, {ListsPermissions: true}, {NoOpenAPI: true}, {RefusesUnknownActor: true},
	} {
		s := newSite(opts)
		report := s.tryWrites(t.Context(), t)
		requireSound(t, report)
		s.requireNothingLeft(t, report)
	}
}
