# <domain_id>/<catalog>
terraform import iomete_domain_catalog.finance 'analytics/finance'
