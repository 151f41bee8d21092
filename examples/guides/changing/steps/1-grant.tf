resource "iomete_bundle_permission" "analysts" {
  bundle_id   = iomete_bundle.reporting.id
  actor_type  = "GROUP"
  actor_id    = "analysts-group"
  permissions = { COMPUTE = ["VIEW", "CONSUME"] }
}
