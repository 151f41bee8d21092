data "iomete_bundle" "jobs" {
  domain_id = "analytics"
  name      = "nightly-jobs"
}

resource "iomete_bundle_permission" "auditors" {
  bundle_id  = data.iomete_bundle.jobs.id
  actor_type = "GROUP"
  actor_id   = "auditors"

  permissions = {
    COMPUTE   = ["VIEW"]
    SPARK_JOB = ["VIEW"]
  }
}
