terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

variable "id" { type = string }
variable "owners" { type = string }
variable "readers" { type = set(string) }

variable "deletion_protection" {
  type    = bool
  default = true
}

resource "iomete_domain" "team" {
  id                  = var.id
  owner               = { type = "GROUP", id = var.owners }
  deletion_protection = var.deletion_protection
}

resource "iomete_domain_member" "readers" {
  for_each = var.readers

  domain_id  = iomete_domain.team.id
  actor_type = "GROUP"
  actor_id   = each.key
}

resource "iomete_bundle_permission" "readers" {
  for_each = var.readers

  bundle_id   = iomete_domain.team.bundle_id
  actor_type  = "GROUP"
  actor_id    = iomete_domain_member.readers[each.key].actor_id
  permissions = { DOMAIN = ["VIEW_DATA_CATALOG"] }
}

output "bundle_id" {
  value = iomete_domain.team.bundle_id
}
