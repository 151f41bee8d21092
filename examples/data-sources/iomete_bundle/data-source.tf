# The domain's own bundle.
data "iomete_bundle" "analytics" {
  domain_id = "analytics"
}

# A resource bundle.
data "iomete_bundle" "jobs" {
  domain_id = "analytics"
  name      = "nightly-jobs"
}

# The bundle of a namespace.
data "iomete_bundle" "compute" {
  domain_id  = "analytics"
  namespace  = "analytics-compute"
  data_plane = "default"
}

output "owner_of_jobs" {
  value = data.iomete_bundle.jobs.owner.id
}
