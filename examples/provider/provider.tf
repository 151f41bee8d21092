terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

# The address and the token come from IOMETE_HOST and IOMETE_API_TOKEN.
provider "iomete" {}
