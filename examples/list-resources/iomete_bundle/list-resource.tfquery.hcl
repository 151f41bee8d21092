list "iomete_bundle" "analytics" {
  provider = iomete

  config {
    domain_id = "analytics"
  }
}
