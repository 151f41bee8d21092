package doctor_test

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/doctor"
	"terraform-provider-iomete/internal/mock"
)

const unknown = "could not tell"

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// readAnswers is what reading alone must find on the sample installation.
func readAnswers(o mock.Options) map[string]string {
	const takesWrites, takesOtherWrites = "not tried without --try-writes", "not tried, since it takes a write outside the scratch bundle"
	return map[string]string{
		"1 POST body": takesWrites, "2 duplicate": takesWrites, "3 PUT, new": takesWrites,
		"4 PUT, empty": takesWrites, "13 grant PUT": takesWrites, "19 update": takesWrites,

		"5 actor route": []string{"never answers 404", "404 for a missing user", "absent"}[o.ActorRoute],
		"6 paging":      []string{"with a total", "without a total", "the parameters are ignored"}[o.Paging],
		"7 permission list's entries": []string{
			either(o.PermissionStrings, "strings", "objects, named by name"), "objects, named by id", "objects, named by value", "objects of another form",
		}[o.PermissionEntries],
		"8 missing domain":           either(o.MissingIs404, "404", "400"),
		"14 asset types in a read":   []string{"like SPARK_JOB", "like Spark Job", "like spark-job"}[o.AssetSpelling],
		"15 permission list":         either(o.PermissionItems || o.PermissionKey != "", "under "+cmp.Or(o.PermissionKey, "items"), "bare"),
		"16 archived bundle":         []string{"404", "a bare 404", "400"}[o.Archived] + " for an unused id",
		"17 scope=ALL":               []string{"works", "400", "a bare 404", "500", "is taken as OWNED"}[o.ScopeAll],
		"20 page past the end":       either(o.Paging == mock.PagingIgnored, "repeats the list", either(o.PastEndRefused, "400", "empty")),
		"21 one bundle":              either(o.BundleUnderItem, "under item", "bare"),
		"21 a bundle member's type":  either(o.ActorTypeIsType, "in type", "in actorType"),
		"24 v3 namespace routes":     map[int]string{0: "exist", 404: "404", 200: "a web page"}[o.NoV3Status],
		"26 a namespace's dataPlane": either(o.NoV3Status != 0, unknown, either(o.NoDataPlaneField, "can be absent", "present")),
		"32 policy by id":            either(o.NoPolicyGetStatus == 0, "works", fmt.Sprint(o.NoPolicyGetStatus)),

		"35 a policy's new name": takesOtherWrites, "36 two policies on the same data": takesOtherWrites, "39 a catalog's second domain": takesOtherWrites,
		"37 tag policy lists":       map[int]string{0: "exist", 404: "404", 200: "a web page"}[o.NoTagPoliciesStatus],
		"37 access check":           map[int]string{0: "exists", 404: "404", 200: "a web page"}[o.NoAccessCheckStatus],
		"38 a synced group's users": "could not tell, since no route shows a sub-group",
	}
}

func writeAnswers(o mock.Options) map[string]string {
	other := fmt.Sprintf(" only (the other: %d)", cmp.Or(o.WrongBodyStatus, 400))
	putRefused := o.GrantPut == mock.PutRefused
	all := readAnswers(o)
	maps.Copy(all, map[string]string{
		"1 POST body":        []string{"map" + other, "documented" + other, "both"}[o.PostBody],
		"2 duplicate":        fmt.Sprintf("the same %s (%d)", either(o.DuplicateActor, "actor", "row"), cmp.Or(o.DuplicateStatus, 409)),
		"3 PUT, new":         either(putRefused, unknown, either(o.PutNeedsRow, "changes nothing (404)", "creates the row")),
		"4 PUT, empty":       either(putRefused, unknown, []string{"drops the row", "keeps an empty row", "changes nothing (400)"}[o.EmptyPut]),
		"13 grant PUT":       []string{"replaces one asset type", "changes nothing (400)", "replaces all that the actor holds"}[o.GrantPut],
		"16 archived bundle": strings.TrimSuffix(all["16 archived bundle"], " for an unused id"),
		"19 update":          either(o.UpdatesNeedAllFields, "needs the creation's fields", "takes only what can change"),
	})
	return all
}

func answersOf(report doctor.Report) map[string]string {
	all := map[string]string{}
	for _, a := range report.Answers {
		all[fmt.Sprintf("%d %s", a.Question, a.Topic)] = a.Answer + a.Unknown
	}
	return all
}

func requireRightAnswers(t *testing.T, opts mock.Options) (withWrites doctor.Report) {
	t.Helper()
	s := newSite(opts)
	s.AddBundle("analytics", "reports", mock.User("analyst")) // of another owner, for question 17
	tftest.Equal(t, "the answers from reading", answersOf(s.examine(t)), readAnswers(opts))
	withWrites = s.tryWrites(t.Context(), t)
	tftest.Equal(t, "the answers from writing", answersOf(withWrites), writeAnswers(opts))
	s.requireNothingLeft(t, withWrites)
	return withWrites
}

func TestEachAnswerIsFound(t *testing.T) {
	t.Parallel()
	sets := tftest.AnswerSets(mock.Questions, func(o mock.Options) bool { return !o.FlagOff })
	sets["default"], sets["12 off"] = mock.Options{}, mock.Options{FlagOff: true}
	for name, opts := range sets {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if report := requireRightAnswers(t, opts); opts.FlagOff {
				tftest.Equal(t, "the failures", report.Count(doctor.Failed) > 0, true)
			} else {
				requireSound(t, report)
			}
		})
	}
}

func TestAnswersAreFoundTogether(t *testing.T) {
	t.Parallel()
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // The draws must repeat.
			var opts mock.Options
			for _, q := range mock.Questions {
				q.Answers[random.IntN(len(q.Answers))].Apply(&opts)
			}
			opts.FlagOff = false
			t.Logf("%+v", opts)
			report := requireRightAnswers(t, opts)
			for _, c := range report.Checks {
				switch {
				case c.Status != doctor.Failed:
				case c.Name == "add an asset type" && opts.DuplicateActor && opts.PutNeedsRow:
					// No write adds an asset type there, and the provider does not revoke in order to add.
					tftest.Text(t, c.String()).Has("cannot add an asset type")
				case c.Group == "writes" && opts.PermissionEntries == mock.EntriesLabelOnly && (opts.GrantPut != 0 || opts.EmptyPut == mock.EmptyRefused):
					// Nor does it begin a lapse without knowing that it can end it.
					tftest.Text(t, c.String()).Has(map[bool]string{true: "already exists", false: "the permission list cannot say"}[c.Name == "add an asset type" && opts.DuplicateActor])
				default:
					requireSound(t, report)
				}
			}
		})
	}
}

func TestNothingIsGuessed(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		prepare   func(*site)
		questions []string
	}{
		"only the caller's bundles": {
			prepare: func(s *site) {
				for _, b := range s.Bundles("analytics") {
					s.EditBundle(b.ID, func(b *mock.Bundle) { b.Owner = mock.User(mock.Admin) })
				}
			},
			questions: []string{"17 scope=ALL"},
		},
		"a gateway that fails": {
			prepare:   func(s *site) { s.Inject(mock.Fault{Match: "^PUT|page=10000|scope=ALL", Status: 503}) },
			questions: []string{"3 PUT, new", "4 PUT, empty", "13 grant PUT", "17 scope=ALL", "19 update", "20 page past the end"},
		},
		"a token that may not grant": {
			prepare:   func(s *site) { s.Inject(mock.Fault{Match: "^POST .*/permissions", Status: 403}) },
			questions: []string{"1 POST body", "2 duplicate", "13 grant PUT"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(mock.Options{})
			c.prepare(s)
			answers := answersOf(s.tryWrites(t.Context(), t))
			for _, q := range c.questions {
				tftest.Equal(t, q, answers[q], unknown)
			}
		})
	}
}
