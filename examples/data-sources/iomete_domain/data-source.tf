data "iomete_domain" "analytics" {
  id = "analytics"
}

output "owner" {
  value = data.iomete_domain.analytics.owner.id
}
