package doctor

import (
	"context"
	"errors"
	"slices"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/rest"
)

// samples bounds how many objects a check tries in search of one that shows the shape.
const samples = 10

func sample[T any](all []T) []T { return all[:min(len(all), samples)] }

// once is the candidates of a read that needs no object.
var once = []struct{}{{}}

// errEmpty is a reply with no entry, which says nothing about the shape of one.
const errEmpty = finding("nothing was found to read")

const notAllowed = "this token may not read it"

func nonEmpty[T any](items []T, err error) error {
	if err == nil && len(items) == 0 {
		return errEmpty
	}
	return err
}

// area is the part of the provider that needs a read. A read fails the installation only if the core needs it.
type area struct {
	loss string // what the user does without, if the read does not work
	role string // the admin role that it takes, if any
}

var core area

// read tries candidates until one shows the reply's shape, or breaks it.
func read[T any](d *doctor, in area, name string, candidates []T, try func(T) error) {
	var replies []rest.Observation
	var err error = errEmpty
	for _, candidate := range sample(candidates) {
		replies, err = d.traffic.during(func() error { return try(candidate) })
		if !errors.Is(err, errEmpty) && !failure.Is(err, failure.Forbidden) {
			break
		}
	}
	d.addRead(in, name, err, replies)
}

func (d *doctor) addRead(in area, name string, err error, replies []rest.Observation) {
	d.add(d.checkOfRead(in, "read "+name, err, replies).in(readGroup))
}

func (d *doctor) checkOfRead(in area, name string, err error, replies []rest.Observation) Check {
	c := Check{Status: Note, Name: name, observed: replies}
	switch {
	case err == nil:
		return Check{Status: Passed, Name: name, Detail: "the reply has the expected shape"}
	case errors.Is(err, errEmpty):
		return Check{Status: Unchecked, Name: name, Detail: errEmpty.Error()}
	case failure.Is(err, failure.Forbidden) && slices.Contains(d.roles, in.role):
		c.Detail, c.Remedy = "access is denied though the user has "+in.role+".", in.loss
	case failure.Is(err, failure.Forbidden):
		c.Status, c.Detail = Unchecked, notAllowed
	case failure.Is(err, failure.PartialList, failure.Hidden):
		return checkOf(Warning, name, err, replies)
	case in == core:
		return checkOf(Failed, name, err, replies)
	case in.role != "" && slices.ContainsFunc(replies, isRouteMissing):
		c.Detail, c.Remedy = "the installation lacks the route.", in.loss
	default:
		c = checkOf(Warning, name, err, replies)
		c.Remedy, c.text = in.loss+" "+reportIt, failure.Sentence(err)+" "+in.loss+" "+reportIt
	}
	return c
}

func (d *doctor) checkReads(ctx context.Context) {
	c := d.client
	exists := func(a access.Actor) error {
		found, err := c.ActorExists(ctx, a)
		switch {
		case err == nil && !found && a.Type == access.Group:
			return errEmpty // a deleted group can still be an owner
		case err == nil && !found:
			err = finding("the look-up does not find the token's own user")
		}
		return err
	}
	read(d, core, "own domains", once, func(struct{}) error { return nonEmpty(c.MyDomains(ctx)) })
	read(d, area{loss: "Permission names are not checked at plan."}, "permission list", []string{access.DomainAsset}, func(asset string) error {
		_, err := c.PermissionList(ctx, asset)
		if failure.Is(err, failure.NotFound) {
			err = finding("it is missing or empty")
		}
		return err
	})
	read(d, core, "domain list", once, func(struct{}) error {
		all, err := c.BareDomains(ctx)
		d.checkMigration(all)
		return nonEmpty(all, err)
	})

	d.domains, _, _ = c.DomainIDs(ctx) // the checks above have reported any failure
	actors := d.checkDomainReads(ctx, d.domains)

	users := []access.Actor{access.NewActor(access.User, d.username)}
	groups := slices.DeleteFunc(slices.Clone(actors), func(a access.Actor) bool { return a.Type != access.Group })
	read(d, area{loss: "Users cannot be listed, and are looked up one by one."}, "user list", once, func(struct{}) error {
		return c.Probe().FirstUsers(ctx)
	})
	lookUps := area{loss: "The plan's warnings about names that do not exist are missing or wrong."}
	read(d, lookUps, "user", users, exists)
	read(d, lookUps, "group", groups, exists)
	read(d, core, "user's groups", append(users, actors...), func(a access.Actor) error {
		if a.Type != access.User {
			return errEmpty
		}
		groups, err := c.GroupsOfUser(ctx, a.ID)
		if failure.Is(err, failure.NotFound) && a != users[0] {
			return errEmpty // a deleted user can still be a member
		}
		return nonEmpty(groups, err)
	})
}

func (d *doctor) checkMigration(domains []iomete.Domain) {
	unmigrated := slices.DeleteFunc(slices.Clone(domains), func(domain iomete.Domain) bool { return domain.BundleID != "" })
	if d.flagOn && len(unmigrated) > 0 {
		d.say(Warning, "migration", "the list shows no bundle for %d of the %d domains. A domain without one cannot be managed "+
			"until an administrator runs the migration job for it", len(unmigrated), len(domains))
	}
}

// checkDomainReads returns the members and owners that it met.
func (d *doctor) checkDomainReads(ctx context.Context, domains []string) (actors []access.Actor) {
	c := d.client
	withBundles := domains
	if !d.flagOn {
		withBundles = nil
	}
	read(d, core, "domain", withBundles, func(id string) error {
		_, err := c.Domain(ctx, id)
		if iomete.HasNoBundle(err) {
			return errEmpty
		}
		return emptyIfGone(err)
	})
	read(d, core, "domain's bundle", withBundles, func(id string) error {
		b, err := c.BundleOfDomain(ctx, id)
		if err == nil {
			d.bundles, actors = append(d.bundles, b), append(actors, b.Owner)
		}
		return emptyIfGone(err)
	})
	read(d, core, "domain members", domains, func(id string) error {
		members, err := c.Members(ctx, id)
		actors = append(actors, members...)
		return nonEmpty(members, err)
	})
	read(d, core, "namespaces", domains, func(id string) error { return nonEmpty(c.Namespaces(ctx, id, "")) })
	read(d, core, "resource bundles", domains, func(id string) error {
		l, err := c.ResourceBundles(ctx, id)
		d.bundles = append(d.bundles, l.Bundles...)
		return nonEmpty(l.Bundles, errors.Join(err, l.Incomplete))
	})
	read(d, core, "one bundle", d.bundles, func(b iomete.Bundle) error {
		_, err := c.Bundle(ctx, b.ID, b.Domain)
		return err
	})
	read(d, core, "bundle members", d.bundles, func(b iomete.Bundle) error { return nonEmpty(c.Actors(ctx, b.ID)) })
	read(d, core, "grants", d.bundles, func(b iomete.Bundle) error {
		listed, err := c.Actors(ctx, b.ID)
		if err != nil {
			return errEmpty // reported just above
		}
		held, err := c.GrantsOfActors(ctx, b.ID, sample(listed))
		return nonEmpty(held.Holders(), errors.Join(err, held.HiddenWarning(b.String())))
	})
	return actors
}

// emptyIfGone passes over an object that was deleted after it was listed, or has no bundle.
func emptyIfGone(err error) error {
	if failure.Is(err, failure.NotFound) {
		return errEmpty
	}
	return err
}
