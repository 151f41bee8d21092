data "iomete_domains" "all" {}

output "owners" {
  value = { for domain in data.iomete_domains.all.domains : domain.id => domain.owner.id }
}
