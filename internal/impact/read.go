package impact

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/effective"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/kind"
	"terraform-provider-iomete/internal/parallel"
	"terraform-provider-iomete/internal/statefile"
)

// reading reads as little as gives an exact answer, in three steps: the objects that the plan touches,
// the people behind them, and then the grants of only those people, since each costs a request.
type reading struct {
	client *iomete.Client
	plan   *statefile.Plan
	blocks []*statefile.Block // those that can change access
	opts   Options

	live inventory.Installation
	// sketch is the plan laid over the first step, in which each bundle lists its actors without their permissions.
	sketch *overlay
	// changingGroups are those that people join or leave.
	changingGroups []string
	affected       map[access.Actor]bool // those whose access the plan may change, with the people of each group
}

// readObjects reads what the blocks write to. If people join or leave a group, that is everything, since no route says what a group holds.
func (r *reading) readObjects(ctx context.Context) (err error) {
	request := inventory.Request{Partial: true, Grants: true, Actors: []access.Actor{}, Progress: r.opts.Progress}
	for _, b := range r.blocks {
		for _, v := range valuesOf(b) {
			if v == b.After || !b.Forgets {
				r.include(&request, b, v)
			}
		}
	}
	if r.changingGroups = sortedSet(r.changingGroups); len(r.changingGroups) > 0 {
		request.Partial, request.Domains = false, nil
		request.Bundles, request.Members, request.Catalogs, request.DataPolicies = true, true, true, true
	}
	for _, b := range r.blocks {
		if b.Type == kind.Domain && b.Creates && !b.Deletes { // it would take two requests to confirm that it is not there yet
			request.Domains = without(request.Domains, b.After.Domain)
		}
	}
	if r.live, err = inventory.Read(ctx, r.client, request); err != nil {
		return err
	}
	r.nameNamespaces()
	return r.eachBundle(ctx, func(ctx context.Context, b *inventory.Bundle) error {
		if b.Held = (iomete.BundleGrants{}); !request.Bundles && !slices.Contains(request.BundleIDs, b.ID) {
			return nil
		}
		listed, err := r.client.Actors(ctx, b.ID)
		for _, a := range listed {
			b.Held[a] = iomete.ActorGrants{Hidden: true}
		}
		return err
	})
}

func (r *reading) include(request *inventory.Request, b *statefile.Block, v *statefile.Values) {
	if isKnown(v.Domain) {
		request.Domains = append(request.Domains, v.Domain)
	}
	if isKnown(v.BundleID) && b.Type != kind.Domain && (b.Type != kind.Bundle || b.Deletes) {
		request.BundleIDs = append(request.BundleIDs, v.BundleID)
	}
	switch {
	case isDataPolicy(b):
		request.DataPolicies = true
	case b.Type == kind.Bundle && b.Updates:
		request.BundleIDs = append(request.BundleIDs, b.Before.BundleID)
	case b.Type == kind.GroupMember && isKnown(v.Name), b.Type == kind.Group && b.Deletes && v == b.Before:
		r.changingGroups = append(r.changingGroups, v.Name)
	case b.Type == kind.DomainMember, b.Type == kind.DomainCatalog, b.Type == kind.Domain && v == b.Before:
		request.Members, request.Catalogs = true, true
		request.Bundles = request.Bundles || b.Type == kind.Domain && b.Deletes
	}
}

// nameNamespaces says whose a bundle is, which one that is read by its id does not show.
func (r *reading) nameNamespaces() {
	for _, b := range r.plan.Blocks {
		if b.Type != kind.DomainNamespace || b.Before == nil {
			continue
		}
		if _, bundle := r.live.FindBundle(b.Before.BundleID); bundle != nil {
			bundle.Namespace = iomete.Namespace{Name: b.Before.Name, DataPlane: b.Before.DataPlane}
		}
	}
}

// readGrants reads the permissions that bear on the people affected, and drops the other actors from each bundle.
func (r *reading) readGrants(ctx context.Context) error {
	bearing := map[access.Actor]bool{}
	for name, g := range r.live.Groups {
		bearing[access.NewActor(access.Group, name)] = slices.ContainsFunc(g.Members, func(member string) bool {
			return r.affected[access.Actor{Type: access.User, ID: member}]
		})
	}
	written := map[string]bool{}
	for object := range r.sketch.causes {
		written[object.Parent] = written[object.Parent] || object.Type == kind.BundlePermission
	}
	return r.eachBundle(ctx, func(ctx context.Context, b *inventory.Bundle) (err error) {
		listed := access.Actors(b.Held)
		if !written[b.ID] && !slices.ContainsFunc(listed, r.isChangingGroup) {
			listed = nil
		}
		listed = slices.DeleteFunc(listed, func(a access.Actor) bool {
			return !r.isChangingGroup(a) && (r.live.Missing[a] || !r.affected[a] && !bearing[a])
		})
		if b.Held, err = r.client.GrantsOfActors(ctx, b.ID, listed); err != nil {
			return err
		}
		if hidden := slices.DeleteFunc(listed, func(a access.Actor) bool { return !b.Held[a].Hidden }); len(hidden) > 0 {
			return hiddenError{fmt.Errorf("the server lists %s without the permissions", access.Name(hidden))}
		}
		return nil
	})
}

type hiddenError struct{ error }

func (r *reading) isChangingGroup(a access.Actor) bool {
	_, found := slices.BinarySearch(r.changingGroups, a.ID)
	return found && a.Type == access.Group
}

// eachBundle reads something of every bundle side by side, and leaves out those that refuse.
func (r *reading) eachBundle(ctx context.Context, read func(context.Context, *inventory.Bundle) error) error {
	var bundles []*inventory.Bundle
	var domains []*inventory.Domain
	for i := range r.live.Domains {
		d := &r.live.Domains[i]
		for j := range d.Bundles {
			if !d.Bundles[j].Unreadable {
				bundles, domains = append(bundles, &d.Bundles[j]), append(domains, d)
			}
		}
	}
	refusals, err := parallel.Map(ctx, r.client, bundles, func(ctx context.Context, b *inventory.Bundle) (refusal, err error) {
		if err = read(ctx, b); errors.As(err, &hiddenError{}) || isRefusal(err) {
			return err, nil
		}
		return nil, err
	})
	for i, refusal := range refusals {
		if d, b := domains[i], bundles[i]; refusal != nil {
			b.Unreadable = true
			d.LeftOut = append(d.LeftOut, inventory.LeftOut{Domain: d.ID, What: "grants on " + effective.BundleWords(d, b), Why: refusal})
		}
	}
	return err
}

func isRefusal(err error) bool {
	return err != nil && !failure.IsTransient(err) && !inventory.IsFatal(err)
}

func sortedSet(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }
