terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}
