package main

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"strings"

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
		floor, err := b.replay(ctx, inst)
		if err != nil {
			return nil, err
		}
		samples = append(samples, s.beside(floor))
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

// replay is the floor of who-can: a program that starts as the real one does, sends the same requests, and drops the
// responses. Those about people wait for the rest, because only the policies say whom to ask about, and
// the later pages of a list wait for the first, which says whether there are any.
func (b bench) replay(ctx context.Context, inst installation) (sample, error) {
	var rounds [4][]string
	requests := inst.Requests()
	for _, r := range requests {
		rounds[roundOf(r.URI)] = append(rounds[roundOf(r.URI)], r.URI)
	}
	cmd := exec.CommandContext(ctx, b.floor.Binary, "replay") //nolint:gosec // The benchmark's own binary.
	cmd.Env, cmd.Stdin = append(tftest.CleanEnv(), inst.env...), bytes.NewReader(rest.Encode(rounds))
	floor, err := inst.sample("", cmd, b.floor.Binary)
	if err == nil && floor.requests != len(requests) {
		err = fmt.Errorf("the floor sent %d requests, not %d", floor.requests, len(requests))
	}
	return floor, err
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
