package export

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

type installation struct {
	domains []domain
	notes   []string
}

type domain struct {
	id      string
	details *iomete.Domain // nil if the module cannot manage the domain itself
	members []access.Actor
	bundles []bundle
	notes   []string
}

// bundle is one whose grants could be read. A namespace's comes with the namespace, so it is looked up, not managed.
type bundle struct {
	iomete.Bundle
	namespace string
	ambiguous bool // another namespace has that name
	held      iomete.Holdings
}

type surveyor struct {
	client        *iomete.Client
	admin, flagOn bool
}

func survey(ctx context.Context, c *iomete.Client, opts Options) (inst installation, err error) {
	flags, err := c.Flags(ctx)
	if err != nil {
		return inst, err
	}
	ids, admin, err := c.DomainIDs(ctx)
	if err != nil {
		return inst, err
	}
	s := surveyor{client: c, admin: admin, flagOn: flags[iomete.DomainFlag]}
	if !admin {
		inst.notes = append(inst.notes, "Left out: other domains, and each domain's own settings and members, because the token lacks the admin role "+iomete.AdminRole+".")
	}
	if !s.flagOn {
		inst.notes = append(inst.notes, "Left out: the domains themselves and the grants on them, because the feature flag "+iomete.DomainFlag+" is off.")
	}
	for _, id := range opts.Domains {
		if !slices.Contains(ids, id) {
			return inst, failure.Errorf(failure.NotFound, "there is no domain %q that this token can see", id)
		}
	}
	ids = slices.DeleteFunc(ids, func(id string) bool {
		if len(opts.Domains) > 0 {
			return !slices.Contains(opts.Domains, id)
		}
		err := access.CheckDomainID(id)
		if err != nil {
			inst.notes = append(inst.notes, "Left out: a whole domain, because "+c.Quote(err.Error())+".")
		}
		return err != nil
	})

	var mu sync.Mutex
	done := 0
	opts.Progress(done, len(ids))
	inst.domains, err = parallel.Map(ctx, c, ids, func(ctx context.Context, id string) (domain, error) {
		d := domain{id: id}
		if err := s.readDomain(ctx, &d); err != nil {
			return d, fmt.Errorf("cannot read the domain %q: %w", id, err)
		}
		mu.Lock()
		defer mu.Unlock()
		done++
		opts.Progress(done, len(ids))
		return d, nil
	})
	return inst, err
}

// excusable tells a refusal from a fault that may pass, after which another run would export more.
func excusable(err error) bool {
	return failure.Is(err, failure.Forbidden, failure.Refused, failure.NotFound, failure.Unexpected)
}

// excuse turns an excusable error into a note, and returns any other.
func (d *domain) excuse(what string, err error) error {
	if !excusable(err) {
		return err
	}
	d.leaveOut(what, err)
	return nil
}

func (d *domain) leaveOut(what string, why error) {
	d.notes = append(d.notes, fmt.Sprintf("Left out of %s: %s. %s", d.id, what, failure.Sentence(why)))
}

func (s surveyor) readDomain(ctx context.Context, d *domain) error {
	own, err := s.readOwn(ctx, d)
	if err = d.excuse("the domain and the grants on it", err); err != nil {
		return err
	}
	if s.admin {
		d.members, err = s.client.Members(ctx, d.id)
		if err = d.excuse("the members", err); err != nil {
			return err
		}
	}
	others, err := s.listBundles(ctx, d)
	if err != nil {
		return err
	}
	return s.readGrants(ctx, d, append(own, others...))
}

// readOwn reads the domain itself, and returns its own bundle if it has one.
func (s surveyor) readOwn(ctx context.Context, d *domain) ([]bundle, error) {
	if !s.flagOn {
		return nil, nil
	}
	own := iomete.Bundle{Name: d.id, Type: iomete.DomainBundle}
	if s.admin {
		details, err := s.client.Domain(ctx, d.id)
		if err != nil {
			return nil, err
		}
		d.details, own.ID, own.Owner = &details, details.BundleID, details.Owner
	} else {
		found, err := s.client.BundleOfDomain(ctx, d.id)
		if err != nil {
			return nil, err
		}
		own.ID, own.Owner = found.ID, found.Owner
	}
	return []bundle{{Bundle: own}}, nil
}

func (s surveyor) listBundles(ctx context.Context, d *domain) ([]bundle, error) {
	listed, err := s.client.ResourceBundles(ctx, d.id)
	if err = d.excuse("the resource bundles", err); err != nil {
		return nil, err
	}
	if listed.Incomplete != nil {
		d.notes = append(d.notes, failure.Sentence(listed.Incomplete))
	}
	namespaces, err := s.client.Namespaces(ctx, d.id, "")
	if err = d.excuse("the namespaces, whose bundles may be written as resource bundles instead", err); err != nil {
		return nil, err
	}
	slices.SortFunc(namespaces, func(a, b iomete.Namespace) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.BundleID, b.BundleID))
	})

	var all []bundle
	for _, b := range listed.Bundles {
		all = append(all, bundle{Bundle: b})
	}
	for _, ns := range namespaces {
		i := slices.IndexFunc(all, func(b bundle) bool { return b.ID == ns.BundleID })
		if i < 0 {
			b, err := s.client.Bundle(ctx, ns.BundleID, d.id)
			if fatal := d.excuse(fmt.Sprintf("the bundle of the namespace %.100q", ns.Name), err); fatal != nil {
				return nil, fatal
			} else if err != nil {
				continue
			}
			i, all = len(all), append(all, bundle{Bundle: b})
		}
		all[i].namespace = ns.Name
		all[i].ambiguous = slices.ContainsFunc(namespaces, func(other iomete.Namespace) bool { return other.Name == ns.Name && other != ns })
	}
	return all, nil
}

func (s surveyor) readGrants(ctx context.Context, d *domain, bundles []bundle) error {
	type reading struct {
		held    iomete.Holdings
		refusal error
	}
	readings, err := parallel.Map(ctx, s.client, bundles, func(ctx context.Context, b bundle) (reading, error) {
		held, err := s.client.Holdings(ctx, b.ID)
		if excusable(err) {
			return reading{refusal: err}, nil
		}
		return reading{held: held}, err
	})
	for i, b := range bundles {
		if b.held = readings[i].held; readings[i].refusal == nil {
			d.bundles = append(d.bundles, b)
		} else {
			d.leaveOut(fmt.Sprintf("the bundle %.100q and its grants", b.Name), readings[i].refusal)
		}
	}
	return err
}
