list "iomete_domain_catalog" "analytics" {
  provider = iomete

  config {
    domain_id = "analytics"
  }
}
