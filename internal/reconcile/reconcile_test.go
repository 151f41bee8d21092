package reconcile_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/reconcile"
)

type scenario struct {
	api        fakeAPI
	have, want string
	writes     string // in order
	lapses     int
	// For a scenario that fails: what the error says, and what is held in the end.
	says, left string
}

var scenarios = map[string]scenario{
	"nothing differs": {have: "ana A=x", want: "ana A=x; bo"},
	"others are left alone": {
		have: "ana A=x; bo A=x", want: "ana",
		writes: "DELETE ana",
	},
	"every grant comes before any revocation": {
		have: "ana A=x,y B=x; bo A=x; cy A=x", want: "ana A=x; bo; cy A=x,y B=z",
		writes: "POST cy B=z; PUT cy A=x,y; PUT ana A=x; PUT ana B=; DELETE bo",
	},
	"a failed grant stops the revocations": {
		api:  fakeAPI{fails: []string{"POST"}},
		have: "ana A=x", want: "ana; bo A=x",
		writes: "POST bo A=x", says: "failed", left: "ana A=x",
	},
	"one swap is one write": {
		have: "ana A=x", want: "ana A=y",
		writes: "PUT ana A=y",
	},
	"several swaps gain first": {
		have: "ana A=x; bo A=x", want: "ana A=y; bo A=z",
		writes: "PUT ana A=x,y; PUT bo A=x,z; PUT ana A=y; PUT bo A=z",
	},
	"a swap away from a name that the server no longer takes": {
		have: "ana A=old B=x", want: "ana A=y B=y",
		writes: "PUT ana A=old,y; PUT ana A=y; PUT ana B=y",
	},
	"newcomers share a request": {
		want:   "ana A=x; bo A=y",
		writes: "BATCH 2",
	},
	"a refused batch is sent one by one": {
		api:    fakeAPI{refuses: []string{"BATCH"}},
		want:   "ana A=x; bo A=y",
		writes: "BATCH 2; POST ana A=x; POST bo A=y",
	},
	"no batch where the server takes none": {
		api:    fakeAPI{noBatches: true},
		want:   "ana A=x; bo A=y",
		writes: "POST ana A=x; POST bo A=y",
	},
	"a duplicate actor gains an asset type by PUT": {
		api:  fakeAPI{duplicateActor: true},
		have: "ana A=x", want: "ana A=x B=y",
		writes: "POST ana B=y; PUT ana B=y",
	},
	"an empty list is refused": {
		api:  fakeAPI{refuses: []string{"PUT ana B="}},
		have: "ana A=x B=x", want: "ana A=x",
		writes: "PUT ana B=; DELETE ana; POST ana A=x", lapses: 1,
	},
	"a passing fault causes no lapse": {
		api:  fakeAPI{fails: []string{"PUT"}},
		have: "ana A=x B=x", want: "ana A=x,y B=x",
		writes: "PUT ana A=x,y", says: "failed", left: "ana A=x B=x",
	},
	"every PUT is refused, and the new grant follows the other grants": {
		api:  fakeAPI{refuses: []string{"PUT"}},
		have: "ana A=x B=x,y C=x; bo A=x", want: "ana A=x,y B=x; bo A=x B=x",
		writes: "PUT ana A=x,y; POST bo B=x; DELETE ana; POST ana A=x,y B=x", lapses: 1,
	},
	"the new grant is refused too": {
		api:  fakeAPI{refuses: []string{"PUT", "POST ana A=x,y"}},
		have: "ana A=x", want: "ana A=x,y",
		writes: "PUT ana A=x,y; DELETE ana; POST ana A=x,y; POST ana A=x", lapses: 1, says: "The old grant was put back", left: "ana A=x",
	},
	"no lapse begins that could not be ended": {
		api:  fakeAPI{refuses: []string{"PUT"}},
		have: "ana A=x B=old", want: "ana A=x,y B=old",
		writes: "PUT ana A=x,y", says: "could not be granted again", left: "ana A=x B=old",
	},
	"one refused PUT causes no lapse where others work": {
		api:  fakeAPI{refuses: []string{"PUT ana"}},
		have: "ana A=x; bo A=x", want: "ana A=x,y; bo A=x,y",
		writes: "PUT ana A=x,y; PUT bo A=x,y", says: "was refused", left: "ana A=x; bo A=x,y",
	},
	"a PUT revokes the other asset types": {
		api:  fakeAPI{putReplacesAll: true},
		have: "ana A=x B=x C=x", want: "ana A=x,y B=x,y",
		writes: "PUT ana A=x,y; POST ana B=x,y", lapses: 1,
	},
	"a PUT revokes only what was to go": {
		api:  fakeAPI{putReplacesAll: true},
		have: "ana A=x B=x", want: "ana A=x,y",
		writes: "PUT ana A=x,y",
	},
	"a PUT revokes the others, and the actor is a duplicate": {
		api:  fakeAPI{putReplacesAll: true, duplicateActor: true},
		have: "ana A=x B=x", want: "ana A=x,y B=x",
		writes: "PUT ana A=x,y; POST ana B=x; DELETE ana; POST ana A=x,y B=x", lapses: 2,
	},
	"a PUT revokes a name that cannot come back": {
		api:  fakeAPI{putReplacesAll: true},
		have: "ana A=x B=old,x", want: "ana A=x,y B=old,x",
		writes: "PUT ana A=x,y; POST ana B=x", lapses: 1, says: "could not be granted again", left: "ana A=x,y B=x",
	},
	"a gateway's refusal of a PUT causes no lapse": {
		api:  fakeAPI{gatewayRefuses: []string{"PUT"}},
		have: "ana A=x", want: "ana A=x,y",
		writes: "PUT ana A=x,y", says: "web page", left: "ana A=x",
	},
	"nor does its refusal of an empty list": {
		api:  fakeAPI{gatewayRefuses: []string{"PUT"}},
		have: "ana A=x B=x", want: "ana A=x",
		writes: "PUT ana B=", says: "web page", left: "ana A=x B=x",
	},
	"nor does its refusal to add what a PUT revoked": {
		api:  fakeAPI{putReplacesAll: true, gatewayRefuses: []string{"POST"}},
		have: "ana A=x B=x", want: "ana A=x,y B=x",
		writes: "PUT ana A=x,y; POST ana B=x", lapses: 1, says: "web page", left: "ana A=x,y",
	},
	"without the permission list, a retired name costs no access": {
		api:  fakeAPI{listUnreadable: true},
		have: "ana A=old,x", want: "ana A=old,x,y",
		writes: "PUT ana A=old,x,y", says: "cannot say whether", left: "ana A=old,x",
	},
	"nor does a refused empty list": {
		api:  fakeAPI{listUnreadable: true, refuses: []string{"PUT ana B="}},
		have: "ana A=old B=x", want: "ana A=old",
		writes: "PUT ana B=", says: "cannot say whether", left: "ana A=old B=x",
	},
	"nor does a PUT that is known to revoke the others": {
		api:  fakeAPI{listUnreadable: true, putReplacesAll: true, putRevokedOthers: true},
		have: "ana A=x B=old", want: "ana A=x,y B=old",
		says: "cannot say whether", left: "ana A=x B=old",
	},
	"without the list, what a PUT revoked is still granted again": {
		api:  fakeAPI{listUnreadable: true, putReplacesAll: true, duplicateActor: true},
		have: "ana A=x B=x", want: "ana A=x,y B=x",
		writes: "PUT ana A=x,y; POST ana B=x; DELETE ana; POST ana A=x,y B=x", lapses: 2,
	},
	"and if that is refused, what the PUT left comes back": {
		api:  fakeAPI{listUnreadable: true, putReplacesAll: true, duplicateActor: true},
		have: "ana A=x B=old", want: "ana A=x,y B=old",
		writes: "PUT ana A=x,y; POST ana B=old; DELETE ana; POST ana A=x,y B=old; POST ana A=x,y", lapses: 2, says: "was put back", left: "ana A=x,y",
	},
	"an actor that keeps nothing needs no permission list": {
		api:  fakeAPI{listUnreadable: true, refuses: []string{"PUT"}},
		have: "ana A=x", want: "ana A=y",
		writes: "PUT ana A=y; DELETE ana; POST ana A=y",
	},
	"once that is known, such a PUT is not sent": {
		api:  fakeAPI{putReplacesAll: true, putRevokedOthers: true},
		have: "ana A=x B=old", want: "ana A=x,y B=old",
		says: "could not be granted again", left: "ana A=x B=old",
	},
}

func spellGrants(grants access.Grants) string {
	var entries []string
	for _, a := range access.Actors(grants) {
		if !grants[a].Empty() {
			entries = append(entries, a.ID+" "+spell(grants[a]))
		}
	}
	return strings.Join(entries, "; ")
}

func TestOrderOfWrites(t *testing.T) {
	t.Parallel()
	for name, s := range scenarios {
		t.Run(name, func(t *testing.T) {
			api := &s.api
			api.held = parse(s.have)
			outcome, err := reconcile.Grants(t.Context(), api, "bundle", api.allGrants(), parse(s.want))

			if got := strings.Join(api.log, "; "); got != s.writes {
				t.Errorf("the writes are %q, want %q", got, s.writes)
			}
			if (err == nil) != (s.says == "") || !strings.Contains(fmt.Sprint(err), s.says) {
				t.Errorf("the error is %v, want %q", err, s.says)
			}
			isNoLapse := func(warning error) bool { return !failure.Is(warning, failure.Lapse) }
			if len(outcome.Warnings) != s.lapses || slices.ContainsFunc(outcome.Warnings, isNoLapse) {
				t.Errorf("the warnings are %v, want %d of a lapse", outcome.Warnings, s.lapses)
			}
			wanted, reported := parse(s.have), access.Grants{}
			maps.Copy(wanted, parse(s.want))
			for a, held := range outcome.Held {
				reported[a] = held.Permissions
			}
			if want := cmp.Or(s.left, spellGrants(wanted)); spellGrants(api.held) != want || spellGrants(reported) != want {
				t.Errorf("%q is held and %q reported, want %q", spellGrants(api.held), spellGrants(reported), want)
			}
		})
	}
}

func TestHiddenActorIsRemovedWhateverItHeldBefore(t *testing.T) {
	t.Parallel()
	ana, api := access.NewActor(access.User, "ana"), &fakeAPI{held: parse("ana A=x")}
	outcome, err := reconcile.Grants(t.Context(), api, "bundle", iomete.BundleGrants{ana: {Hidden: true, HasRows: true}}, parse("ana"))
	if err != nil || !outcome.Wrote || !slices.Equal(api.log, []string{"DELETE ana"}) {
		t.Errorf("the writes are %q, the outcome is %+v and the error %v", api.log, outcome, err)
	}
}

func TestBatchesAreBounded(t *testing.T) {
	t.Parallel()
	want, api := access.Grants{}, &fakeAPI{held: access.Grants{}}
	for i := range 201 {
		want[access.NewActor(access.User, fmt.Sprintf("u%03d", i))] = access.Permissions{"A": {"x"}}
	}
	_, err := reconcile.Grants(t.Context(), api, "bundle", nil, want)
	if err != nil || !slices.Equal(api.log, []string{"BATCH 100", "BATCH 100", "POST u200 A=x"}) {
		t.Errorf("the writes are %q, and the error is %v", api.log, err)
	}
}
