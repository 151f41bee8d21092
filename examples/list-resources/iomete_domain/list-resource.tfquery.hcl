list "iomete_domain" "all" {
  provider = iomete
}
