data "iomete_bundle" "analytics" {
  domain_id = "analytics"
}

data "iomete_effective_access" "analyst" {
  bundle_id = data.iomete_bundle.analytics.id
  username  = "analyst"
}

check "analyst_cannot_read_secrets" {
  assert {
    condition     = !contains(lookup(data.iomete_effective_access.analyst.permissions, "DOMAIN", []), "VIEW_SECRETS")
    error_message = "The analyst can read secrets. The grants are: ${jsonencode(data.iomete_effective_access.analyst.sources)}"
  }

  assert {
    condition     = !data.iomete_effective_access.analyst.is_owner && length(data.iomete_effective_access.analyst.admin_roles) == 0
    error_message = "The analyst is an owner or an admin, and may need no grant."
  }
}

output "granted_through" {
  value = data.iomete_effective_access.analyst.sources[*].actor_id
}
