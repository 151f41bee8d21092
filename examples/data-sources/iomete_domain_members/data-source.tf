data "iomete_domain_members" "analytics" {
  domain_id = "analytics"
}

output "member_groups" {
  value = data.iomete_domain_members.analytics.groups
}
