package inventory

import (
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

// Reader reads one installation.
type Reader struct {
	client          *iomete.Client
	request         Request
	domainIDs       []string
	isAdmin, flagOn bool
}

// Read is NewReader and Reader.Read in one.
func Read(ctx context.Context, c *iomete.Client, request Request) (Installation, error) {
	r, err := NewReader(ctx, c, request)
	if err != nil {
		return Installation{}, err
	}
	return r.Read(ctx)
}

// NewReader finds the domains to read. It fails if the token does not work, or a requested domain is unknown.
func NewReader(ctx context.Context, c *iomete.Client, request Request) (*Reader, error) {
	flags, err := c.Flags(ctx)
	if err != nil {
		return nil, err
	}
	r := &Reader{client: c, request: request, flagOn: flags[iomete.DomainFlag]}
	if r.domainIDs, r.isAdmin, err = c.DomainIDs(ctx); err != nil {
		return nil, err
	}
	for _, id := range request.Domains {
		if !slices.Contains(r.domainIDs, id) {
			return nil, failure.Errorf(failure.NotFound, "there is no domain %q that this token can see", id)
		}
	}
	if len(request.Domains) > 0 {
		r.domainIDs = slices.Compact(slices.Sorted(slices.Values(request.Domains)))
	}
	return r, nil
}

// Read reads all domains side by side. The client alone limits the requests, so its slots stay full to the end.
func (r *Reader) Read(ctx context.Context) (Installation, error) {
	inst := Installation{Gaps: r.knownGaps()}
	var policiesErr error
	group, groupCtx := errgroup.WithContext(ctx)
	if r.request.DataPolicies {
		group.Go(func() error {
			inst.DataPolicies, policiesErr = r.client.DataPolicies(groupCtx)
			return r.unlessGap(policiesErr)
		})
	}
	group.Go(func() (err error) {
		inst.Domains, err = r.readDomains(groupCtx)
		return err
	})
	if err := group.Wait(); err != nil {
		return Installation{}, err
	}
	inst.reportCatalogs()
	if policiesErr != nil {
		inst.Gaps = append(inst.Gaps, Gap{What: "the data access policies", Why: withRemedy(policiesErr)})
	}
	inst.HiddenNamespaces = r.hiddenNamespaces(ctx, inst.Domains)
	return inst, nil
}

// knownGaps are the gaps that follow from the token's role and the flag.
func (r *Reader) knownGaps() (gaps []Gap) {
	needsAdmin := func(requested bool, what string) {
		if requested && !r.isAdmin {
			gaps = append(gaps, Gap{What: what, Why: errNotAdmin})
		}
	}
	needsAdmin(len(r.request.Domains) == 0, "other domains than the caller's own")
	needsAdmin(r.request.Settings, "each domain's own settings")
	needsAdmin(r.request.Members || r.request.Actors != nil, "each domain's members")
	needsAdmin(r.request.Namespaces, "the assignments of namespaces")
	if !r.flagOn && (r.request.Settings || r.request.Grants) {
		gaps = append(gaps, Gap{What: "the domains themselves and the grants on them", Why: errFlagOff})
	}
	return gaps
}

// unlessGap returns err if it must end the reading, and nil if it is only a gap.
func (r *Reader) unlessGap(err error) error {
	if IsRefusal(err) || r.request.SurviveFaults && !IsFatal(err) {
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

func (r *Reader) readDomains(ctx context.Context) ([]Domain, error) {
	var mu sync.Mutex
	done := 0
	advance := func(by int) {
		mu.Lock()
		defer mu.Unlock()
		if done += by; r.request.Progress != nil {
			r.request.Progress(done, len(r.domainIDs))
		}
	}
	advance(0)
	return parallel.Map(ctx, r.client, r.domainIDs, func(ctx context.Context, id string) (Domain, error) {
		d, err := r.readDomain(ctx, id)
		if err != nil {
			return d, fmt.Errorf("cannot read the domain %q: %w", id, err)
		}
		advance(1)
		return d, nil
	})
}

// reportCatalogs names a missing admin role once, and not for each domain.
func (inst *Installation) reportCatalogs() {
	const what = "the catalog grants"
	notForbidden := func(d Domain) bool { return !failure.Is(d.catalogsRefused, failure.Forbidden) }
	if len(inst.Domains) > 0 && !slices.ContainsFunc(inst.Domains, notForbidden) {
		inst.Gaps = append(inst.Gaps, Gap{What: what, Why: withRemedy(inst.Domains[0].catalogsRefused)})
		return
	}
	for i, d := range inst.Domains {
		if d.catalogsRefused != nil {
			inst.Domains[i].leaveOut(what, d.catalogsRefused)
		}
	}
}

// hiddenNamespaces warns of empty lists in domains that the caller is no member of,
// unless another such domain shows that this server does not hide them.
func (r *Reader) hiddenNamespaces(ctx context.Context, domains []Domain) error {
	if !r.isAdmin || !slices.ContainsFunc(domains, func(d Domain) bool { return d.listsNoNamespace }) {
		return nil
	}
	mine, _ := r.client.MyDomains(ctx) // if it fails, no membership is assumed
	var doubtful []string
	for _, d := range domains {
		isMember := slices.ContainsFunc(mine, func(m iomete.MyDomain) bool { return m.ID == d.ID })
		switch {
		case isMember || !d.namespacesListed:
		case d.listsNoNamespace:
			doubtful = append(doubtful, d.ID)
		default:
			return nil
		}
	}
	if len(doubtful) == 0 {
		return nil
	}
	return failure.Errorf(failure.NamespacesHidden, "IOMETE lists no namespace of the domains %.500s to this token, whose user is not a member of them. "+
		"If they have any, those are left out, and their bundles may pass for resource bundles", fmt.Sprintf("%q", doubtful))
}
