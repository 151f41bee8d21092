terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

resource "iomete_domain" "it" {
  id          = "analytics"
  name        = "Analytics"
  description = "Shared reporting"
  color_hex   = "#2f6feb"
  owner       = { type = "GROUP", id = "Data Engineers" }
  timeouts    = { delete = "20m" }
}

resource "iomete_domain_member" "it" {
  domain_id  = iomete_domain.it.id
  actor_type = "USER"
  actor_id   = "etl-bot"
}

resource "iomete_bundle_permission" "it" {
  bundle_id   = iomete_domain.it.bundle_id
  actor_type  = "USER"
  actor_id    = "etl-bot"
  permissions = { DOMAIN = ["CREATE_SPARK_JOB", "LIST_SECRETS"], COMPUTE = [] }
}

resource "iomete_bundle" "it" {
  domain_id = iomete_domain.it.id
  name      = "nightly-jobs"
  owner     = { type = "GROUP", id = "Data Engineers" }
}

resource "iomete_bundle_policy" "it" {
  bundle_id = iomete_bundle.it.id
  users     = { "ETL-Bot" = { SPARK_JOB = ["CONSUME", "RUN", "VIEW"] } }
  groups    = { "analysts-group" = { COMPUTE = ["CONSUME", "VIEW"] }, auditors = {} }
}

resource "iomete_domain_namespace" "it" {
  domain_id = iomete_domain.it.id
  namespace = "analytics-compute"
}

resource "iomete_domain_catalog" "it" {
  domain_id = iomete_domain.it.id
  catalog   = "analytics"
}

resource "iomete_group" "it" {
  name = "analysts-group"
}

resource "iomete_group_member" "it" {
  group    = iomete_group.it.name
  username = "Analyst"
}

resource "iomete_data_access_policy" "it" {
  name        = "analytics-data"
  description = "Reporting tables"
  resources   = [{ databases = ["analytics.*"] }]
  allow = [
    { users = ["etl-bot"], groups = ["Data Engineers"], accesses = ["ALL"] },
    { groups = ["analysts-group"], accesses = ["SELECT"] },
  ]
}

resource "iomete_data_mask_policy" "it" {
  name      = "customer-emails"
  resources = [{ database = "analytics.sales", table = "customers", column = "email" }]
  rules = [
    { groups = ["Data Engineers"], mask = "MASK_NONE" },
    { groups = ["public"], mask = "MASK_HASH" },
  ]
}

resource "iomete_row_filter_policy" "it" {
  name      = "customers-by-region"
  resources = [{ database = "analytics.sales", table = "customers" }]
  rules     = [{ groups = ["analysts-group"], filter = "region = 'EU'" }]
}
