resource "iomete_bundle_permission" "analysts" {
  bundle_id   = iomete_bundle.reporting.id
  actor_type  = "GROUP"
  actor_id    = "analysts-group"
  permissions = { COMPUTE = ["VIEW", "CONSUME"] }
}

import {
  to = iomete_bundle_permission.analysts
  id = "${iomete_bundle.reporting.id}/GROUP/analysts-group"
}

removed {
  from = iomete_bundle_policy.reporting

  lifecycle {
    destroy = false
  }
}
