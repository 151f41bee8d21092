data "iomete_current_user" "me" {}

output "username" {
  value = data.iomete_current_user.me.username
}
