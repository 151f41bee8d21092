list "iomete_domain_member" "analytics" {
  provider = iomete

  config {
    domain_id = "analytics"
  }
}
