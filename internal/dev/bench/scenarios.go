package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"terraform-provider-iomete/internal/dev/tftest"
	"terraform-provider-iomete/internal/mock"
	"terraform-provider-iomete/internal/rest"
)

const latency = 20 * time.Millisecond

// Each grant is these three names, to one user.
var grant = mock.Permissions{"DOMAIN": {"CREATE_COMPUTE", "LIST_SECRETS", "VIEW_DATA_CATALOG"}}

// The configurations take the bundle, the number of grants and the grant. They avoid
// for_each, whose cost in Terraform is quadratic and would flatter the ratios.
const (
	perActor = `resource "iomete_bundle_permission" "all" {
  bundle_id   = %q
  count       = %d
  actor_type  = "USER"
  actor_id    = "user-${count.index}"
  permissions = %s
}`
	policy = `resource "iomete_bundle_policy" "all" {
  bundle_id = %q
  users     = { for i in range(%d) : "user-${i}" => %s }
}`
)

type bench struct {
	cli, dir    string
	real, floor tftest.Mirror
}

func newBench(cli, binary string) (b bench, err error) {
	self, selfErr := os.Executable()
	b.cli = cli
	b.dir, err = os.MkdirTemp("", "iomete-bench")
	if err = errors.Join(selfErr, err); err != nil {
		return b, err
	}
	if b.real, err = tftest.NewMirror(filepath.Join(b.dir, "real"), binary); err != nil {
		return b, err
	}
	b.floor, err = tftest.NewMirror(filepath.Join(b.dir, "floor"), self)
	return b, err
}

type scenario func(context.Context) ([]sample, error)

func (b bench) scenarios() (all []scenario) {
	for _, n := range []int{100, 1000} {
		all = append(all,
			b.grants(n, "`iomete_bundle_permission`", perActor, false),
			b.grants(n, "`iomete_bundle_permission`, permissions in the member list", perActor, true),
			b.grants(n, "one `iomete_bundle_policy`", policy, false),
		)
	}
	return append(all, b.export(10), b.export(100))
}

type installation struct {
	*mock.Server
	env   []string
	close func()
}

func serve(opts mock.Options) installation {
	opts.Latency, opts.PageCap = latency, 100
	m := mock.New(opts)
	server := httptest.NewServer(m)
	return installation{m, []string{rest.EnvHost + "=" + server.URL, rest.EnvToken + "=" + mock.Token(mock.Admin)}, server.Close}
}

func (i installation) sample(work string, cmd *exec.Cmd, watched string) (s sample, err error) {
	i.ForgetRequests()
	s.took, s.peakMB, err = measure(cmd, watched)
	s.work, s.requests, s.writes = work, len(i.Requests()), len(i.Writes())
	return s, err
}

func (b bench) grants(n int, name, resource string, listsPermissions bool) scenario {
	return func(ctx context.Context) ([]sample, error) {
		inst := serve(mock.Options{ListsPermissions: listsPermissions})
		defer inst.close()
		bundleID := inst.AddDomain(mock.Domain{ID: "bench"}, mock.User(mock.Admin))
		for i := range n {
			inst.AddUser(fmt.Sprint("user-", i))
		}
		permissions, err := json.Marshal(grant)
		if err != nil {
			return nil, err
		}
		config := tftest.Header + fmt.Sprintf(resource, bundleID, n, permissions)

		floors, err := b.applyAndPlan(ctx, inst, b.floor, config)
		if err != nil {
			return nil, err
		}
		samples, err := b.applyAndPlan(ctx, inst, b.real, config)
		if held := len(inst.Grants(bundleID)); err == nil && held != n {
			err = fmt.Errorf("the server holds %d grants, not %d", held, n)
		}
		for i := range samples {
			samples[i].work, samples[i].floor = fmt.Sprintf("%d grants, %s, %s", n, samples[i].work, name), floors[i].took
		}
		return samples, err
	}
}

func (b bench) applyAndPlan(ctx context.Context, inst installation, mirror tftest.Mirror, config string) ([]sample, error) {
	dir, err := os.MkdirTemp(b.dir, "module")
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "main.tf"), []byte(config), 0o600)
	}
	if err != nil {
		return nil, err
	}
	tf := func(work string, args ...string) (sample, error) {
		cmd := exec.CommandContext(ctx, b.cli, args...) //nolint:gosec // The developer's own CLI.
		cmd.Dir, cmd.Env = dir, append(mirror.Env(), inst.env...)
		return inst.sample(work, cmd, mirror.Binary)
	}
	_, initErr := tf("", "init")
	apply, applyErr := tf("first apply", "apply", "-auto-approve")
	plan, planErr := tf("unchanged plan", "plan", "-detailed-exitcode")
	return []sample{apply, plan}, errors.Join(initErr, applyErr, planErr)
}

// export has no provider to compare with: its floor is requests × latency ÷ concurrency.
func (b bench) export(domains int) scenario {
	const grantsEach = 100
	return func(ctx context.Context) ([]sample, error) {
		inst := serve(mock.Options{})
		defer inst.close()
		for d := range domains {
			bundleID := inst.AddDomain(mock.Domain{ID: fmt.Sprint("domain-", d)}, mock.User(mock.Admin))
			for u := range grantsEach {
				inst.SetGrant(bundleID, mock.User(fmt.Sprint("user-", u)), grant)
			}
		}
		out, err := os.MkdirTemp(b.dir, "export")
		if err != nil {
			return nil, err
		}
		cmd := exec.CommandContext(ctx, b.real.Binary, "export", "--out", out) //nolint:gosec // The binary under test.
		cmd.Env = append(tftest.CleanEnv(), inst.env...)
		s, err := inst.sample(fmt.Sprintf("`export` of %d domains and %d grants", domains, domains*grantsEach), cmd, b.real.Binary)
		s.floor = time.Duration(s.requests) * latency / time.Duration(rest.Defaults().MaxConcurrent)
		return []sample{s}, err
	}
}
