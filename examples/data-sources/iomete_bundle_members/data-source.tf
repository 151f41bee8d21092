data "iomete_bundle" "analytics" {
  domain_id = "analytics"
}

data "iomete_bundle_members" "analytics" {
  bundle_id = data.iomete_bundle.analytics.id
}

output "users_with_direct_grants" {
  value = keys(data.iomete_bundle_members.analytics.users)
}
