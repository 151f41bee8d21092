import {
  to = iomete_data_access_policy.shipped
  id = "1"
}

resource "iomete_data_access_policy" "shipped" {
  name      = "default-access"
  resources = [{ databases = ["spark_catalog.default", "spark_catalog.sandbox"] }]
  allow     = [{ users = ["{USER}"], groups = ["public"], accesses = ["ALL"] }]

  # The other databases close only when their own policies exist.
  depends_on = [iomete_data_access_policy.hr]
}

resource "iomete_data_access_policy" "hr" {
  name      = "hr-read"
  resources = [{ databases = ["spark_catalog.hr"] }]
  allow     = [{ groups = ["analysts-group", "Data Engineers"], accesses = ["SELECT"] }]
}
