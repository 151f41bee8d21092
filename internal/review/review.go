// Package review answers who may do what on an installation, and why, and what has changed since an earlier review. It only reads.
package review

import (
	"context"
	"maps"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/statefile"
)

// Options narrows a review. The zero value covers the whole installation.
type Options struct {
	Domains          []string
	User, Permission string
	State            *statefile.State // if set, each row says whether Terraform manages it
	Since            *Earlier         // if set, the review says what has changed

	// DomainsOnly reads no more than the rows and the findings about domains need: no data policy, and admins only with Admins.
	DomainsOnly, Admins bool
	// ForFolder also reads what only WriteFolder needs.
	ForFolder bool

	Version  string
	Now      time.Time      // the present if it is zero
	Progress func(Progress) // optional, and never called concurrently
}

// Progress is how much has been read. A total is zero until it is known.
type Progress struct{ DomainsDone, Domains, UsersDone, Users int }

// Report is a review. Every list in it has a stable order.
type Report struct {
	Admins       []Admin
	DataPolicies []DataPolicy // of every kind
	Findings     []Finding
	LeftOut      []LeftOut
	Limits       []string          // what no token can show on this installation
	Changes      effective.Changes // with Options.Since

	// HiddenNamespaces is a warning that is also among the notes. It is nil unless the server may have hidden namespaces.
	HiddenNamespaces error

	opts           Options
	host, caller   string
	inst           inventory.Installation // with only the grants that the permission filter lets through
	access         *effective.Access
	groups         []string                         // those of Options.User
	meanings       map[string]iomete.PermissionList // by asset type
	notesOnChanges []string                         // what Changes cannot show
}

// Admin is a user with admin roles.
type Admin struct {
	User  string   `json:"user"`
	Roles []string `json:"roles"`
}

// LeftOut is something that could not be read.
type LeftOut = inventory.LeftOutEntry

// Run reviews an installation. What cannot be read is in LeftOut. An error means that there is no answer at all.
func Run(ctx context.Context, c *iomete.Client, opts Options) (*Report, error) {
	opts.User, opts.Domains = access.NewActor(access.User, opts.User).ID, slices.Compact(slices.Sorted(slices.Values(opts.Domains)))
	if opts.Now.IsZero() {
		opts.Now = time.Now()
	}
	opts.Now = opts.Now.UTC().Truncate(time.Second)
	r := &Report{opts: opts, host: c.Address()}
	if err := r.checkFilters(); err != nil {
		return nil, err
	}
	var resourceGroupRolesOn bool
	var flagErr error
	group, groupCtx := errgroup.WithContext(ctx)
	group.Go(func() error { return r.read(groupCtx, c) })
	if !opts.DomainsOnly {
		group.Go(func() (err error) {
			resourceGroupRolesOn, flagErr = c.ResourceGroupRolesOn(groupCtx)
			r.caller, err = c.Username(groupCtx)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	r.Findings = r.findings()
	r.keepMatchingGrants()
	r.access = effective.Of(r.inst)
	r.DataPolicies, r.HiddenNamespaces = r.dataPolicies(), r.inst.HiddenNamespaces
	for _, name := range slices.Sorted(maps.Keys(r.inst.Users)) {
		if roles := r.inst.Users[name].AdminRoles; len(roles) > 0 {
			r.Admins = append(r.Admins, Admin{User: name, Roles: roles})
		}
	}
	for _, l := range append(r.inst.AllLeftOut(), hiddenGrants(r.inst)...) {
		r.LeftOut = append(r.LeftOut, l.Entry())
	}
	if opts.Since != nil {
		if err := r.compare(opts.Since); err != nil {
			return nil, err
		}
	}
	r.Limits = r.limits(resourceGroupRolesOn, flagErr)
	return r, nil
}

// read makes the reading, and refuses a state or a filter that does not fit it.
func (r *Report) read(ctx context.Context, c *iomete.Client) (err error) {
	if r.inst, err = inventory.Read(ctx, c, r.opts.request()); err != nil {
		return err
	}
	r.groups = r.inst.GroupsByUser()[r.opts.User]
	if err = r.opts.State.CheckInstallation(ctx, c, r.inst); err != nil {
		return err
	}
	if err = r.checkUser(); err != nil {
		return err
	}
	if err = r.checkPermission(ctx, c); err != nil {
		return err
	}
	if r.opts.DomainsOnly {
		return r.readOriginsOfEmptyGroups(ctx, c)
	}
	if r.opts.ForFolder {
		r.meanings, _ = readPermissionLists(ctx, c, r.grantedNames().AssetTypes()) // they only explain the names
	}
	return nil
}

func (o Options) request() inventory.Request {
	// One user's review skips what costs a request for every domain, unless it is to be kept or compared.
	isThorough := o.User == "" || o.State != nil || o.Since != nil || o.ForFolder
	request := inventory.Request{
		Domains: o.Domains, User: o.User, Bundles: true, Grants: true, People: true, SurviveFaults: true,
		Members: isThorough, Catalogs: isThorough && !o.DomainsOnly && o.Permission == "",
		DataPolicies: !o.DomainsOnly, AdminRoles: !o.DomainsOnly || o.Admins,
	}
	if o.Progress != nil {
		var p Progress
		request.Progress = func(done, total int) { p.DomainsDone, p.Domains = done, total; o.Progress(p) }
		request.UserProgress = func(done, total int) { p.UsersDone, p.Users = done, total; o.Progress(p) }
	}
	return request
}

// readOriginsOfEmptyGroups only spares a wrong finding, so its failure leaves nothing out.
func (r *Report) readOriginsOfEmptyGroups(ctx context.Context, c *iomete.Client) error {
	for _, g := range r.inst.Groups {
		if g.MembersRead && len(g.Members) == 0 {
			before := r.inst.LeftOut
			err := r.inst.ReadOrigins(ctx, c)
			r.inst.LeftOut = before
			return err
		}
	}
	return nil
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

// orEmpty undoes orNull.
func orEmpty(text *string) string {
	if text == nil {
		return ""
	}
	return *text
}
