list "iomete_bundle_permission" "jobs" {
  provider = iomete

  config {
    bundle_id = "7f2a8b3c-1234-5678-abcd-ef9012345678"
  }
}
