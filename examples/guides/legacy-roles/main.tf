terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

locals {
  # Each legacy role, as the permissions that its actions became.
  roles = {
    default  = ["VIEW_DATA_CATALOG"]
    reporter = ["EXPORT_SQL_EDITOR"]
    operator = ["CREATE_SPARK_JOB", "LIST_SECRETS"]
  }

  # Nobody gets "default" any more unless it is listed.
  user_roles  = { "etl-bot" = ["operator"] }
  group_roles = { "analysts-group" = ["default", "reporter"], "auditors" = ["default"] }
}

data "iomete_bundle" "analytics" {
  domain_id = "analytics"
}

resource "iomete_bundle_policy" "analytics" {
  bundle_id = data.iomete_bundle.analytics.id

  users = {
    for name, roles in local.user_roles : name => { DOMAIN = flatten([for role in roles : local.roles[role]]) }
  }
  groups = {
    for name, roles in local.group_roles : name => { DOMAIN = flatten([for role in roles : local.roles[role]]) }
  }
}

# The first plan shows how this differs from what the migration job granted.
import {
  to = iomete_bundle_policy.analytics
  id = data.iomete_bundle.analytics.id
}
