list "iomete_group_member" "engineers" {
  provider = iomete

  config {
    group = "Data Engineers"
  }
}
