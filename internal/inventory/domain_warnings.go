package inventory

import (
	"context"
	"fmt"
	"slices"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

// reportCatalogs names a missing admin role once, and not for each domain.
func (inst *Installation) reportCatalogs() {
	const what = "the catalog grants"
	notForbidden := func(d Domain) bool { return !failure.Is(d.catalogsRefused, failure.Forbidden) }
	if len(inst.Domains) > 0 && !slices.ContainsFunc(inst.Domains, notForbidden) {
		inst.leaveOutPart(CatalogsPart, what, withRemedy(inst.Domains[0].catalogsRefused))
		return
	}
	for i, d := range inst.Domains {
		if d.catalogsRefused != nil {
			inst.Domains[i].leaveOutPart(CatalogsPart, what, d.catalogsRefused)
		}
	}
}

// hiddenNamespaces warns of empty lists in domains that the caller is no member of,
// unless another such domain shows that this server does not hide them.
func (r *reader) hiddenNamespaces(ctx context.Context, domains []Domain) error {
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
