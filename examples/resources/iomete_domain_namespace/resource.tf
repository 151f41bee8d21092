resource "iomete_domain_namespace" "finance" {
  domain_id = "analytics"
  namespace = "finance-compute"
}

# The group is a member of the domain already.
resource "iomete_bundle_permission" "engineers" {
  bundle_id   = iomete_domain_namespace.finance.bundle_id
  actor_type  = "GROUP"
  actor_id    = "Data Engineers"
  permissions = { NAMESPACE = ["USE"] }
}
