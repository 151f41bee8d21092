data "iomete_group" "engineers" {
  name = "Data Engineers"
}

output "engineers" {
  value = data.iomete_group.engineers.members
}
