terraform {
  required_providers {
    iomete = { source = "terraform.local/community/iomete" }
  }
}

data "iomete_access" "secrets" {
  permission = "VIEW_SECRETS"
}

check "only_engineers_view_secrets" {
  assert {
    condition     = alltrue([for row in data.iomete_access.secrets.access : row.group == "Data Engineers"])
    error_message = "These people can view secrets: ${join(", ", distinct(data.iomete_access.secrets.access[*].user))}."
  }
}
