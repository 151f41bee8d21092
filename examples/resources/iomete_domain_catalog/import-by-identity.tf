import {
  to = iomete_domain_catalog.finance
  identity = {
    domain_id = "analytics"
    catalog   = "finance"
  }
}
