resource "iomete_domain_member" "auditors" {
  domain_id  = "analytics"
  actor_type = "GROUP"
  actor_id   = "auditors"
}
