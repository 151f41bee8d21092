import {
  to = iomete_domain_namespace.finance
  identity = {
    domain_id  = "analytics"
    data_plane = "default"
    namespace  = "finance-compute"
  }
}
