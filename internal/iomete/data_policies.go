package iomete

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/rest"
)

const (
	dataPoliciesPath = "/api/v1/admin/data-security/access/policy"
	noDataPolicies   = "iomete_data_access_policy cannot be used"
)

var (
	getDataPolicies = route("iam", http.MethodGet, dataPoliciesPath, noDataPolicies).needing(DataSecurityRole)
	getDataPolicy   = route("iam", http.MethodGet, dataPoliciesPath+"/{policy}", "data access policies are read from their list").needing(DataSecurityRole)
)

// DataPolicies returns every data access policy in its normal form, ordered by name.
func (c *Client) DataPolicies(ctx context.Context) ([]datapolicy.Policy, error) {
	listed, err := c.listDataPolicies(ctx, thisRun)
	if err != nil {
		return nil, err
	}
	all, err := parallel.Map(ctx, c, listed, func(ctx context.Context, entry dataPolicyJSON) (_ datapolicy.Policy, err error) {
		if len(entry.known.Resources) == 0 { // a summary may have empty lists, or none
			entry, err = c.dataPolicy(ctx, entry.Key(), thisRun)
		}
		return entry.policy(), err
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(all, func(a, b datapolicy.Policy) int { return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.ID, b.ID)) })
	return all, nil
}

func (c *Client) listDataPolicies(ctx context.Context, fresh freshness) ([]dataPolicyJSON, error) {
	return c.dataPolicies.read(ctx, fresh, func() ([]dataPolicyJSON, error) { return adminList[dataPolicyJSON](ctx, c, getDataPolicies) })
}

// DataPolicy returns a data access policy in its normal form, as it is now. NotFound means that its absence is confirmed.
func (c *Client) DataPolicy(ctx context.Context, id string) (datapolicy.Policy, error) {
	got, err := c.dataPolicy(ctx, id, rightNow)
	if err != nil {
		return datapolicy.Policy{}, err
	}
	return got.policy(), nil
}

// dataPolicy turns to the list if the route for one policy does not answer, since it may not exist.
func (c *Client) dataPolicy(ctx context.Context, id string, fresh freshness) (dataPolicyJSON, error) {
	got, err := adminGet[dataPolicyJSON](ctx, c, getDataPolicy, id)
	if rest.IsRouteMissing(err) || rest.HasStatus(err, http.StatusBadRequest) {
		var listed []dataPolicyJSON
		if listed, err = c.listDataPolicies(ctx, fresh); err != nil {
			return dataPolicyJSON{}, err
		}
		i := slices.IndexFunc(listed, func(entry dataPolicyJSON) bool { return entry.Key() == id })
		if i < 0 {
			return dataPolicyJSON{}, failure.Errorf(failure.NotFound, "there is no data access policy with the id %s", id)
		}
		got = listed[i]
	}
	switch {
	case err != nil:
		return dataPolicyJSON{}, err
	case got.Key() != id:
		return dataPolicyJSON{}, failure.Errorf(failure.Unexpected, "asked for the data access policy %s, IOMETE answered with %.100q", id, got.Key())
	case !got.isWhole():
		return dataPolicyJSON{}, failure.Errorf(failure.Unexpected, `IOMETE shows the data access policy %s without its "resources"`, id)
	}
	return got, nil
}

// dataPolicyNamed returns the id of a policy of this name, or "".
func (c *Client) dataPolicyNamed(ctx context.Context, name string) (string, error) {
	listed, err := c.listDataPolicies(ctx, rightNow)
	if i := slices.IndexFunc(listed, func(entry dataPolicyJSON) bool { return entry.known.Name == name }); i >= 0 {
		return listed[i].Key(), nil
	}
	return "", err
}
