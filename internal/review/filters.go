package review

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/printable"
)

// concerns reports whether the user filter lets an actor through.
func (r *Report) concerns(a access.Actor) bool {
	return r.opts.User == "" || a.Includes(r.opts.User, r.groups)
}

// checkUser refuses a name that neither exists nor is mentioned anywhere, so that a typing mistake does not read as "holds nothing".
func (r *Report) checkUser() error {
	user := access.NewActor(access.User, r.opts.User)
	if !r.inst.Missing[user] || slices.Contains(r.actorsInDomains(), user) || len(r.shownPolicies()) > 0 {
		return nil
	}
	if r.opts.Since != nil && r.opts.Since.mentions(user.ID) {
		return nil // the proof that everything has gone
	}
	remedy := "Give a username, not an e-mail address or a group."
	for _, l := range r.inst.AllLeftOut() {
		remedy += "\n" + printable.Escape(l.String())
	}
	return failure.Errorf(failure.NotFound, "there is no user %q, and nothing that was read mentions that name", user.ID).WithRemedy(remedy)
}

// actorsInDomains returns the owners, the holders of grants and the members.
func (r *Report) actorsInDomains() (all []access.Actor) {
	for _, d := range r.inst.Domains {
		all = append(all, d.Actors()...)
	}
	return all
}

// grantedNames returns every permission that anyone holds.
func (r *Report) grantedNames() access.Permissions {
	all := map[string][]string{}
	for g := range grantsOf(r.inst.Domains...) {
		for assetType, names := range g.Permissions {
			all[assetType] = append(all[assetType], names...)
		}
	}
	return access.NewPermissions(all)
}

// checkPermission refuses a name that is neither granted nor in a permission list, so that a typing mistake does not read as "nobody".
func (r *Report) checkPermission(ctx context.Context, c *iomete.Client) error {
	name := r.opts.Permission
	if name == "" {
		return nil
	}
	granted := r.grantedNames()
	valid := slices.Concat(slices.Collect(maps.Values(granted))...)
	if slices.Contains(valid, name) {
		return nil
	}
	// No route lists the asset types, so any but the known ones is learnt from a grant.
	lists, err := readPermissionLists(ctx, c, slices.Concat(access.KnownAssetTypes, granted.AssetTypes()))
	for _, list := range lists {
		valid = slices.AppendSeq(valid, maps.Keys(list))
	}
	valid = slices.Compact(slices.Sorted(slices.Values(valid)))
	near := access.NearMiss(name, valid)
	switch {
	case slices.Contains(valid, name):
		return nil
	case slices.Contains(datapolicy.Accesses, strings.ToUpper(name)) && !strings.EqualFold(near, name):
		return failure.Errorf(failure.UnknownPermission, "%q is an access to data, which data policies decide, and not a permission on a bundle", name).
			WithRemedy("Run " + whoCan(strings.ToUpper(name)) + ", or use the data source iomete_data_access.")
	case err != nil:
		return failure.Errorf(failure.KindOf(err), "no grant that was read holds %q, and IOMETE cannot say whether there is such a permission: %v", name, err)
	}
	remedy := "The names are " + printable.Escape(strings.Join(valid, ", ")) + "."
	if near != "" {
		remedy = fmt.Sprintf("Did you mean %q?", near)
	}
	return failure.Errorf(failure.UnknownPermission, "there is no permission %q in IOMETE's permission lists or in any grant that was read", name).WithRemedy(remedy)
}

func whoCan(dataAccess string) string {
	return `"terraform-provider-iomete who-can ` + dataAccess + ` CATALOG.DATABASE[.TABLE]"`
}

// readPermissionLists returns the lists that it could read, by asset type, even after an error.
func readPermissionLists(ctx context.Context, c *iomete.Client, assetTypes []string) (map[string]iomete.PermissionList, error) {
	read, err := parallel.Map(ctx, c, assetTypes, func(ctx context.Context, assetType string) (iomete.PermissionList, error) {
		list, err := c.PermissionList(ctx, assetType)
		if failure.Is(err, failure.NotFound) {
			err = nil
		}
		return list, err
	})
	lists := map[string]iomete.PermissionList{}
	for i, list := range read {
		lists[assetTypes[i]] = list
	}
	return lists, err
}

// matching returns what the permission filter lets through.
func (r *Report) matching(p access.Permissions) access.Permissions {
	if r.opts.Permission == "" {
		return p
	}
	kept := access.Permissions{}
	for assetType, names := range p {
		if slices.Contains(names, r.opts.Permission) {
			kept[assetType] = []string{r.opts.Permission}
		}
	}
	return kept
}

// keepMatchingGrants applies the permission filter to the reading. A membership holds no permission.
func (r *Report) keepMatchingGrants() {
	if r.opts.Permission == "" {
		return
	}
	r.inst = r.inst.Clone()
	for i := range r.inst.Domains {
		r.inst.Domains[i].Members, r.inst.Domains[i].MembersRead = nil, false
	}
	for g := range grantsOf(r.inst.Domains...) {
		g.Permissions = r.matching(g.Permissions)
		g.bundle.Held[g.actor] = g.ActorGrants
	}
}
