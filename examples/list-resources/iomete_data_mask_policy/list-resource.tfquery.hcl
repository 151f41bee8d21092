list "iomete_data_mask_policy" "all" {
  provider = iomete
}
