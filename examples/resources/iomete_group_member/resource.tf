resource "iomete_group_member" "analyst" {
  group    = "auditors"
  username = "analyst"
}
