package inventory

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

// readSingleBundles adds the request's BundleIDs to their domains.
func (r *reader) readSingleBundles(ctx context.Context, inst *Installation) error {
	ids := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(r.request.BundleIDs))), func(id string) bool {
		_, b := inst.FindBundle(id)
		return b != nil
	})
	found, err := parallel.Map(ctx, r.client, ids, func(ctx context.Context, id string) (d Domain, _ error) {
		b, err := r.client.Bundle(ctx, id, "")
		if failure.Is(err, failure.NotFound) {
			return d, nil
		}
		var held iomete.BundleGrants
		if err == nil {
			held, err = r.grantsOn(ctx, id)
		}
		if err == nil {
			d.ID, d.Bundles = b.Domain, []Bundle{{Bundle: b, Held: held}}
		}
		err = r.leaveOutOrFail(&d, fmt.Sprintf("the bundle %.100q and its grants", id), err)
		return d, err
	})
	if err != nil {
		return err
	}
	for _, part := range found {
		inst.LeftOut = append(inst.LeftOut, part.LeftOut...)
		for _, b := range part.Bundles {
			inst.addBundle(b)
		}
	}
	slices.SortFunc(inst.Domains, func(a, b Domain) int { return cmp.Compare(a.ID, b.ID) })
	inst.Domains, err = parallel.Map(ctx, r.client, inst.Domains, r.withOwner)
	return err
}

func (inst *Installation) addBundle(b Bundle) {
	d := inst.FindDomain(b.Domain)
	if d == nil {
		inst.Domains = append(inst.Domains, Domain{ID: b.Domain, Partial: true})
		d = &inst.Domains[len(inst.Domains)-1]
	}
	if b.Type != iomete.DomainBundle {
		d.Bundles = append(d.Bundles, b)
		return
	}
	b.Name = d.ID
	d.Bundles = slices.Insert(d.Bundles, 0, b)
}

// withOwner adds a partial domain's own bundle without its grants, since its owner manages the other bundles too.
func (r *reader) withOwner(ctx context.Context, d Domain) (Domain, error) {
	if !d.Partial || !r.flagOn || d.Own().ID != "" {
		return d, nil
	}
	own, err := r.client.BundleOfDomain(ctx, d.ID)
	if err == nil {
		own.Domain, own.Name, own.Type = d.ID, d.ID, iomete.DomainBundle
		d.Bundles = slices.Insert(d.Bundles, 0, Bundle{Bundle: own})
	}
	err = r.leaveOutOrFail(&d, "the domain's owner", err)
	return d, err
}

// FindDomain returns the domain of this id, or nil if it was not read.
func (inst Installation) FindDomain(id string) *Domain {
	if i := slices.IndexFunc(inst.Domains, func(d Domain) bool { return d.ID == id }); i >= 0 {
		return &inst.Domains[i]
	}
	return nil
}

// FindBundle returns the bundle of this id and its domain, or nils if it was not read.
func (inst Installation) FindBundle(id string) (*Domain, *Bundle) {
	for i, d := range inst.Domains {
		if b := d.FindBundle(id); b != nil {
			return &inst.Domains[i], b
		}
	}
	return nil, nil
}

// FindBundle returns the domain's bundle of this id, or nil.
func (d Domain) FindBundle(id string) *Bundle {
	if i := slices.IndexFunc(d.Bundles, func(b Bundle) bool { return b.ID == id }); i >= 0 {
		return &d.Bundles[i]
	}
	return nil
}
