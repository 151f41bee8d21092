resource "iomete_domain_catalog" "finance" {
  domain_id = "analytics"
  catalog   = "finance"
}
