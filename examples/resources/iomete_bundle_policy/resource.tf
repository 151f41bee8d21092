resource "iomete_bundle" "reporting" {
  domain_id = "analytics"
  name      = "reporting"
  owner     = { type = "GROUP", id = "Data Engineers" }
}

resource "iomete_bundle_policy" "reporting" {
  bundle_id = iomete_bundle.reporting.id

  users = {
    "etl-bot" = { SPARK_JOB = ["VIEW", "RUN"] }
  }
  groups = {
    "analysts-group" = { COMPUTE = ["VIEW", "CONSUME"] }
  }
}
