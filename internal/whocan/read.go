package whocan

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"terraform-provider-iomete/internal/access"
	"terraform-provider-iomete/internal/datapolicy"
	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/inventory"
	"terraform-provider-iomete/internal/iomete"
)

// reading is what one question needs of an installation. Its parts are read side by side, each into an inventory of its own.
type reading struct {
	Options
	client *iomete.Client

	question                               *datapolicy.Question
	policies, origins, groups, users, rest inventory.Installation
	caller                                 string
	domains                                []string // that have the catalog; nil if they are not known
}

func (r *reading) read(ctx context.Context) error {
	all, ctx := errgroup.WithContext(ctx)
	all.Go(func() error { return r.readRules(ctx) })
	all.Go(func() error { return r.readCatalog(ctx) })
	all.Go(func() error {
		r.caller, _ = r.client.Username(ctx) // it only signs the answer
		return nil
	})
	return all.Wait()
}

// readRules reads the policies, and then only the people whom those that cover the object name.
func (r *reading) readRules(ctx context.Context) error {
	var first, second errgroup.Group
	first.Go(func() error {
		kinds := []datapolicy.Kind{datapolicy.AccessPolicy, datapolicy.TagAccessPolicy}
		if r.Access == datapolicy.Select && r.Table != "" {
			kinds = datapolicy.Kinds
		}
		return r.policies.ReadPolicies(ctx, r.client, kinds)
	})
	first.Go(func() error { return r.origins.ReadOrigins(ctx, r.client) })
	if r.User != "" {
		first.Go(func() error { return r.readUser(ctx) })
	}
	if err := first.Wait(); err != nil {
		return err
	}
	r.question = r.policies.PolicySet().Ask(r.Access, r.Object, cmp.Or(r.At, time.Now()))
	if len(r.question.Groups()) == 0 {
		r.origins.LeftOut = nil
	}
	if r.User != "" {
		return nil
	}
	r.markGroupsInWrongCase()
	isForEveryone := r.isForEveryone()
	second.Go(func() error { return r.groups.ReadGroups(ctx, r.client, r.question.Groups()) })
	second.Go(func() error { return r.readUsers(ctx, isForEveryone) })
	if err := second.Wait(); err != nil || isForEveryone || !r.isForEveryone() {
		return err
	}
	return r.users.ReadAllUsers(ctx, r.client) // anyone may be in a group that could not be read
}

// markGroupsInWrongCase keeps such groups from being read: the engine heeds case, and the route of a group's members may not.
func (r *reading) markGroupsInWrongCase() {
	inLowerCase := map[string]bool{}
	for name := range r.origins.Groups {
		inLowerCase[strings.ToLower(name)] = true
	}
	for _, name := range r.question.Groups() {
		if _, isListed := r.origins.Groups[name]; !isListed && inLowerCase[strings.ToLower(name)] {
			r.groups.MarkMissing(access.NewActor(access.Group, name))
		}
	}
}

func (r *reading) readUsers(ctx context.Context, all bool) error {
	named := r.question.Users()
	if all || len(named) > inventory.FewUsers {
		if err := r.users.ReadAllUsers(ctx, r.client); err != nil {
			return err
		}
	}
	var actors []access.Actor
	for _, name := range named {
		actors = append(actors, access.NewActor(access.User, name))
	}
	return r.users.FindMissing(ctx, r.client, actors)
}

func (r *reading) readUser(ctx context.Context) error {
	if _, err := r.client.User(ctx, r.User); failure.Is(err, failure.NotFound) {
		_ = r.users.ReadAllUsers(ctx, r.client) // it is only for the near miss
		return notFound("user", r.User, slices.Collect(maps.Keys(r.users.Users)))
	} else if err != nil {
		return err
	}
	return r.groups.ReadGroupsOfUsers(ctx, r.client, []string{r.User})
}

func (r *reading) readCatalog(ctx context.Context) error {
	if strings.EqualFold(r.catalog(), iomete.SharedCatalog) {
		return nil
	}
	catalogs, err := r.client.Catalogs(ctx)
	if err == nil {
		i := slices.IndexFunc(catalogs, func(name string) bool { return strings.EqualFold(name, r.catalog()) })
		if i < 0 {
			return notFound("catalog", r.catalog(), append(slices.Clone(catalogs), iomete.SharedCatalog))
		}
		if r.domains, err = r.client.CatalogDomains(ctx, catalogs[i]); err == nil {
			return nil
		}
	}
	if inventory.IsFatal(err) {
		return err
	}
	r.domains, r.rest.LeftOut = nil, []inventory.LeftOut{{What: fmt.Sprintf("the catalog %q, and the domains that have it", r.catalog()), Why: err}}
	return nil
}

func notFound(noun, name string, existing []string) error {
	remedy := "Check its spelling."
	if meant := access.NearMiss(name, existing); meant != "" {
		remedy = fmt.Sprintf("Did you mean %q?", meant)
	}
	return failure.Errorf(failure.NotFound, "there is no %s %q", noun, name).WithRemedy(remedy)
}

// isForEveryone reports whether someone whom no rule names belongs in the answer.
func (r *reading) isForEveryone() bool {
	return isListed(r.question.Answer(datapolicy.Person{PossibleGroups: r.possibleGroups()}))
}

func isListed(a datapolicy.Answer) bool { return a.Decision != datapolicy.Denied || len(a.Reasons) > 0 }

// possibleGroups returns the groups that anyone may be in, whatever their lists of members say.
func (r *reading) possibleGroups() map[string]string {
	possible := map[string]string{}
	for _, name := range r.question.Groups() {
		switch {
		case r.groups.Missing[access.NewActor(access.Group, name)]:
		case len(r.groups.LeftOut) > 0 && !r.groups.Groups[name].MembersRead:
			possible[name] = fmt.Sprintf("who is in the group %s could not be read", name)
		case r.origins.Groups[name].MayHaveSubGroups():
			possible[name] = fmt.Sprintf("the LDAP group %s may have sub-groups, whose members IOMETE does not list", name)
		case len(r.origins.LeftOut) > 0:
			possible[name] = fmt.Sprintf("whether the group %s can have sub-groups could not be read", name)
		}
	}
	return possible
}

// people returns everyone who was met, in the order of their names.
func (r *reading) people() []datapolicy.Person {
	names := []string{r.User}
	if r.User == "" {
		names = slices.Concat(slices.Collect(maps.Keys(r.users.Users)), slices.Collect(maps.Keys(r.groups.Users)))
		for _, name := range r.question.Users() {
			if user := access.NewActor(access.User, name); !r.users.Missing[user] {
				names = append(names, user.ID)
			}
		}
		slices.Sort(names)
	}
	groups, possible := r.groups.GroupsByUser(), r.possibleGroups()
	names = slices.Compact(names)
	people := make([]datapolicy.Person, len(names))
	for i, name := range names {
		people[i] = datapolicy.Person{Name: name, Groups: groups[name], PossibleGroups: possible}
	}
	return people
}
