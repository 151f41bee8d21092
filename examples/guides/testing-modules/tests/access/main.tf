terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

variable "bundle_id" { type = string }
variable "username" { type = string }

data "iomete_effective_access" "user" {
  bundle_id = var.bundle_id
  username  = var.username
}
