list "iomete_data_access_policy" "all" {
  provider = iomete
}
