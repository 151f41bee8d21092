package inventory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
	"terraform-provider-iomete/internal/parallel"
)

var (
	errNotAdmin = errors.New("the token lacks the admin role " + iomete.AdminRole)
	errFlagOff  = errors.New("the feature flag " + iomete.DomainFlag + " is off")
)

// reader holds one reading while it is under way.
type reader struct {
	client          *iomete.Client
	request         Request
	domainIDs       []string
	isAdmin, flagOn bool
	progressMu      sync.Mutex
}

// Read reads all parts side by side. The client alone limits the requests, so its slots stay full to the end.
// It fails if the token does not work, or a requested domain is unknown.
func Read(ctx context.Context, c *iomete.Client, request Request) (Installation, error) {
	r := &reader{client: c, request: request}
	var inst, policies, admins Installation
	if err := r.findUser(ctx, &inst); err != nil {
		return Installation{}, err
	}
	if err := r.findDomains(ctx); err != nil {
		return Installation{}, err
	}
	inst.LeftOut = r.leftOutFromTheStart()

	group, groupCtx := errgroup.WithContext(ctx)
	listUsers := sync.OnceValues(func() ([]iomete.User, error) { return c.Users(groupCtx) })
	readPolicies := sync.OnceValue(func() error { return r.readDataPolicies(groupCtx, &policies) })
	group.Go(readPolicies)
	if request.AdminRoles && request.User == "" {
		_, _ = listUsers() // first, or each of its pages would queue behind the reads of the domains
		group.Go(func() error { return r.readListedAdmins(groupCtx, &admins, listUsers) })
	} else if request.AdminRoles {
		admins.People = inst.Clone().People
		group.Go(func() error { return r.readRolesOfUser(groupCtx, &admins) })
	}
	group.Go(func() (err error) {
		if inst.Domains, err = r.readDomains(groupCtx); err != nil {
			return err
		}
		if err = cmp.Or(r.readSingleBundles(groupCtx, &inst), readPolicies()); err != nil {
			return err
		}
		inst.reportCatalogs()
		inst.DataPolicies, inst.UnreadKinds = policies.DataPolicies, policies.UnreadKinds
		inst.LeftOut = append(inst.LeftOut, policies.LeftOut...)
		inst.HiddenNamespaces = r.hiddenNamespaces(groupCtx, inst.Domains)
		if err = r.readPeople(groupCtx, &inst, listUsers); err != nil {
			return err
		}
		return r.readAdminGroups(groupCtx, &inst, listUsers)
	})
	if err := group.Wait(); err != nil {
		return Installation{}, err
	}
	if err := r.completeAdmins(ctx, &inst, admins); err != nil {
		return Installation{}, err
	}
	return inst, nil
}

func (r *reader) findDomains(ctx context.Context) error {
	flags, err := r.client.Flags(ctx)
	if err != nil {
		return err
	}
	r.flagOn = flags[iomete.DomainFlag]
	wanted := slices.Compact(slices.Sorted(slices.Values(r.request.Domains)))
	if r.request.Partial {
		r.domainIDs, r.isAdmin = wanted, true // without the role, each refusal is left out by itself
		return nil
	}
	if r.domainIDs, r.isAdmin, err = r.client.DomainIDs(ctx); err != nil {
		return err
	}
	for _, id := range wanted {
		if !slices.Contains(r.domainIDs, id) {
			return failure.Errorf(failure.NotFound, "there is no domain %q that this token can see", id)
		}
	}
	if len(wanted) > 0 {
		r.domainIDs = wanted
	}
	return nil
}

// leftOutFromTheStart is what follows from the token's role and the flag.
func (r *reader) leftOutFromTheStart() (leftOut []LeftOut) {
	needsAdmin := func(requested bool, part Part, what string) {
		if requested && !r.isAdmin {
			leftOut = append(leftOut, LeftOut{Part: part, What: what, Why: errNotAdmin})
		}
	}
	needsAdmin(len(r.request.Domains) == 0 && !r.request.Partial, DomainsPart, "other domains than the caller's own")
	needsAdmin(r.request.Settings, AnyPart, "each domain's own settings")
	needsAdmin(r.request.Members || r.request.Actors != nil, MembersPart, "each domain's members")
	needsAdmin(r.request.Namespaces, AnyPart, "the assignments of namespaces")
	if !r.flagOn && (r.request.Settings || r.request.Grants) && (len(r.domainIDs) > 0 || !r.request.Partial) {
		leftOut = append(leftOut, LeftOut{Part: DomainBundlesPart, What: "the domains themselves and the grants on them", Why: errFlagOff})
	}
	return leftOut
}

// unlessSurvivable returns err if it must end the reading, and nil if it only leaves something out.
func (r *reader) unlessSurvivable(err error) error {
	if !failure.IsTransient(err) || r.request.SurviveFaults && !IsFatal(err) {
		return nil
	}
	return err
}

// withRemedy adds the remedy of a denial, which names the missing admin role.
func withRemedy(err error) error {
	if remedy := failure.Of(err).Remedy; remedy != "" {
		return fmt.Errorf("%s %s", failure.Sentence(err), remedy)
	}
	return err
}

// counter reports that none of total is done, and returns what counts one more.
func (r *reader) counter(total int, report func(done, total int)) (countOne func()) {
	done := -1
	countOne = func() {
		r.progressMu.Lock()
		defer r.progressMu.Unlock()
		if done++; report != nil {
			report(done, total)
		}
	}
	countOne()
	return countOne
}

func (r *reader) readDomains(ctx context.Context) ([]Domain, error) {
	countOne := r.counter(len(r.domainIDs), r.request.Progress)
	domains, err := parallel.Map(ctx, r.client, r.domainIDs, func(ctx context.Context, id string) (Domain, error) {
		if r.request.Partial {
			if _, err := r.client.DomainBundleID(ctx, id); failure.Is(err, failure.NotFound) {
				return Domain{}, nil
			}
		}
		d, err := r.readDomain(ctx, id)
		if err != nil {
			return d, fmt.Errorf("cannot read the domain %q: %w", id, err)
		}
		countOne()
		return d, nil
	})
	return slices.DeleteFunc(domains, func(d Domain) bool { return d.ID == "" }), err
}
