list "iomete_domain_namespace" "analytics" {
  provider = iomete

  config {
    domain_id = "analytics"
  }
}
