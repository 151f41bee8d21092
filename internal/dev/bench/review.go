package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

const (
	reviewedDomains = 100
	reviewedGroups  = 100
	usersPerGroup   = 50
	reviewedUsers   = reviewedGroups * usersPerGroup
)

var reviewedGrant = mock.Permissions{"DOMAIN": {"LIST_SECRETS", "VIEW_SECRETS"}}

// review times two installations of one size. In the second every grant is a group's, which makes a million rows.
func (b bench) review(ctx context.Context) ([]sample, error) {
	if b.floorIsRelease {
		return nil, nil // the other build may not have the command
	}
	const fewGroups = 10
	usual, allGroups := serveEstate(fewGroups), serveEstate(grantsPerDomain)
	defer usual.close()
	defer allGroups.close()
	rowsPerPerson := reviewedDomains * len(reviewedGrant["DOMAIN"])
	var samples []sample
	for _, c := range []struct {
		work string
		inst installation
		args []string
		rows int
	}{
		{
			work: fmt.Sprintf("`review` of %d domains, %d grants and %d users", reviewedDomains, reviewedDomains*grantsPerDomain, reviewedUsers),
			inst: usual, rows: rowsPerPerson * (fewGroups*usersPerGroup + grantsPerDomain - fewGroups),
		},
		{work: "The same, with a million rows", inst: allGroups, rows: rowsPerPerson * reviewedUsers},
		{work: "The same, with `--user`", inst: allGroups, args: []string{"--user", reviewedUser(0)}, rows: rowsPerPerson},
	} {
		s, err := b.reviewOnce(ctx, c.work, c.inst, c.args, c.rows)
		if err != nil {
			return nil, err
		}
		samples = append(samples, s)
	}
	return samples, nil
}

func reviewedUser(i int) string  { return fmt.Sprint("user-", i%reviewedUsers) }
func reviewedGroup(i int) string { return fmt.Sprint("group-", i%reviewedGroups) }

// serveEstate gives each domain its members, each with a grant. So many of them are groups, and the rest are users.
func serveEstate(groupsPerDomain int) installation {
	inst := serve()
	for i := range reviewedUsers {
		inst.AddUser(reviewedUser(i), reviewedGroup(i))
	}
	for d := range reviewedDomains {
		id := fmt.Sprint("domain-", d)
		bundleID := inst.AddDomain(mock.Domain{ID: id}, mock.User(mock.Admin))
		for i := range grantsPerDomain {
			actor := mock.User(reviewedUser(d*grantsPerDomain + i))
			if i < groupsPerDomain {
				actor = mock.Group(reviewedGroup(d + i))
			}
			inst.AddMember(id, actor)
			inst.SetGrant(bundleID, actor, reviewedGrant)
		}
	}
	return inst
}

// reviewOnce prints the table, which is the slowest format. Its floor is requests × latency ÷ concurrency.
func (b bench) reviewOnce(ctx context.Context, work string, inst installation, args []string, wantRows int) (sample, error) {
	out, err := os.CreateTemp(b.dir, "review")
	if err != nil {
		return sample{}, err
	}
	defer func() { _, _ = out.Close(), os.Remove(out.Name()) }()
	cmd := exec.CommandContext(ctx, b.real.Binary, append([]string{"review"}, args...)...) //nolint:gosec // The binary under test.
	cmd.Env, cmd.Stdout = append(tftest.CleanEnv(), inst.env...), out
	s, err := inst.sample(work, cmd, b.real.Binary)
	if err != nil {
		return s, err
	}
	rows, err := countGrantRows(out)
	if err == nil && rows != wantRows {
		err = fmt.Errorf("review printed %d rows for grants, not %d", rows, wantRows)
	}
	return s.beside(sample{took: time.Duration(s.requests) * latency / time.Duration(rest.Defaults().MaxConcurrent)}), err
}

func countGrantRows(table io.ReadSeeker) (rows int, err error) {
	if _, err := table.Seek(0, io.SeekStart); err != nil {
		return 0, err
	}
	lines := bufio.NewScanner(table)
	for lines.Scan() {
		if bytes.Contains(lines.Bytes(), []byte("  grant  ")) {
			rows++
		}
	}
	return rows, lines.Err()
}
