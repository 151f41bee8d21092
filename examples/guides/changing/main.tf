terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

resource "iomete_bundle" "reporting" {
  domain_id = "analytics"
  name      = "reporting"
  owner     = { type = "GROUP", id = "Data Engineers" }
}
