import {
  to = iomete_domain_namespace.finance
  id = "analytics/default/finance-compute"
}
