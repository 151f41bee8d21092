resource "iomete_bundle" "reporting" {
  domain_id   = "analytics"
  name        = "reporting"
  description = "The computes behind the dashboards"
  owner       = { type = "GROUP", id = "Data Engineers" }
}
