data "iomete_user" "analyst" {
  username = "analyst"
}

output "groups" {
  value = data.iomete_user.analyst.groups
}
