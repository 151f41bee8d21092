package provider

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"terraform-provider-iomete/internal/failure"
	"terraform-provider-iomete/internal/iomete"
)

type bundlesModel struct {
	DomainID types.String        `tfsdk:"domain_id"`
	Bundles  []bundleLookupModel `tfsdk:"bundles"`
}

func bundlesDataSource() datasource.DataSource {
	return &dataSource[bundlesModel]{
		typeName: "iomete_bundles",
		doc:      "All bundles of one domain: its own, its resource bundles and those of its namespaces. It warns if some may be missing.",
		attributes: map[string]schema.Attribute{
			"domain_id": argument(validDomainID, "The domain's id."),
			"bundles": listResult("The domain's own bundle, and then the others by name.", map[string]schema.Attribute{
				"id":          textResult("The bundle's id."),
				"domain_id":   textResult("The domain that it belongs to."),
				"name":        textResult("Its name."),
				"type":        textResult("`DOMAIN` or `RESOURCE`."),
				"description": textResult("What the bundle is for."),
				"owner":       ownerResult,
				"namespace":   textResult("The namespace whose bundle it is, or null."),
				"data_plane":  textResult("The data plane of that namespace, or null. It is also null for a token without an admin role."),
			}),
		},
		read: readBundles,
	}
}

func readBundles(ctx context.Context, c *iomete.Client, m *bundlesModel) (warning, err error) {
	domainID := m.DomainID.ValueString()
	var all []iomete.Bundle
	if own, err := c.BundleOfDomain(ctx, domainID); err == nil {
		all = append(all, own)
	} else if !failure.Is(err, failure.FlagOff) { // with the flag off, a domain has no bundle of its own
		return nil, err
	}
	listed, err := c.ResourceBundles(ctx, domainID)
	if err != nil {
		return nil, err
	}
	namespaces, err := c.DomainNamespaces(ctx, domainID)
	if failure.Is(err, failure.Forbidden) { // any member may read this list, which lacks the data planes
		namespaces, err = c.Namespaces(ctx, domainID, "")
	}
	var hidden error
	if failure.Is(err, failure.Forbidden) {
		hidden = failure.Errorf(failure.NamespacesHidden, "the namespaces of the domain %q cannot be read, so their bundles may be missing: %v", domainID, err)
	} else if err != nil {
		return nil, err
	}
	others, warning, err := withNamespaceBundles(ctx, c, domainID, listed.Bundles, namespaces)
	if err != nil {
		return nil, err
	}

	m.Bundles = []bundleLookupModel{}
	for _, b := range append(all, others...) {
		entry := bundleLookupModel{Type: types.StringValue(b.Type)}
		b.Domain = domainID
		entry.fromAPI(b)
		if i := slices.IndexFunc(namespaces, func(ns iomete.Namespace) bool { return ns.BundleID == b.ID }); i >= 0 {
			entry.Namespace, entry.DataPlane = types.StringValue(namespaces[i].Name), textValue(namespaces[i].DataPlane, entry.DataPlane)
		} else if len(namespaces) == 0 && b.IsNamedForANamespace() {
			hidden = failure.Errorf(failure.NamespacesHidden, "IOMETE lists no namespace of the domain %q to this token, "+
				"so namespace is null even for the bundle %q, which seems to be one's", domainID, b.Name)
		}
		m.Bundles = append(m.Bundles, entry)
	}
	return errors.Join(listed.Incomplete, warning, hidden), nil
}

// withNamespaceBundles adds the namespaces' bundles that a list lacks, and orders all by name.
func withNamespaceBundles(
	ctx context.Context, c *iomete.Client, domainID string, listed []iomete.Bundle, namespaces []iomete.Namespace,
) (all []iomete.Bundle, warning, err error) {
	all = slices.Clone(listed)
	for _, ns := range namespaces {
		if ns.BundleID == "" || slices.ContainsFunc(all, func(b iomete.Bundle) bool { return b.ID == ns.BundleID }) {
			continue
		}
		switch b, err := c.Bundle(ctx, ns.BundleID, domainID); {
		case failure.Is(err, failure.Forbidden):
			warning = errors.Join(warning, failure.Errorf(failure.PartialList, "the bundle of the %s is left out: %v", ns, err))
		case err != nil:
			return nil, nil, err
		default:
			all = append(all, b)
		}
	}
	slices.SortStableFunc(all, func(a, b iomete.Bundle) int { return strings.Compare(a.Name, b.Name) })
	return all, warning, nil
}
