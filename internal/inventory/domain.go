package inventory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/iomete"
)

// readDomain reads the parts of a domain side by side. Each part fills a
// Domain of its own, so that what is left out comes in the same order in every run.
func (r *reader) readDomain(ctx context.Context, id string) (Domain, error) {
	own, others, members, catalogs := Domain{ID: id}, Domain{ID: id}, Domain{ID: id}, Domain{ID: id}
	var errs [4]error
	var parts sync.WaitGroup
	parts.Go(func() { errs[0] = r.readOwn(ctx, &own) })
	parts.Go(func() { errs[1] = r.readOthers(ctx, &others) })
	if r.request.Members {
		parts.Go(func() { errs[2] = r.readMembers(ctx, &members) })
	}
	if r.request.Catalogs {
		parts.Go(func() { errs[3] = r.readCatalogs(ctx, &catalogs) })
	}
	parts.Wait()
	err := cmp.Or(errs[:]...)

	d := others
	d.Settings, d.Bundles = own.Settings, slices.Concat(own.Bundles, others.Bundles)
	d.Catalogs, d.CatalogsRead, d.catalogsRefused = catalogs.Catalogs, catalogs.CatalogsRead, catalogs.catalogsRefused
	if err == nil && !r.request.Members && r.request.Actors != nil && d.hasGrants() {
		err = r.readMembers(ctx, &members)
	}
	d.Members, d.MembersRead = members.Members, members.MembersRead
	d.LeftOut = slices.Concat(own.LeftOut, members.LeftOut, others.LeftOut)
	return d, err
}

// Actors returns the domain's members, and those who own or hold something in it. They may repeat.
func (d Domain) Actors() []access.Actor {
	all := slices.Clone(d.Members)
	for _, b := range d.Bundles {
		all = append(append(all, b.Owner), b.Held.Holders()...)
	}
	return all
}

func (d Domain) hasGrants() bool {
	return slices.ContainsFunc(d.Bundles, func(b Bundle) bool { return len(b.Held.Holders()) > 0 })
}

// leaveOutOrFail notes in the domain what err leaves out, or returns it if it must end the reading.
func (r *reader) leaveOutOrFail(d *Domain, what string, err error) error {
	if err == nil || r.unlessSurvivable(err) != nil {
		return err
	}
	d.leaveOut(what, err)
	return nil
}

// readOwn reads the domain's settings, its own bundle and the grants on that.
func (r *reader) readOwn(ctx context.Context, d *Domain) error {
	var own iomete.Bundle
	var err error
	switch {
	case r.flagOn && r.request.Settings && r.isAdmin:
		var settings iomete.Domain
		if settings, err = r.client.Domain(ctx, d.ID); err == nil {
			d.Settings, own.ID, own.Owner = &settings, settings.BundleID, settings.Owner
		}
	case r.flagOn && r.request.Grants:
		own, err = r.client.BundleOfDomain(ctx, d.ID)
	default:
		return nil
	}
	if err != nil {
		return r.leaveOutOrFail(d, "the domain and the grants on it", err)
	}
	own.Domain, own.Name, own.Type = d.ID, d.ID, iomete.DomainBundle
	d.Bundles = []Bundle{{Bundle: own}}
	if !r.request.Grants {
		return nil
	}
	return r.readBundles(ctx, d)
}

func (r *reader) readMembers(ctx context.Context, d *Domain) error {
	if !r.isAdmin {
		return nil
	}
	members, err := r.client.Members(ctx, d.ID)
	if err == nil {
		d.Members, d.MembersRead = members, true
	} else {
		d.leaveOutPart(MembersPart, "the members", err)
	}
	return r.unlessSurvivable(err)
}

func (r *reader) readCatalogs(ctx context.Context, d *Domain) error {
	names, err := r.client.DomainCatalogs(ctx, d.ID)
	// The shared catalog may be listed without a grant, and then there is nothing to import.
	if i := slices.Index(names, iomete.SharedCatalog); i >= 0 {
		var granted bool
		if granted, err = r.client.HasCatalog(ctx, d.ID, iomete.SharedCatalog); !granted {
			names = slices.Delete(names, i, i+1)
		}
	}
	if d.catalogsRefused = err; err == nil {
		d.Catalogs, d.CatalogsRead = names, true
	}
	return r.unlessSurvivable(err)
}

// readOthers reads the namespaces and the resource bundles together, because only the first tell which of the second are theirs.
func (r *reader) readOthers(ctx context.Context, d *Domain) error {
	if !r.request.Bundles && !r.request.Namespaces {
		return nil
	}
	namespaces, err := r.readNamespaces(ctx, d)
	if err != nil || !r.request.Bundles {
		return err
	}
	if err := r.listBundles(ctx, d, namespaces); err != nil {
		return err
	}
	return r.readBundles(ctx, d)
}

// readNamespaces returns every namespace that is listed, and keeps those whose assignment is known in full.
func (r *reader) readNamespaces(ctx context.Context, d *Domain) (all []iomete.Namespace, err error) {
	if r.request.Namespaces && r.isAdmin {
		if all, err = r.client.DomainNamespaces(ctx, d.ID); err == nil {
			d.keepAssignments(all)
			d.namespacesListed, d.listsNoNamespace = true, len(all) == 0
			return all, nil
		} else if err = r.leaveOutOrFail(d, "the assignments of namespaces", err); err != nil || !r.request.Bundles {
			return nil, err
		}
	}
	if all, err = r.client.Namespaces(ctx, d.ID, ""); err != nil {
		return nil, r.leaveOutOrFail(d, "the namespaces, whose bundles may be missing or pass for resource bundles", err)
	}
	d.namespacesListed, d.listsNoNamespace = true, len(all) == 0
	slices.SortFunc(all, func(a, b iomete.Namespace) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.BundleID, b.BundleID))
	})
	return all, nil
}

func (d *Domain) keepAssignments(all []iomete.Namespace) {
	for _, ns := range all {
		if ns.DataPlane == "" {
			d.leaveOut(fmt.Sprintf("the namespace %.100q", ns.Name), errors.New("the server does not say on which data plane it is"))
		} else {
			d.Namespaces = append(d.Namespaces, ns)
		}
	}
}
