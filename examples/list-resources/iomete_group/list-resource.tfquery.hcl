list "iomete_group" "local" {
  provider = iomete
}
