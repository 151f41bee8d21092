import {
  to = iomete_domain_catalog.finance
  id = "analytics/finance"
}
