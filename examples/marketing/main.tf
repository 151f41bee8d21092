terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

variable "analyst_permissions" {
  type    = set(string)
  default = ["CREATE_SPARK_JOB", "CREATE_COMPUTE"]
}

variable "deletion_protection" {
  type    = bool
  default = true
}

resource "iomete_domain" "marketing" {
  id                  = "marketing-dept"
  name                = "Marketing Department"
  owner               = { type = "GROUP", id = "marketing-leads-group" }
  deletion_protection = var.deletion_protection
}

# A grant may do nothing for an actor that is not a member of the domain.
resource "iomete_domain_member" "analysts" {
  domain_id  = iomete_domain.marketing.id
  actor_type = "GROUP"
  actor_id   = "analysts-group"
}

resource "iomete_bundle_permission" "analysts" {
  bundle_id   = iomete_domain.marketing.bundle_id
  actor_type  = iomete_domain_member.analysts.actor_type
  actor_id    = iomete_domain_member.analysts.actor_id
  permissions = { DOMAIN = var.analyst_permissions }
}
