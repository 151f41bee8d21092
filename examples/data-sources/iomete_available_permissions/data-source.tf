data "iomete_available_permissions" "domain" {
  asset_type = "DOMAIN"
}

output "about_secrets" {
  value = [for name in data.iomete_available_permissions.domain.names : name if endswith(name, "_SECRETS")]
}
