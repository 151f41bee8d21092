terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

# An import id must be known at plan, so the bundle is looked up.
data "iomete_bundle" "analytics" {
  domain_id = "analytics"
}

resource "iomete_domain" "analytics" {
  id          = "analytics"
  name        = "Analytics"
  description = "Shared reporting"
  color_hex   = "#2F6FEB"
  owner       = { type = "GROUP", id = "Data Engineers" }
}

import {
  to = iomete_domain.analytics
  id = "analytics"
}

resource "iomete_bundle_permission" "analysts" {
  bundle_id   = iomete_domain.analytics.bundle_id
  actor_type  = "GROUP"
  actor_id    = "analysts-group"
  permissions = { DOMAIN = ["EXPORT_SQL_EDITOR", "VIEW_DATA_CATALOG"] }
}

import {
  to = iomete_bundle_permission.analysts
  id = "${data.iomete_bundle.analytics.id}/GROUP/analysts-group"
}
