data "iomete_modules" "this" {}

output "ready" {
  value = data.iomete_modules.this.domain_authorization_enabled
}
