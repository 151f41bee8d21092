# <domain_id>/<data_plane>/<namespace>
terraform import iomete_domain_namespace.finance 'analytics/default/finance-compute'
