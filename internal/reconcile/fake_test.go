package reconcile_test

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

// fakeAPI holds the grants of one bundle, and logs each write as a line such as "PUT ana A=x,y".
type fakeAPI struct {
	held access.Grants
	log  []string

	refuses        []string // prefixes of the lines that get 400
	fails          []string // prefixes of the lines that get 503
	gatewayRefuses []string // prefixes of the lines that get a gateway's 400
	listUnreadable bool
	noBatches      bool
	putReplacesAll bool
	duplicateActor bool // a POST for an actor that holds anything gets 409

	// What the client has learnt.
	putWorks, putRefused, putRevokedOthers bool
}

// The permission list of every asset type. It lacks "old".
var permissionList = iomete.PermissionList{"x": "", "y": "", "z": ""}

func (*fakeAPI) Concurrency() int            { return 1 }
func (*fakeAPI) BundleName(id string) string { return id }
func (f *fakeAPI) PermissionList(context.Context, string) (iomete.PermissionList, error) {
	if f.listUnreadable {
		return nil, failure.Errorf(failure.Unexpected, "it has no names")
	}
	return permissionList, nil
}
func (f *fakeAPI) TakesBatches() bool     { return !f.noBatches }
func (f *fakeAPI) RefusesEveryPut() bool  { return f.putRefused && !f.putWorks }
func (f *fakeAPI) PutRevokesOthers() bool { return f.putRevokedOthers }

func (f *fakeAPI) grantsOf(a access.Actor) iomete.ActorGrants {
	return iomete.ActorGrants{Permissions: f.held[a], HasRows: !f.held[a].Empty()}
}

func (f *fakeAPI) allGrants() iomete.BundleGrants {
	all := iomete.BundleGrants{}
	for a := range f.held {
		all[a] = f.grantsOf(a)
	}
	return all
}

// receive logs a write, and returns the error that it is to get.
func (f *fakeAPI) receive(words ...string) error {
	line := strings.Join(words, " ")
	f.log = append(f.log, line)
	begins := func(prefix string) bool { return strings.HasPrefix(line, prefix) }
	switch {
	case slices.ContainsFunc(f.fails, begins):
		return rest.StatusError(http.StatusServiceUnavailable, line+" failed")
	case slices.ContainsFunc(f.gatewayRefuses, begins):
		return failure.Errorf(failure.Refused, "%s got a web page", line)
	case slices.ContainsFunc(f.refuses, begins), strings.Contains(line, "old"):
		return rest.StatusError(http.StatusBadRequest, line+" was refused")
	}
	return nil
}

func (f *fakeAPI) PostGrants(_ context.Context, _ string, held iomete.BundleGrants, grants access.Grants) (iomete.BundleGrants, error) {
	if err := f.receive("BATCH", fmt.Sprint(len(grants))); err != nil {
		return held, err
	}
	for a, p := range grants {
		f.held[a] = p
	}
	return f.allGrants(), nil
}

func (f *fakeAPI) PostGrant(_ context.Context, _ string, a access.Actor, held iomete.ActorGrants, rows access.Permissions) (iomete.ActorGrants, error) {
	if err := f.receive("POST", a.ID, spell(rows)); err != nil {
		return held, err
	} else if f.duplicateActor && held.HasRows {
		return held, rest.StatusError(http.StatusConflict, "the actor exists")
	}
	f.held[a] = f.held[a].Replacing(rows)
	return f.grantsOf(a), nil
}

func (f *fakeAPI) PutGrant(_ context.Context, _ string, a access.Actor, held iomete.ActorGrants, asset string, names []string) (iomete.ActorGrants, error) {
	row := access.Permissions{asset: names}
	if err := f.receive("PUT", a.ID, spell(row)); err != nil {
		if iomete.IsBodyRefused(err) && len(names) > 0 {
			f.putRefused = true
		}
		return held, err
	}
	f.held[a], f.putWorks = f.held[a].Replacing(row), true
	if only := access.NewPermissions(row); f.putReplacesAll && !f.held[a].Equal(only) {
		f.held[a], f.putRevokedOthers = only, true
		return f.grantsOf(a), fmt.Errorf("%w: %w", failure.Errorf(failure.Conflict, "it holds something else"), iomete.ErrOthersRevoked)
	}
	return f.grantsOf(a), nil
}

func (f *fakeAPI) DeleteGrant(_ context.Context, _ string, a access.Actor, held iomete.ActorGrants) (iomete.ActorGrants, error) {
	if err := f.receive("DELETE", a.ID); err != nil {
		return held, err
	}
	f.held[a] = nil
	return iomete.ActorGrants{}, nil
}

// spell writes permissions as "A=x,y B=z".
func spell(p access.Permissions) string {
	var rows []string
	for _, asset := range p.AssetTypes() {
		rows = append(rows, asset+"="+strings.Join(p[asset], ","))
	}
	return strings.Join(rows, " ")
}

// parse reads grants that are written as "ana A=x,y B=z; bo". An actor without rows holds nothing.
func parse(text string) access.Grants {
	grants := access.Grants{}
	for entry := range strings.SplitSeq(text, ";") {
		words := strings.Fields(entry)
		if len(words) == 0 {
			continue
		}
		rows := map[string][]string{}
		for _, row := range words[1:] {
			asset, names, _ := strings.Cut(row, "=")
			rows[asset] = strings.Split(names, ",")
		}
		grants[access.NewActor(access.User, words[0])] = access.NewPermissions(rows)
	}
	return grants
}
