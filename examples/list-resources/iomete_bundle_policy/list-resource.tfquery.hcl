list "iomete_bundle_policy" "analytics" {
  provider = iomete

  config {
    domain_id = "analytics"
  }
}
