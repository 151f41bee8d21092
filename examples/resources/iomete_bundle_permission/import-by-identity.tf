import {
  to = iomete_bundle_permission.auditors
  identity = {
    bundle_id  = "7f2a8b3c-1234-5678-abcd-ef9012345678"
    actor_type = "GROUP"
    actor_id   = "auditors"
  }
}
