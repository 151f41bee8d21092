resource "iomete_bundle_permission" "readers" {
  bundle_id   = iomete_bundle.reporting.id
  actor_type  = "GROUP"
  actor_id    = "analysts-group"
  permissions = { COMPUTE = ["VIEW", "CONSUME"] }
}

moved {
  from = iomete_bundle_permission.analysts
  to   = iomete_bundle_permission.readers
}
