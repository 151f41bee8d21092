terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

# The address and the token come from IOMETE_HOST and IOMETE_API_TOKEN.
provider "iomete" {
  requests_per_second = 50 # only if a gateway limits the rate
}
