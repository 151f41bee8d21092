package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

const (
	askedUsers    = 5000
	askedGroups   = 500
	askedPolicies = 2000
)

// whoCan asks about a table that few groups may read, one that everyone may, and one for which every group has a rule.
func (b bench) whoCan(ctx context.Context) (samples []sample, err error) {
	if b.floorIsRelease {
		return nil, nil // the other build may not have the command
	}
	inst := servePolicies()
	defer inst.close()
	for _, c := range []struct {
		work, table string
		people      int
	}{
		{fmt.Sprintf("`who-can` among %d users, %d groups and %d policies", askedUsers, askedGroups, askedPolicies), "team_0.db.t", 3 * askedUsers / askedGroups},
		{"The same, on a table that everyone may read", mock.SparkCatalog + ".db.t", askedUsers + 1},
		{"The same, with a policy on the table for each group", "shared.db.t", askedUsers},
	} {
		var out bytes.Buffer
		cmd := exec.CommandContext(ctx, b.real.Binary, "who-can", "SELECT", c.table, "--format", "json") //nolint:gosec // The binary under test.
		cmd.Env, cmd.Stdout = append(tftest.CleanEnv(), inst.env...), &out
		s, err := inst.sample(c.work, cmd, b.real.Binary)
		if err != nil {
			return nil, err
		}
		if people := bytes.Count(out.Bytes(), []byte(`"decision":"allowed"`)); people != c.people {
			return nil, fmt.Errorf("who-can allows %d people to read %s, not %d", people, c.table, c.people)
		}
		floor, err := inst.replay(ctx, inst.Requests())
		if err != nil {
			return nil, err
		}
		samples = append(samples, s.beside(sample{took: floor}))
	}
	return samples, nil
}

func servePolicies() installation {
	inst := serve()
	group := func(i int) string { return fmt.Sprint("group-", i%askedGroups) }
	for i := range askedUsers {
		inst.AddUser(fmt.Sprint("user-", i), group(i))
	}
	for i := range askedPolicies {
		catalog, reader := fmt.Sprint("team_", i/3), group(i)
		switch {
		case i == askedPolicies-1:
			catalog, reader = mock.SparkCatalog, "public"
		case i >= askedPolicies-1-askedGroups:
			catalog = "shared"
		}
		inst.AddCatalogs(catalog)
		inst.AddPolicy(mock.Policy{
			Name: fmt.Sprint("policy-", i), Enabled: true,
			Resources: []mock.PolicyResource{{Databases: []string{catalog + ".*"}, Tables: []string{"*"}, Columns: []string{"*"}}},
			Allow:     []mock.PolicyItem{{Groups: []string{reader}, Accesses: []string{"SELECT"}}},
		})
	}
	return inst
}

// replay is the floor of who-can: it sends the same requests, as many at once as the client does, and drops the
// responses. Those about people wait for the rest, because only the policies say whom to ask about, and
// the later pages of a list wait for the first, which says whether there are any.
func (i installation) replay(ctx context.Context, requests []mock.Request) (time.Duration, error) {
	host, slots := strings.TrimPrefix(i.env[0], rest.EnvHost+"="), rest.Defaults().MaxConcurrent
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: slots}}
	defer client.CloseIdleConnections()
	send := func(r mock.Request) error {
		request, err := http.NewRequestWithContext(ctx, r.Method, host+r.URI, nil)
		if err != nil {
			return err
		}
		request.Header = r.Header
		response, err := client.Do(request)
		if err != nil {
			return err
		}
		defer func() { _ = response.Body.Close() }()
		_, err = io.Copy(io.Discard, response.Body)
		return err
	}
	started := time.Now()
	for number := range 4 {
		var round errgroup.Group
		round.SetLimit(slots)
		for _, r := range requests {
			if roundOf(r.URI) == number {
				round.Go(func() error { return send(r) })
			}
		}
		if err := round.Wait(); err != nil {
			return 0, err
		}
	}
	return time.Since(started), nil
}

func roundOf(uri string) (round int) {
	if strings.Contains(uri, "/users") {
		round = 2
	}
	if strings.Contains(uri, "page=") && !strings.Contains(uri, "page=0") {
		round++
	}
	return round
}
