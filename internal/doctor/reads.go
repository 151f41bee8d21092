package doctor

import (
	"context"
	"errors"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// samples bounds how many objects a check tries in search of one that shows the shape.
const samples = 10

// errEmpty is a reply with no entry, which says nothing about the shape of one.
var errEmpty = errors.New("nothing was found to read")

// dispensable is the failure of a read that the provider can do without.
type dispensable struct {
	error
	loss string
}

func (e dispensable) Unwrap() error { return e.error }

func orDoWithout(err error, loss string) error {
	if err == nil {
		return nil
	}
	return dispensable{err, loss}
}

func nonEmpty[T any](items []T, err error) error {
	if err == nil && len(items) == 0 {
		return errEmpty
	}
	return err
}

// read tries candidates until one shows the reply's shape, or breaks it.
func read[T any](d *doctor, name string, candidates []T, try func(T) error) {
	name, err := "read "+name, errEmpty
	for _, candidate := range candidates[:min(len(candidates), samples)] {
		if err = try(candidate); !errors.Is(err, errEmpty) && !failure.Is(err, failure.Forbidden) {
			break
		}
	}
	optional, isOptional := errors.AsType[dispensable](err)
	switch {
	case err == nil:
		d.say(Passed, name, "the reply has the expected shape")
	case errors.Is(err, errEmpty), failure.Is(err, failure.Forbidden):
		d.say(Unchecked, name, "%v", err)
	case isOptional:
		d.say(Warning, name, "%s %s", failure.Sentence(err), optional.loss)
	case failure.Is(err, failure.PartialList, failure.Hidden):
		d.say(Warning, name, "%s %s", failure.Sentence(err), failure.Remedy(err))
	default:
		d.fail(name, err)
	}
}

func (d *doctor) checkReads(ctx context.Context) {
	c, me := d.client, []string{d.username}
	exists := func(a access.Actor) error {
		found, err := c.ActorExists(ctx, a)
		switch {
		case err == nil && !found && a.Type == access.Group:
			return errEmpty // a deleted group can still be an owner
		case err == nil && !found:
			err = errors.New("the look-up does not find the token's own user")
		}
		return orDoWithout(err, "The plan's warnings about names that do not exist are missing or wrong.")
	}
	read(d, "own domains", me, func(string) error { return nonEmpty(c.MyDomains(ctx)) })
	read(d, "permission catalog", []string{access.DomainAsset}, func(asset string) error {
		_, err := c.Catalog(ctx, asset)
		if failure.Is(err, failure.NotFound) {
			err = errors.New("it is missing or empty")
		}
		return orDoWithout(err, "Permission names are not checked at plan.")
	})
	read(d, "domain list", me, func(string) error { return nonEmpty(c.BareDomains(ctx)) })

	domains, _, _ := c.DomainIDs(ctx) // the checks above have reported any failure
	actors := d.checkDomainReads(ctx, domains)

	users := []access.Actor{access.NewActor(access.User, d.username)}
	groups := slices.DeleteFunc(slices.Clone(actors), func(a access.Actor) bool { return a.Type != access.Group })
	read(d, "user", users, exists)
	read(d, "group", groups, exists)
	read(d, "user's groups", append(users, actors...), func(a access.Actor) error {
		if a.Type != access.User {
			return errEmpty
		}
		groups, err := c.Groups(ctx, a.ID)
		if failure.Is(err, failure.NotFound) && a != users[0] {
			return errEmpty // a deleted user can still be a member
		}
		return nonEmpty(groups, err)
	})
}

// checkDomainReads returns the members and owners that it met.
func (d *doctor) checkDomainReads(ctx context.Context, domains []string) (actors []access.Actor) {
	c := d.client
	var bundles []iomete.Bundle
	withBundles := domains
	if !d.flagOn {
		withBundles = nil
	}
	read(d, "domain", withBundles, func(id string) error {
		_, err := c.Domain(ctx, id)
		return err
	})
	read(d, "domain's bundle", withBundles, func(id string) error {
		b, err := c.BundleOfDomain(ctx, id)
		if err == nil {
			bundles, actors = append(bundles, b), append(actors, b.Owner)
		}
		return err
	})
	read(d, "domain members", domains, func(id string) error {
		members, err := c.Members(ctx, id)
		actors = append(actors, members...)
		return nonEmpty(members, err)
	})
	read(d, "namespaces", domains, func(id string) error { return nonEmpty(c.Namespaces(ctx, id, "")) })
	read(d, "resource bundles", domains, func(id string) error {
		l, err := c.ResourceBundles(ctx, id)
		bundles = append(bundles, l.Bundles...)
		return nonEmpty(l.Bundles, errors.Join(err, l.Incomplete))
	})
	read(d, "one bundle", bundles, func(b iomete.Bundle) error {
		_, err := c.Bundle(ctx, b.ID, b.Domain)
		return err
	})
	read(d, "bundle members", bundles, func(b iomete.Bundle) error { return nonEmpty(c.Actors(ctx, b.ID)) })
	read(d, "grants", bundles, func(b iomete.Bundle) error {
		listed, err := c.Actors(ctx, b.ID)
		if err != nil {
			return errEmpty // reported just above
		}
		held, err := c.HoldingsOf(ctx, b.ID, listed[:min(len(listed), samples)])
		return nonEmpty(held.Holders(), errors.Join(err, held.HiddenWarning(b.ID)))
	})
	return actors
}
