resource "iomete_bundle_policy" "reporting" {
  bundle_id = iomete_bundle.reporting.id

  groups = {
    "analysts-group" = { COMPUTE = ["VIEW", "CONSUME"] }
  }
}

import {
  to = iomete_bundle_policy.reporting
  id = iomete_bundle.reporting.id
}

removed {
  from = iomete_bundle_permission.readers

  lifecycle {
    destroy = false
  }
}
