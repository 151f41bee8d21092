package iomete

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/rest"
)

const dataSecurityPath = "/api/v1/admin/data-security"

// policyRoutes are the routes of one kind of data policy. Tag policies are only read, so they lack the writes.
type policyRoutes struct{ list, get, post, put, delete *Route }

var dataPolicyRoutes = map[datapolicy.Kind]policyRoutes{
	datapolicy.AccessPolicy:    managedPolicyRoutes(datapolicy.AccessPolicy, "access"),
	datapolicy.MaskPolicy:      managedPolicyRoutes(datapolicy.MaskPolicy, "mask"),
	datapolicy.RowFilterPolicy: managedPolicyRoutes(datapolicy.RowFilterPolicy, "filter"),
	datapolicy.TagAccessPolicy: readPolicyRoutes(datapolicy.TagAccessPolicy, "tag/access", "it is taken to have no such policies"),
	datapolicy.TagMaskPolicy:   readPolicyRoutes(datapolicy.TagMaskPolicy, "tag/mask", "it is taken to have no such policies"),
}

func readPolicyRoutes(kind datapolicy.Kind, segment, withoutList string) policyRoutes {
	path := dataSecurityPath + "/" + segment + "/policy"
	return policyRoutes{
		list: route("iam", http.MethodGet, path, withoutList).needing(DataSecurityRole),
		get:  route("iam", http.MethodGet, path+"/{policy}", kind.String()+" policies are read from their list").needing(DataSecurityRole),
	}
}

func managedPolicyRoutes(kind datapolicy.Kind, segment string) policyRoutes {
	unusable := kind.Type().Name + " cannot be used"
	all := readPolicyRoutes(kind, segment, unusable)
	all.post = route("iam", http.MethodPost, all.list.Path, unusable, sampleDataPolicy(kind, "")).needing(DataSecurityRole)
	all.put = route("iam", http.MethodPut, all.get.Path, unusable, sampleDataPolicy(kind, "1")).needing(DataSecurityRole)
	all.delete = route("iam", http.MethodDelete, all.get.Path, unusable).needing(DataSecurityRole)
	return all
}

// dataPolicyState is what a run knows of the policies of one kind.
type dataPolicyState struct {
	list     cachedRead[[]dataPolicyJSON]
	policies cachedRead[[]datapolicy.Policy] // corrected by the run's writes, or each of many would read them all
	getWorks atomic.Bool                     // the route for one policy has answered, so its 404 is about the policy
	names    index[string]
}

// DataPolicies returns every policy of one kind in its normal form, ordered by name.
// An installation that lacks the routes of tag policies has none. Do not modify them.
func (c *Client) DataPolicies(ctx context.Context, kind datapolicy.Kind) ([]datapolicy.Policy, error) {
	return c.dataPolicies.of(kind).policies.read(ctx, thisRun, func() ([]datapolicy.Policy, error) { return c.readDataPolicies(ctx, kind) })
}

func (c *Client) readDataPolicies(ctx context.Context, kind datapolicy.Kind) ([]datapolicy.Policy, error) {
	listed, err := c.listDataPolicies(ctx, kind, thisRun)
	if err != nil {
		return nil, err
	}
	ordered := make([]*dataPolicyJSON, len(listed)) // whole policies are slow to swap
	for i := range listed {
		ordered[i] = &listed[i]
	}
	slices.SortFunc(ordered, func(a, b *dataPolicyJSON) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID))
	})
	all, summaries := make([]datapolicy.Policy, len(listed)), []*datapolicy.Policy{}
	for i, entry := range ordered {
		if all[i] = entry.policy(kind); len(entry.Resources)+len(entry.Tags) == 0 { // a summary may have empty lists, or none
			summaries = append(summaries, &all[i])
		}
	}
	_, err = parallel.Map(ctx, c, summaries, func(ctx context.Context, p *datapolicy.Policy) (struct{}, error) {
		whole, err := c.dataPolicy(ctx, kind, p.ID, thisRun)
		*p = whole.policy(kind)
		return struct{}{}, err
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}

func (c *Client) listDataPolicies(ctx context.Context, kind datapolicy.Kind, fresh freshness) ([]dataPolicyJSON, error) {
	return c.dataPolicies.of(kind).list.read(ctx, fresh, func() ([]dataPolicyJSON, error) {
		listed, err := shortList[dataPolicyJSON](ctx, c, dataPolicyRoutes[kind].list)
		if !slices.Contains(datapolicy.ManagedKinds, kind) && rest.IsRouteMissing(err) {
			return nil, nil
		}
		return listed, err
	})
}

// DataPolicy returns a policy in its normal form, as it is now. NotFound means that its absence is confirmed.
func (c *Client) DataPolicy(ctx context.Context, kind datapolicy.Kind, id string) (datapolicy.Policy, error) {
	got, err := c.dataPolicy(ctx, kind, id, rightNow)
	if err != nil {
		return datapolicy.Policy{}, err
	}
	return got.policy(kind), nil
}

// readBackDataPolicy is DataPolicy after a write. It brings the answer of DataPolicies up to date.
func (c *Client) readBackDataPolicy(ctx context.Context, kind datapolicy.Kind, id string) (datapolicy.Policy, error) {
	got, err := c.DataPolicy(ctx, kind, id)
	cached := &c.dataPolicies.of(kind).policies
	if err != nil && !failure.Is(err, failure.NotFound) {
		cached.forget()
		return got, err
	}
	cached.correct(func(all []datapolicy.Policy) []datapolicy.Policy {
		all = slices.DeleteFunc(slices.Clone(all), func(p datapolicy.Policy) bool { return p.ID == id })
		if i, _ := slices.BinarySearchFunc(all, got.Name, func(p datapolicy.Policy, name string) int { return strings.Compare(p.Name, name) }); err == nil {
			return slices.Insert(all, i, got)
		}
		return all
	})
	return got, err
}

// dataPolicy turns to the list if the route for one policy does not answer, since it may not exist.
func (c *Client) dataPolicy(ctx context.Context, kind datapolicy.Kind, id string, fresh freshness) (dataPolicyJSON, error) {
	state, notFound := c.dataPolicies.of(kind), failure.Errorf(failure.NotFound, "there is no %s policy with the id %s", kind, id)
	got, err := rest.Get[dataPolicyJSON](ctx, c.rest, dataPolicyRoutes[kind].get.at(id))
	switch {
	case err == nil:
		state.getWorks.Store(true)
	case rest.SaysMissing(err) && state.getWorks.Load() && c.hasWritten.Load():
		return dataPolicyJSON{}, notFound // so that each of many deletions need not read the list
	case rest.IsRouteMissing(err) || rest.HasStatus(err, http.StatusBadRequest):
		var listed []dataPolicyJSON
		if listed, err = c.listDataPolicies(ctx, kind, fresh); err != nil {
			return dataPolicyJSON{}, err
		}
		i := slices.IndexFunc(listed, func(entry dataPolicyJSON) bool { return entry.Key() == id })
		if i < 0 {
			return dataPolicyJSON{}, notFound
		}
		got = listed[i]
	}
	switch {
	case err != nil:
		return dataPolicyJSON{}, err
	case got.Key() != id:
		return dataPolicyJSON{}, failure.Errorf(failure.Unexpected, "asked for the %s policy %s, IOMETE answered with %.100q", kind, id, got.Key())
	case !got.isWhole():
		return dataPolicyJSON{}, failure.Errorf(failure.Unexpected, `IOMETE shows the %s policy %s without its "resources"`, kind, id)
	}
	return got, nil
}

// dataPolicyNamed returns the id of a policy that has this name now, or "".
func (c *Client) dataPolicyNamed(ctx context.Context, kind datapolicy.Kind, name string) (string, error) {
	listed, err := c.listDataPolicies(ctx, kind, rightNow)
	if i := slices.IndexFunc(listed, func(entry dataPolicyJSON) bool { return entry.name() == name }); i >= 0 {
		return listed[i].Key(), nil
	}
	return "", err
}

// requireFreeName fails with Exists, and returns the id of the policy, if one has the name: the server may store a second.
// A listing holds whole policies, so most of many creations make do with the names from an earlier one.
func (c *Client) requireFreeName(ctx context.Context, kind datapolicy.Kind, name string) (id string, err error) {
	isTaken := func(names map[string]bool) bool { return names[name] }
	names, err := c.dataPolicies.of(kind).names.find(ctx, isTaken, func() (map[string]bool, error) {
		listed, err := c.listDataPolicies(ctx, kind, rightNow)
		return namesIn(listed, dataPolicyJSON.name), err
	})
	if err != nil || !isTaken(names) {
		return "", err
	}
	if id, err = c.dataPolicyNamed(ctx, kind, name); id != "" {
		return id, failure.Errorf(failure.Exists, "the %s policy %s is named %q", kind, id, name)
	}
	return "", err
}
