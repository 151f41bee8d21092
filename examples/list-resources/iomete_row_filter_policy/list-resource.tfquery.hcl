list "iomete_row_filter_policy" "all" {
  provider = iomete
}
